//! Who takes which token: the parser as functions, states and decisions.
//!
//! Most grammars are planned once, as written. Where a choice stays open, the remedies are
//! tried from the one that gives the least code: more lookahead, tails, splitting, inlining,
//! merged functions for each context, and last the user's `#[backtrack]`.

mod assemble;
mod blame;
mod decide;
mod explore;
mod greedy;
mod guards;
mod lookahead;
mod model;
mod remedy;
mod round;
mod settle;

pub use model::*;

pub use crate::transform::{Call, Function, FunctionId, Item, Refusal, StateId, StateKind, Step};

use crate::grammar::Grammar;
use crate::transform::{self, Colliding, Effort};
use round::Round;

/// The most rounds of remedies before `#[backtrack]`, and after each use of it.
const MAX_ROUNDS: usize = 24;
/// The most rounds in a row that settle nothing.
const PATIENCE: usize = 8;
/// How often `#[backtrack]` is applied to conflicts that the last application left.
const MAX_BACKTRACK_ROUNDS: usize = 12;
/// How many times larger remedies may make a parser that has more than a few states.
const MAX_GROWTH: usize = 8;
const MIN_AFFORDABLE_STATES: usize = 5_000;
/// The cost that all rounds together may have before no further remedy is tried.
const MAX_WORK: usize = 120_000;

/// Plans a parser. Every rule must be able to end, none may derive itself alone, and nothing
/// that can be empty may be repeated.
pub fn plan(written: &Grammar) -> Result<Plan, Refusal> {
    let (mut colliding, mut backtracked, mut work) = (Colliding::new(), Vec::new(), 0);
    let mut best = refine(written, &mut work)?;
    for _ in 0..MAX_BACKTRACK_ROUNDS {
        let found = blame::colliding_alternatives(&best);
        if found.is_subset(&colliding) {
            break;
        }
        colliding.extend(found);
        let mut grammar = written.clone();
        backtracked = transform::add_attempts(&mut grammar, &colliding);
        best = refine(&grammar, &mut work)?;
    }
    Ok(assemble::assemble(best, &backtracked))
}

/// Applies remedies for as long as they help, and returns the earliest of the best rounds.
fn refine(written: &Grammar, work: &mut usize) -> Result<Round, Refusal> {
    let mut grammar = written.clone();
    let mut rewrites: Vec<Rewrite> =
        transform::prepare(&mut grammar)?.into_iter().map(Rewrite::Split).collect();
    let mut effort = Effort::default();
    let mut best = Round::new(&grammar, &effort, &rewrites)?;
    let affordable = (MAX_GROWTH * best.automaton.places.len()).max(MIN_AFFORDABLE_STATES);
    effort.max_states = effort.max_states.min(affordable);
    let mut latest: Option<Round> = None;
    let mut fruitless = 0;
    for _ in 0..MAX_ROUNDS {
        let last = latest.as_ref().unwrap_or(&best);
        *work += last.cost();
        let has_time = *work <= MAX_WORK && fruitless < PATIENCE && !grammar.ll1;
        if !has_time || !remedy::apply(last, &mut grammar, &mut effort, &mut rewrites) {
            break;
        }
        let Ok(round) = Round::new(&grammar, &effort, &rewrites) else { break };
        if round.shortfall() < best.shortfall() {
            (best, latest, fruitless) = (round, None, 0);
        } else {
            (latest, fruitless) = (Some(round), fruitless + 1);
        }
    }
    Ok(best)
}
