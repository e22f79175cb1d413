//! Tokens, from patterns to indentation.

#[path = "../common/compiler.rs"]
pub mod compiler;
#[path = "../support/rng.rs"]
pub mod rng;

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
mod stand_ins;
mod tables;

/// A result with the error as it displays.
fn shown<T>(result: Result<T, rd_runtime::Error>) -> Result<T, String> {
    result.map_err(|error| error.to_string())
}
