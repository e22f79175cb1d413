//! The tables that say what each production means for the tree.

use alloc::borrow::Cow;

/// Stands where a production, or a part of one, makes no node.
pub(crate) const NO_NODE: u16 = u16::MAX;

pub(super) type Part = (u16, u16, u32, u32, u32);

/// What the productions of a grammar build, as `rd_plan::program::layout` encodes it.
#[derive(Clone, Copy, Debug)]
pub struct Layout<'a> {
    /// For each production: its node, the number of its symbols, and the range of its `parts`.
    pub shapes: &'a [(u16, u32, u32, u32)],
    /// A node, a label, a range of symbols, and how many nodes that one holds among the parts.
    /// Without a node, the label goes to the one symbol, and the count is 1 if that is always one token or node.
    /// Those parts come first; then the nodes that
    /// rewriting put inside the production, in the order in which they close.
    pub parts: &'a [Part],
    /// The names of the written rules.
    pub rules: &'a [Cow<'static, str>],
    /// The tokens, as rules spell them.
    pub tokens: &'a [Cow<'static, str>],
    /// Whether some nodes stand for tokens. The kind of one is the number of `rules`, plus its place in `tokens`.
    pub has_leaves: bool,
    /// The names of the labels.
    pub labels: &'a [Cow<'static, str>],
}
