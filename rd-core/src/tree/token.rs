//! The leaves of a tree.

use super::Element;
use super::element::Place;

/// A leaf: a token, trivia, or a trace of recovery.
///
/// ```
/// # rd_runtime::grammar! {
/// #     #[tree] mod sums;
/// #     token NUM = r"[0-9]+";
/// #     sum ::= left:sum "+" right:NUM | NUM;
/// # }
/// # fn main() {
/// use rd_runtime::tree::TokenRole;
///
/// let tree = sums::sum_parser().tree("1 + 2");
/// let plus = tree.token_at(2).unwrap();
/// assert_eq!((plus.text(), plus.name(), plus.role()), ("+", r#""+""#, TokenRole::Matched));
/// assert!(plus.next_token().unwrap().is_trivia());
/// assert_eq!(plus.next_sibling().unwrap().text(), "2");
/// assert_eq!(plus.parent(), Some(tree.root()));
/// # }
/// ```
pub struct Token<'t, R>(pub(super) Place<'t, R>);

/// How a [`Token`] came to be in the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum TokenRole {
    /// A rule matched it.
    Matched,
    /// It is white space, a comment or a byte-order mark.
    Trivia,
    /// It is wrong, and recovery passed over it.
    Skipped,
    /// The input lacks it, and recovery went on as if it were there. It has no text.
    Missing,
}

impl<R> Token<'_, R> {
    /// How it came to be in the tree.
    #[must_use]
    pub fn role(self) -> TokenRole {
        self.0.entries().role(self.0.index).expect("a token is made only from a leaf")
    }

    /// Whether it is white space, a comment or a byte-order mark.
    #[must_use]
    pub fn is_trivia(self) -> bool {
        self.role() == TokenRole::Trivia
    }

    /// The next leaf of the whole tree, trivia included.
    #[must_use]
    pub fn next_token(self) -> Option<Self> {
        self.first_among(self.0.index + 1..self.0.entries().len())
    }

    /// The previous leaf of the whole tree, trivia included.
    #[must_use]
    pub fn previous_token(self) -> Option<Self> {
        self.first_among((0..self.0.index).rev())
    }

    fn first_among(self, indices: impl Iterator<Item = usize>) -> Option<Self> {
        indices.map(|index| self.0.at(index).element()).find_map(Element::as_token)
    }
}
