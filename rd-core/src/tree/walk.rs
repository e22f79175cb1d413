//! A depth-first walk that keeps no stack.

use core::iter::FusedIterator;

use super::{Element, Node, Token};

/// A step of a [`Walk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit<'t, R> {
    /// Before the children of a node.
    Enter(Node<'t, R>),
    /// A leaf, which may be trivia.
    Token(Token<'t, R>),
    /// After the children of a node.
    Leave(Node<'t, R>),
}

/// The iterator of [`Node::walk`].
///
/// ```
/// # rd_runtime::grammar! {
/// #     #[tree] mod sums;
/// #     token NUM = r"[0-9]+";
/// #     sum ::= left:sum "+" right:NUM | NUM;
/// # }
/// # fn main() {
/// use rd_runtime::tree::Visit;
///
/// let tree = sums::sum_parser().tree("1+2+3");
/// let piece = |visit| match visit {
///     Visit::Enter(_) => "(",
///     Visit::Token(token) => token.text(),
///     Visit::Leave(_) => ")",
/// };
/// assert_eq!(tree.root().walk().map(piece).collect::<String>(), "(((1)+2)+3)");
/// # }
/// ```
#[derive(Clone, Debug)]
#[must_use = "a walk visits nothing until it is iterated"]
pub struct Walk<'t, R> {
    top: Node<'t, R>,
    /// The innermost node that was entered and not left.
    open: Option<Node<'t, R>>,
    next: usize,
}

impl<'t, R> Walk<'t, R> {
    pub(super) fn new(top: Node<'t, R>) -> Self {
        Self { top, open: None, next: top.0.index }
    }

    /// Passes over the remaining children of the innermost open node, so that it is left next.
    pub fn skip_children(&mut self) {
        if let Some(Node(open)) = self.open {
            self.next = open.storage().after(open.index);
        }
    }
}

impl<'t, R> Iterator for Walk<'t, R> {
    type Item = Visit<'t, R>;

    fn next(&mut self) -> Option<Self::Item> {
        let top = self.top.0;
        if self.next == top.storage().after(self.open.unwrap_or(self.top).0.index) {
            let finished = self.open?;
            self.open = finished.parent().filter(|_| finished != self.top);
            return Some(Visit::Leave(finished));
        }
        self.next += 1;
        Some(match top.at(self.next - 1).element() {
            Element::Node(node) => Visit::Enter(*self.open.insert(node)),
            Element::Token(token) => Visit::Token(token),
        })
    }
}

impl<R> FusedIterator for Walk<'_, R> {}
