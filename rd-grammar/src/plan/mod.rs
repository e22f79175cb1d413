//! Who takes which token: the parser as functions, states and decisions.

mod model;

pub use model::*;
