//! How a tree is stored: one vector, each node before its descendants.

use super::TokenRole;

/// The label of an element that has none.
pub(super) const NO_LABEL: u16 = u16::MAX;

/// The most entries of a tree, and the most bytes of its input.
pub(super) const CAPACITY: usize = Entry::FIRST_ROLE as usize - 1;

/// A node or token. Tokens tile the input, so each entry ends where the next one outside it starts.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub start: u32,
    /// The number of a node's descendants, or the code of a token's role.
    extent: u32,
    /// How far back the parent is. Distances stay true when the vector is spliced or reversed.
    pub to_parent: u32,
    pub kind: u16,
    pub label: u16,
}

const _: () = assert!(size_of::<Entry>() == 16);

impl Entry {
    const ROLES: [TokenRole; 4] =
        [TokenRole::Matched, TokenRole::Trivia, TokenRole::Skipped, TokenRole::Missing];
    const FIRST_ROLE: u32 = u32::MAX - 3;

    #[inline]
    pub fn node(kind: u16, label: u16, start: u32, descendants: usize) -> Self {
        Self { start, extent: descendants as u32, to_parent: 0, kind, label }
    }

    #[inline]
    pub fn token(kind: u16, label: u16, start: u32, role: TokenRole) -> Self {
        Self { start, extent: Self::FIRST_ROLE + role as u32, to_parent: 0, kind, label }
    }

    /// What kind of token it is, unless it is a node.
    #[inline]
    pub fn role(&self) -> Option<TokenRole> {
        self.extent.checked_sub(Self::FIRST_ROLE).map(|code| Self::ROLES[code as usize])
    }

    /// The number of entries that it and its descendants take.
    #[inline]
    pub fn size(&self) -> usize {
        if self.extent < Self::FIRST_ROLE { self.extent as usize + 1 } else { 1 }
    }
}
