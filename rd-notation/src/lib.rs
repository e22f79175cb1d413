//! From the text of a grammar to plain BNF, and the way back to places in that text.
//!
//! A part of `rd-grammar`, with no stable API.

pub mod diagnostics;
pub mod identifiers;
pub mod lower;
pub mod source;
pub mod spelling;
pub mod syntax;
pub mod template;
