//! Tokens, from patterns to indentation.

mod allocation;
mod automaton;
mod errors;
mod examples;
mod external;
mod fusion;
mod indentation;
mod linear;
mod modes;
mod patterns;
mod python;
#[path = "../support/rng.rs"]
pub mod rng;
mod stand_ins;
mod tables;
