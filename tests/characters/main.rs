//! Grammars marked `#[characters]`, and counted repetitions.

#[path = "../common/compiler.rs"]
pub mod compiler;
#[path = "../support/rng.rs"]
pub mod rng;
#[path = "../../examples/uri/grammar.rs"]
mod uri_grammar;

mod automata;
mod counts;
mod faults;
mod random;
mod terminals;
mod uri;
