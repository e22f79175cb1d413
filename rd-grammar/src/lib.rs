//! The grammar compiler behind rd's macro and command. It has no stable API.

pub mod analyse;
pub mod diagnostics;
pub mod grammar;
pub mod lexer;
pub mod lower;
pub mod plan;
pub mod program;
pub mod source;
pub mod syntax;
pub mod transform;
pub mod util;
pub mod views;
