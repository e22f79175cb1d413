//! Seeded random grammars, judged by independent oracles.
//!
//! `RD_SEED` sets the first seed of each test and `RD_COUNT` the number of seeds. A failure shows
//! its seed and a shrunk grammar. `-- --nocapture` also shows how much each test checked.

#[path = "../common/compiler.rs"]
pub mod compiler;
#[path = "../support/mod.rs"]
pub mod support;

mod automata;
mod batch;
mod bison;
mod commitments;
mod compiled;
mod dangling;
mod dfa;
mod failures;
mod families;
mod help;
mod inputs;
mod interpreted;
mod losses;
mod model;
mod recogniser;
mod refusals;
mod toml;
mod views;
