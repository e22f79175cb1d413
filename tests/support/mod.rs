//! What the tests judge rd by. Nothing here shares code with it.
//!
//! A test binary takes this in with `#[path = "../support/mod.rs"] pub mod support;`.

pub mod actions;
pub mod annotated;
mod bnf;
pub mod corpus;
pub mod derivation;
pub mod dressing;
pub mod earley;
pub mod grammar;
pub mod lua;
mod notation;
pub mod random;
pub mod rng;
pub mod shrink;
