//! From Rust tokens to the grammar as written.

pub mod ast;
