//! Grammars in plain BNF over typed indices, and what can be told of them with no parser.
//!
//! A part of `rd-grammar`, with no stable API.

pub mod analyse;
pub mod grammar;
pub mod util;
