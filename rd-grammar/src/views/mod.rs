//! A plan in the terms that users know: as the tree of the grammar as written, and as the
//! productions that a textbook would print.

mod layout;
pub mod spelling;
mod textbook;

pub(crate) use layout::NO_NODE;
pub use layout::{TreeLayout, layout};
pub use textbook::{Ending, Nonterminal, NonterminalId, Path, Textbook, Word};
