//! Removes left recursion and factors common prefixes, by one left-corner construction.
//!
//! [`construct`] does that for any grammar without hidden left recursion, which [`prepare`]
//! takes out. The other rewrites are applied only where the planner finds a conflict. The rules of
//! an `#[ordered]` choice, and those that a guard tries, are not factored (`descend`).

mod attempts;
mod automaton;
mod closure;
mod construct;
mod descend;
mod expand;
mod operators;
mod prepare;
mod start;
mod within;

pub use attempts::{Colliding, add_attempts};
pub use automaton::*;
pub use closure::Closure;
pub use construct::{Effort, MAX_BRANCHING, MAX_STATES, construct};
pub use expand::{Use, expand_uses};
pub use operators::Levels;
pub use prepare::{hidden_left_recursion, prepare};

use rd_bnf::grammar::{AlternativeId, NodeId};

/// Why a grammar has no parser, other than a conflict.
#[derive(Debug)]
pub enum Refusal {
    /// The parser needs more than [`MAX_STATES`] states, or nests more than [`MAX_BRANCHING`]
    /// choices. These rules, worst first, need the most.
    TooLarge(Vec<NodeId>),
    /// The alternative reaches its own rule after something that can be empty, and that cannot
    /// be taken out: it runs an action when empty, or it is empty in two ways.
    HiddenRecursion(AlternativeId),
    /// The alternative reaches its own rule after or inside a guard, before any token.
    GuardedRecursion(AlternativeId),
}
