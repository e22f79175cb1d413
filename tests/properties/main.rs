//! Seeded random grammars, judged by independent oracles. `RD_EFFORT=10` tries ten times as many.

#[path = "../support/mod.rs"]
pub mod support;

mod recogniser;
