//! Finds the faults of a grammar, and words them as diagnostics.
//!
//! A part of `rd-grammar`, with no stable API.

pub mod check;
pub mod conflicts;
pub mod misreads;
pub mod refusals;
