//! The inner nodes of a tree.

use core::iter::successors;

use super::element::Place;
use super::entries::ReadingOrder;
use super::{Element, Token, Walk};

/// A use of a written rule. Groups, options and repetitions make no node of their own.
///
/// ```
/// # rd_runtime::grammar! {
/// #     #[tree] mod sums;
/// #     token NUM = r"[0-9]+";
/// #     sum ::= left:sum "+" right:NUM | NUM;
/// # }
/// # fn main() {
/// let tree = sums::sum_parser().tree("1 + 2 + 3");
/// let root = tree.root();
/// assert!(root.children().map(|child| child.text()).eq(["1 + 2", "+", "3"]));
/// assert_eq!(root.child("right").unwrap().text(), "3");
/// assert!(root.descendants().map(|node| node.text()).eq(["1 + 2 + 3", "1 + 2", "1"]));
/// assert_eq!(root.tokens().filter(|token| token.name() == "NUM").count(), 3);
/// # }
/// ```
pub struct Node<'t, R>(pub(super) Place<'t, R>);

impl<'t, R> Node<'t, R> {
    /// Its rule.
    #[must_use]
    pub fn kind(self) -> R {
        (self.0.tree.kind)(self.0.entry().kind)
    }

    /// Its nodes and tokens in order, trivia left out.
    pub fn children(self) -> impl Iterator<Item = Element<'t, R>> + Clone {
        let storage = self.0.storage();
        self.children_with_trivia().filter(|child| !storage.is_trivia(child.place().index))
    }

    /// Its nodes and tokens in order, with the trivia between them.
    pub fn children_with_trivia(self) -> impl Iterator<Item = Element<'t, R>> + Clone {
        let entries = self.0.entries();
        successors(entries.first_child(self.0.index), |&child| entries.next_sibling(child))
            .map(move |child| self.0.at(child).element())
    }

    /// Those of its children that are nodes.
    pub fn child_nodes(self) -> impl Iterator<Item = Self> + Clone {
        self.children_with_trivia().filter_map(Element::as_node)
    }

    /// Its first child with this label.
    #[must_use]
    pub fn child(self, label: &str) -> Option<Element<'t, R>> {
        self.labelled(label).next()
    }

    /// Its children with this label.
    ///
    /// A label on a group, option or repetition goes to each item in it that has none. Literals
    /// beside other items are left out, as they are from a value: `args:expr ** ","` labels no comma.
    pub fn labelled(self, label: &str) -> impl Iterator<Item = Element<'t, R>> + Clone {
        self.children_with_trivia().filter(move |child| child.label() == Some(label))
    }

    /// It and every node below it, each before its children.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        let indices = ReadingOrder::new(self.0.entries(), self.0.index);
        indices.filter_map(move |index| self.0.at(index).element().as_node())
    }

    /// Every token below it in order, trivia included.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = Token<'t, R>> + Clone {
        let indices = self.0.entries().first(self.0.index)..self.0.index;
        indices.filter_map(move |index| self.0.at(index).element().as_token())
    }

    /// Enters and leaves it and every node below it, and meets every token, trivia included.
    pub fn walk(self) -> Walk<'t, R> {
        Walk::new(self)
    }
}
