//! Cuts a text into lexemes.
//!
//! A grammar's generated code matches the common cases, and defers all else to the tables of its
//! [`Lexicon`]. The tables alone make a whole lexer, which is the interpreter's.
//!
//! ```text
//! generated code (runs, keywords) -+-> matcher  ->  tokenizer  ->  context  ->  reader
//! longest match by the tables -----+   one lexeme,  modes,         `#[contextual]`,
//! the same with assertions --------+   with fences  indentation    `line_end`
//! ```
//!
//! Each stage wraps the lexicon of the one before, and adds pointers to the code of its own rarer forms. They are
//! set only if the tables have those forms, so a program links only what its grammars use.

mod bodies;
mod borders;
mod characters;
mod closers;
mod conditional;
mod context;
mod faults;
mod indentation;
mod keywords;
mod lexicon;
mod longest;
mod matcher;
mod reader;
mod runs;
mod shorter;
mod surroundings;
mod tokenizer;

pub use context::LinkedLexicon;
pub use keywords::Keywords;
pub(crate) use lexicon::SPECIAL;
pub use lexicon::{Body, DEFER, Extension, Lexicon, Mode, Offside, Special, Surroundings};
pub(crate) use matcher::Matcher;
pub use reader::Reader;
pub use runs::{byte, follows, run_until, run_while, short_run_while};
