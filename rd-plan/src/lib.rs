//! From plain BNF to a parser: its states, their decisions, and the tables that encode them.
//!
//! It knows nothing of the notation, the lexer or Rust. A part of `rd-grammar`, with no stable API.

pub mod automata;
pub mod plan;
pub mod program;
pub mod textbook;
pub mod transform;
