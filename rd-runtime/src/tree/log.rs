//! What a parse logs, and the tables that say what it means for the tree.

use alloc::borrow::Cow;

use super::TokenRole;

/// The node of a shape that makes none: its children go to the parent.
pub(super) const NO_NODE: u16 = u16::MAX;
/// The shape of a part that is a symbol in hand.
pub(super) const IN_HAND: u32 = u32::MAX;

/// What the productions of a grammar build, as `rd_grammar::program::layout` encodes it.
#[derive(Clone, Copy, Debug)]
pub struct Layout<'a> {
    /// A node, the first of its `parts`, and their number. The productions come first, then the
    /// shapes that rewriting put inside them.
    pub shapes: &'a [(u16, u32, u32)],
    /// A label, and a shape.
    pub parts: &'a [(u16, u32)],
    /// The names of the written rules.
    pub rules: &'a [Cow<'static, str>],
    /// The tokens, as rules spell them.
    pub tokens: &'a [Cow<'static, str>],
    /// The names of the labels.
    pub labels: &'a [Cow<'static, str>],
}

/// Something that leaves one more symbol in hand.
#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Token { kind: u16, start: u32 },
    Empty { kind: u16, role: TokenRole },
    Shape(u32),
    Unfinished { node: u16, count: u32 },
}

/// Text that no rule matched.
#[derive(Clone, Copy, Debug)]
pub(super) struct Aside {
    pub start: u32,
    pub kind: u16,
    pub role: TokenRole,
}
