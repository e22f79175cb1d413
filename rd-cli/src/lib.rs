//! The library behind the `rd` command. It has no stable API.

mod tokens;

pub use tokens::tokens;
