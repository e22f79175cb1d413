//! How a tree is stored: one vector, each node before its descendants.

use super::TokenRole;

/// The label of an element that has none.
pub(super) const NO_LABEL: u16 = u16::MAX;

/// The most entries of a tree, and the most bytes of its input.
pub(super) const CAPACITY: usize = Entry::FIRST_ROLE as usize - 1;

/// In the log, the start of a token that has no text.
pub(super) const NO_TEXT: u32 = u32::MAX;

/// A node or token. Tokens tile the input, so each entry ends where the next one outside it starts.
///
/// A builder logs the same entries in another order, and `arrange` sorts them in place. Until then
/// the `start` of a node is where in the log it closes, and `to_parent` is the distance back to
/// the entry before all that it holds.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub start: u32,
    /// The number of a node's descendants, or the code of a token's role.
    pub extent: u32,
    /// How far back the parent is.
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
        Self { start, extent: descendants as u32, to_parent: 1, kind, label }
    }

    #[inline]
    pub fn token(kind: u16, label: u16, start: u32, role: TokenRole) -> Self {
        Self { start, extent: Self::FIRST_ROLE + role as u32, to_parent: 1, kind, label }
    }

    /// What kind of token it is, unless it is a node.
    #[inline]
    pub fn role(&self) -> Option<TokenRole> {
        self.extent.checked_sub(Self::FIRST_ROLE).map(|code| Self::ROLES[code as usize])
    }

    #[inline]
    pub fn is_node(&self) -> bool {
        self.extent < Self::FIRST_ROLE
    }

    /// Whether it is text that no rule matched.
    #[inline]
    pub fn is_aside(&self) -> bool {
        let code = self.extent.wrapping_sub(Self::FIRST_ROLE);
        code == TokenRole::Trivia as u32 || code == TokenRole::Skipped as u32
    }

    /// The number of entries that it and its descendants take.
    #[inline]
    pub fn size(&self) -> usize {
        if self.is_node() { self.extent as usize + 1 } else { 1 }
    }
}
