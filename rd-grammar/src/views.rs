//! A grammar as people read it: its rules as written, and its plan as a textbook would print it.

pub use rd_notation::spelling;
pub use rd_plan::textbook::{
    Ending, Nonterminal, NonterminalId, Path, Textbook, Word, outside_terminals,
};
