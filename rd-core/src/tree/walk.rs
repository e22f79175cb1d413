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
    next: Next,
}

/// What a walk does next, by the index of an entry.
#[derive(Clone, Copy, Debug)]
enum Next {
    Meet(usize),
    Leave(usize),
    End,
}

impl<'t, R> Walk<'t, R> {
    pub(super) fn new(top: Node<'t, R>) -> Self {
        Self { top, next: Next::Meet(top.0.index) }
    }

    /// Passes over the remaining children of the innermost open node, so that it is left next.
    pub fn skip_children(&mut self) {
        if let Next::Meet(child) = self.next
            && child != self.top.0.index
        {
            self.next = self.top.0.entries().parent(child).map_or(Next::End, Next::Leave);
        }
    }

    /// What comes after an entry and its descendants.
    #[inline]
    fn after(&self, index: usize) -> Next {
        if index == self.top.0.index {
            return Next::End;
        }
        self.top.0.entries().next_sibling(index).map_or(Next::Leave(index + 1), Next::Meet)
    }
}

impl<'t, R> Iterator for Walk<'t, R> {
    type Item = Visit<'t, R>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let top = self.top.0;
        let (visit, next) = match self.next {
            Next::Meet(index) => match top.at(index).element() {
                Element::Node(node) => {
                    let child = top.entries().first_child(index);
                    (Visit::Enter(node), child.map_or(Next::Leave(index), Next::Meet))
                }
                Element::Token(token) => (Visit::Token(token), self.after(index)),
            },
            Next::Leave(index) => (Visit::Leave(Node(top.at(index))), self.after(index)),
            Next::End => return None,
        };
        self.next = next;
        Some(visit)
    }
}

impl<R> FusedIterator for Walk<'_, R> {}
