//! Tokens, from patterns to indentation.

#[path = "../common/compiler.rs"]
pub mod compiler;
#[path = "../support/mod.rs"]
pub mod support;

mod allocation;
mod assertions;
mod automaton;
mod contextual;
mod errors;
mod examples;
mod external;
mod fusion;
mod indentation;
mod line_ends;
mod linear;
mod misreads;
mod modes;
mod patterns;
mod places;
mod python;
mod rivals;
mod stand_ins;
mod tables;

use support::rng;

/// A result with the error as it displays.
fn shown<T>(result: Result<T, rd_runtime::Error>) -> Result<T, String> {
    result.map_err(|error| error.to_string())
}
