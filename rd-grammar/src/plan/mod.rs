//! Who takes which token: the parser as functions, states and decisions.
//!
//! Most grammars are planned once, as written. Where a choice stays open, the remedies are
//! tried from the one that gives the least code: more lookahead, tails, splitting, inlining and
//! merged functions for each context (`refine`). What is left goes to the user's `#[backtrack]`, and
//! last to `#[ordered]` (`order`).

mod assemble;
mod blame;
mod decide;
mod decision;
mod explore;
mod greedy;
mod guards;
mod lookahead;
mod lossless;
mod model;
mod order;
mod precedence;
mod reach;
mod recursion;
mod refine;
mod remedy;
mod round;
mod settle;
mod terminals;

pub use model::*;

pub use crate::transform::{
    Call, Function, FunctionId, Item, Refusal, StateId, StateKind, Step, Style,
};

use crate::grammar::Grammar;
use refine::Planner;

/// Plans a parser. Every rule must be able to end, none may derive itself alone, and nothing
/// that can be empty may be repeated.
pub fn plan(written: &Grammar) -> Result<Plan, Refusal> {
    let mut planner = Planner::new(written);
    let committed = planner.with_attempts().map(|round| planner.with_least_greed(round));
    let round = planner.with_order(committed)?;
    Ok(assemble::assemble(round, planner))
}
