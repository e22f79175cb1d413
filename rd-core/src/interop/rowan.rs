//! Trees as rowan's.

use rowan::{GreenNode, GreenNodeBuilder, SyntaxKind};

use crate::Tree;
use crate::tree::{Element, TokenRole, Visit};

impl<R> Tree<'_, R> {
    /// Copies the tree into rowan, with the kind that `kind` gives each node and token.
    /// Missing tokens are left out, as is rowan's custom. Needs the `rowan` feature.
    ///
    /// Rowan frees its trees by recursion, so a very deep one can overflow the stack.
    ///
    /// ```
    /// use rd_runtime::tree::Element;
    ///
    /// rd_runtime::grammar! { #[tree] mod words; words ::= r"[a-z]+"*; }
    ///
    /// # fn main() {
    /// let green = words::words_parser().tree("a b").to_rowan(|element| match element {
    ///     Element::Node(node) => rowan::SyntaxKind(1 + node.kind() as u16),
    ///     Element::Token(_) => rowan::SyntaxKind(0),
    /// });
    /// assert_eq!(green.to_string(), "a b");
    /// # }
    /// ```
    #[must_use]
    pub fn to_rowan(&self, mut kind: impl FnMut(Element<'_, R>) -> SyntaxKind) -> GreenNode {
        let mut builder = GreenNodeBuilder::new();
        for visit in self.root().walk() {
            match visit {
                Visit::Enter(node) => builder.start_node(kind(node.into())),
                Visit::Token(token) if token.role() == TokenRole::Missing => {}
                Visit::Token(token) => builder.token(kind(token.into()), token.text()),
                Visit::Leave(_) => builder.finish_node(),
            }
        }
        builder.finish()
    }
}
