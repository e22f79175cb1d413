//! Gives each state of the parser its decision: which move it makes, on which tokens.
//!
//! `transform` builds the states and their moves, and this module chooses among the moves. Take
//!
//! ```text
//! params ::= names | names "," "...";        names ::= "n" | names "," "n";
//! ```
//!
//! Once the function `names` has a list on the value stack, it can match `","` or return.
//!
//! 1. `lookahead` finds the tokens that can come next with each move: `","` for the match, and
//!    `","` or the end of the input for the return.
//! 2. `decide` gives the end of the input to the return. Both moves claim `","`.
//! 3. `resolve` looks further ahead. It has `explore` run both moves ahead, and finds `"n"` after
//!    the comma for one and `"..."` for the other. So the decision peeks at a second token.
//!
//! Those steps are one `round`, and most grammars need no other. A choice that lookahead leaves
//! open goes through these stages, each of which plans further rounds:
//!
//! | Stage | Files | Does |
//! |---|---|---|
//! | remedies | `refine`, `remedy` | rewrites the grammar so that the choice comes later |
//! | `#[backtrack]` | `refine`, `blame` | puts a guard before each colliding alternative |
//! | `#[greedy]` | `refine`, `lossless` | plans without it, where it may lose a sentence |
//! | `#[ordered]` | `order`, `blame` | builds rules top-down, and leaves their choices to run time |
//!
//! `assemble` turns the best round into the [`Plan`], which lists what is still open as conflicts.
//!
//! A move is known by its index among those of its state. Until `assemble`, a state is a
//! [`Place`](crate::transform::Place) and a move is an [`Edge`](crate::transform::Edge).

mod assemble;
mod blame;
mod condense;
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
mod resolve;
mod round;
mod terminals;

pub use condense::condense;
pub use model::*;

pub use crate::transform::{
    Call, Function, FunctionId, Item, Refusal, StateId, StateKind, Step, Style,
};

use rd_bnf::grammar::Grammar;

use refine::Planner;

/// Plans a parser. Every rule must be able to end, none may derive itself alone, and nothing
/// that can be empty may be repeated.
pub fn plan(written: &Grammar) -> Result<Plan, Refusal> {
    let mut planner = Planner::new(written);
    let committed = planner.with_attempts().map(|round| planner.with_least_greed(round));
    let round = planner.with_order(committed)?;
    let round = planner.with_early_refusals(round);
    let round = planner.with_greed_in_place(round);
    Ok(assemble::assemble(round, planner))
}
