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

mod bodies;
mod borders;
mod characters;
mod closers;
mod conditional;
mod context;
mod faults;
mod forms;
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

pub use forms::Forms;
pub use keywords::Keywords;
pub(crate) use lexicon::SPECIAL;
pub use lexicon::{Body, DEFER, Extension, Lexicon, Mode, Offside, Special, Surroundings};
pub(crate) use matcher::Matcher;
pub use reader::Reader;
pub use runs::{byte, follows, run_until, run_while, short_run_while};
