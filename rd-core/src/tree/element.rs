//! What nodes and tokens have in common.

use core::hash::{Hash, Hasher};

use super::entries::Entries;
use super::entry::Entry;
use super::{Node, Storage, Token, Tree};
use crate::Span;

/// An entry of a tree.
pub(super) struct Place<'t, R> {
    pub tree: &'t Tree<'t, R>,
    pub index: usize,
}

impl<'t, R> Place<'t, R> {
    pub fn storage(self) -> &'t Storage<'t> {
        &self.tree.storage
    }

    pub fn entries(self) -> &'t Entries {
        &self.storage().entries
    }

    pub fn entry(self) -> &'t Entry {
        &self.entries()[self.index]
    }

    /// Another entry of the same tree.
    pub fn at(self, index: usize) -> Self {
        Self { tree: self.tree, index }
    }

    pub fn element(self) -> Element<'t, R> {
        match self.entries().is_token(self.index) {
            false => Element::Node(Node(self)),
            true => Element::Token(Token(self)),
        }
    }
}

impl<R> Copy for Place<'_, R> {}

impl<R> Clone for Place<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

/// A child of a node.
///
/// ```
/// # rd_runtime::grammar! {
/// #     #[tree] mod sums;
/// #     token NUM = r"[0-9]+";
/// #     sum ::= left:sum "+" right:NUM | NUM;
/// # }
/// # fn main() {
/// let tree = sums::sum_parser().tree("1 + 2");
/// let first = tree.root().children().next().unwrap();
/// assert_eq!((first.label(), first.span().range()), (Some("left"), 0..1));
/// assert_eq!(first.as_node().unwrap().kind(), sums::Rule::Sum);
/// assert_eq!(first.as_token(), None);
/// # }
/// ```
pub enum Element<'t, R> {
    /// A use of a rule.
    Node(Node<'t, R>),
    /// A leaf.
    Token(Token<'t, R>),
}

impl<'t, R> Element<'t, R> {
    /// The node, if it is one.
    #[must_use]
    pub fn as_node(self) -> Option<Node<'t, R>> {
        match self {
            Self::Node(node) => Some(node),
            Self::Token(_) => None,
        }
    }

    /// The token, if it is one.
    #[must_use]
    pub fn as_token(self) -> Option<Token<'t, R>> {
        match self {
            Self::Node(_) => None,
            Self::Token(token) => Some(token),
        }
    }

    pub(super) fn place(self) -> Place<'t, R> {
        match self {
            Self::Node(Node(place)) | Self::Token(Token(place)) => place,
        }
    }
}

impl<'t, R> Node<'t, R> {
    pub(super) fn place(self) -> Place<'t, R> {
        self.0
    }
}

impl<'t, R> Token<'t, R> {
    pub(super) fn place(self) -> Place<'t, R> {
        self.0
    }
}

impl<'t, R> From<Node<'t, R>> for Element<'t, R> {
    fn from(node: Node<'t, R>) -> Self {
        Self::Node(node)
    }
}

impl<'t, R> From<Token<'t, R>> for Element<'t, R> {
    fn from(token: Token<'t, R>) -> Self {
        Self::Token(token)
    }
}

macro_rules! handles {
    ($($handle:ident)*) => {$(
        impl<'t, R> $handle<'t, R> {
            /// A node's rule or a token's kind, as the grammar spells it: `expr`, `NUM` or `"+"`.
            /// Trivia is `trivia`, and what is no token is `invalid text`.
            #[must_use]
            pub fn name(self) -> &'t str {
                self.place().storage().name(self.place().index)
            }

            /// Its bytes. Those of a node run from its first token to its last.
            #[must_use]
            pub fn span(self) -> Span {
                self.place().storage().span(self.place().index)
            }

            /// The input within its span.
            #[must_use]
            pub fn text(self) -> &'t str {
                self.place().storage().text(self.place().index)
            }

            /// The label that it has in its parent's alternative.
            #[must_use]
            pub fn label(self) -> Option<&'t str> {
                self.place().storage().label(self.place().index)
            }

            /// The node that holds it. Only the root has none.
            #[must_use]
            pub fn parent(self) -> Option<Node<'t, R>> {
                let place = self.place();
                Some(Node(place.at(place.entries().parent(place.index)?)))
            }

            /// The nodes around it, from its parent to the root.
            pub fn ancestors(self) -> impl Iterator<Item = Node<'t, R>> + Clone {
                core::iter::successors(self.parent(), |node| node.parent())
            }

            /// The next child of its parent that is not trivia.
            #[must_use]
            pub fn next_sibling(self) -> Option<Element<'t, R>> {
                let place = self.place();
                Some(place.at(place.storage().sibling(place.index, Entries::next_sibling)?).element())
            }

            /// The previous child of its parent that is not trivia.
            #[must_use]
            pub fn previous_sibling(self) -> Option<Element<'t, R>> {
                let place = self.place();
                Some(place.at(place.storage().sibling(place.index, Entries::previous_sibling)?).element())
            }
        }

        impl<R> Copy for $handle<'_, R> {}

        impl<R> Clone for $handle<'_, R> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<R> Eq for $handle<'_, R> {}

        /// Equal if they are the same place in the same tree.
        impl<R> PartialEq for $handle<'_, R> {
            fn eq(&self, other: &Self) -> bool {
                core::ptr::eq(self.place().entry(), other.place().entry())
            }
        }

        impl<R> Hash for $handle<'_, R> {
            fn hash<H: Hasher>(&self, hasher: &mut H) {
                self.place().index.hash(hasher);
            }
        }
    )*};
}

handles!(Node Token Element);
