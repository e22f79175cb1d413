//! The library behind the `rd` command. It has no stable API.

mod interpreter;
mod tokens;

pub use interpreter::{Interpreter, NeedsRust, Parser};
pub use tokens::tokens;
