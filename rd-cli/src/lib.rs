//! The library behind the `rd` command. It has no stable API.

pub mod diagram;
pub mod explain;
pub mod import;
mod interpreter;
pub mod sample;
mod tokens;
pub mod trees;
mod written;

pub use interpreter::{Interpreter, NeedsRust, Parser};
pub use tokens::tokens;
