//! A grammar as people read it: its rules as written, and its plan as a textbook would print it.

pub mod spelling;
mod textbook;

pub use textbook::{Ending, Nonterminal, NonterminalId, Path, Textbook, Word, outside_terminals};
