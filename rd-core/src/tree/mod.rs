//! Lossless syntax trees, from the `.tree` call of a grammar marked `#[tree]`.
//!
//! A tree has one [`Node`] for each use of a written rule, however the grammar was rewritten.
//! Its [`Token`]s, trivia among them, hold every byte of the input.
//!
//! The examples of this module use this grammar:
//!
//! ```
//! rd_runtime::grammar! {
//!     #[tree] mod sums;
//!     token NUM = r"[0-9]+";
//!     sum ::= left:sum "+" right:NUM | NUM;
//! }
//!
//! # fn main() {
//! assert_eq!(sums::sum_parser().tree("1 + 2").to_string(), r#"(sum (sum "1") "+" "2")"#);
//! # }
//! ```

pub(crate) mod builder;
mod display;
mod element;
mod entries;
mod entry;
pub(crate) mod gaps;
pub(crate) mod layout;
mod leaves;
mod node;
mod storage;
mod token;
mod walk;

use alloc::string::String;

pub use element::Element;
pub use node::Node;
use storage::Storage;
pub use token::{Token, TokenRole};
pub use walk::{Visit, Walk};

use crate::Error;

/// The syntax tree of an input, valid or not. `R` is the grammar's generated enum `Rule`.
///
/// It displays on one line, or indented with `{:#}`. Nothing on it recurses, so it may be of any
/// depth. A node or token takes 16 bytes, and the input must be shorter than 4 GiB.
///
/// ```
/// # rd_runtime::grammar! {
/// #     #[tree] mod sums;
/// #     token NUM = r"[0-9]+";
/// #     sum ::= left:sum "+" right:NUM | NUM;
/// # }
/// # fn main() {
/// let tree = sums::sum_parser().tree("1 + 2 +");
/// assert_eq!(tree.root().kind(), sums::Rule::Sum);
/// assert_eq!(tree.token_at(4).unwrap().text(), "2");
/// assert_eq!(tree.errors().len(), 1);
/// assert_eq!(tree.text(), tree.source());
/// # }
/// ```
#[derive(Clone)]
pub struct Tree<'src, R> {
    storage: Storage<'src>,
    kind: fn(u16) -> R,
}

impl<'src, R> Tree<'src, R> {
    /// The node of the entry rule. It spans the whole input, with the trivia at both ends.
    #[must_use]
    pub fn root(&self) -> Node<'_, R> {
        Node(element::Place { tree: self, index: self.storage.root() })
    }

    /// What is wrong with the input, in order. The first is the error of the plain parse.
    #[must_use]
    pub fn errors(&self) -> &[Error] {
        &self.storage.errors
    }

    /// The input, put together again from the tokens.
    #[must_use]
    pub fn text(&self) -> String {
        self.root().tokens().map(Token::text).collect()
    }

    /// The input that the tree borrows.
    #[must_use]
    pub fn source(&self) -> &'src str {
        self.storage.src
    }

    /// The token or trivia that holds the byte at `offset`, found by binary search.
    #[must_use]
    pub fn token_at(&self, offset: usize) -> Option<Token<'_, R>> {
        Some(Token(element::Place { tree: self, index: self.storage.token_at(offset)? }))
    }
}
