//! The library behind the `rd` command. It has no stable API.

pub mod diagram;
pub mod explain;
pub mod import;
mod include_base;
mod interpreter;
#[cfg(feature = "command")]
pub mod lsp;
pub mod sample;
mod tokens;
pub mod trees;
mod written;

pub use include_base::include_base;
pub use interpreter::{Interpreter, NeedsRust, Parser};
pub use tokens::tokens;
