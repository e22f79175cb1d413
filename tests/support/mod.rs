//! What the tests judge rd by. Nothing here shares code with it.
//!
//! A test binary takes this in with `#[path = "../support/mod.rs"] pub mod support;`.

pub mod actions;
pub mod annotated;
pub mod bnf;
pub mod conflicting;
pub mod corpus;
pub mod derivation;
pub mod dressing;
pub mod earley;
pub mod grammar;
pub mod guarded;
pub mod guards;
mod lr;
pub mod lua;
mod notation;
pub mod operands;
pub mod order;
pub mod padding;
pub mod peg;
pub mod precedence;
pub mod random;
pub mod readings;
pub mod recursion;
pub mod rng;
pub mod sets;
pub mod shrink;
pub mod yacc;
