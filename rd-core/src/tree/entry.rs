//! A node or token as it is stored, in 16 bytes.

use super::TokenRole;

/// The label of an element that has none.
pub(super) const NO_LABEL: u16 = u16::MAX;

/// The same for an aside, which never gets one. A layout gives the same number to punctuation.
const NEVER_LABELLED: u16 = NO_LABEL - 1;

/// The most entries of a tree, and the most bytes of its input.
pub(super) const CAPACITY: usize = u32::MAX as usize - 4;

/// The low bits of a childless entry's `extent` hold its [`Form`].
const FORM_BITS: u32 = 3;

/// What an entry with no children is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    EmptyNode,
    /// It keeps room for a node that is logged late. A finished tree has none.
    LateNode,
    Token(TokenRole),
}

/// What the fields mean depends on whether it has children, which `link` tells: it points back if so.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Entry {
    /// The length of the text before it. So a token starts there, and a node ends there.
    pub offset: u32,
    /// With children: the first of them. Without: the outermost entry that begins with this one.
    pub link: u32,
    /// With children: the number of its descendants. Without: its form and [`to_parent`](Self::to_parent).
    pub extent: u32,
    pub kind: u16,
    pub label: u16,
}

const _: () = assert!(size_of::<Entry>() == 16);

impl Entry {
    /// An entry with no children and no label, which will stand at `index`.
    #[inline]
    pub fn childless(form: Form, kind: u16, offset: usize, index: usize) -> Self {
        let extent = match form {
            Form::Token(TokenRole::Matched) => 0,
            Form::Token(TokenRole::Trivia) => 1,
            Form::Token(TokenRole::Skipped) => 2,
            Form::Token(TokenRole::Missing) => 3,
            Form::EmptyNode => 4,
            Form::LateNode => 5,
        };
        let is_aside = matches!(form, Form::Token(TokenRole::Trivia | TokenRole::Skipped));
        let label = if is_aside { NEVER_LABELLED } else { NO_LABEL };
        Self { offset: offset as u32, link: index as u32, extent, kind, label }
    }

    /// Needs an entry with no children.
    #[inline]
    pub fn form(&self) -> Form {
        match self.extent % (1 << FORM_BITS) {
            0 => Form::Token(TokenRole::Matched),
            1 => Form::Token(TokenRole::Trivia),
            2 => Form::Token(TokenRole::Skipped),
            3 => Form::Token(TokenRole::Missing),
            4 => Form::EmptyNode,
            _ => Form::LateNode,
        }
    }

    /// Needs an entry with no children. The same as a look at its form, with no branch.
    #[inline]
    pub fn is_token(&self) -> bool {
        self.extent % (1 << FORM_BITS) < 4
    }

    /// Needs an entry with no children. How far ahead the parent of the entry before it is, or 0 if
    /// that is not recorded.
    #[inline]
    pub fn to_parent(self) -> usize {
        (self.extent >> FORM_BITS) as usize
    }

    /// A distance that does not fit is not recorded.
    #[inline]
    pub fn set_to_parent(&mut self, distance: usize) {
        let recorded = if distance >> (u32::BITS - FORM_BITS) == 0 { distance as u32 } else { 0 };
        self.extent = self.extent % (1 << FORM_BITS) + (recorded << FORM_BITS);
    }
}
