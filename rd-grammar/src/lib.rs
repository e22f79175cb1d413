//! The grammar compiler behind rd's macro and command. It has no stable API.

pub mod grammar;
pub mod plan;
pub mod syntax;
pub mod util;
