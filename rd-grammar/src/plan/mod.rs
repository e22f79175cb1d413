//! Who takes which token: the parser as functions, states and decisions.
//!
//! Most grammars are planned once, as written. Where a choice stays open, the remedies are
//! tried from the one that gives the least code: more lookahead, tails, splitting, inlining,
//! merged functions for each context, and last the user's `#[backtrack]`.

mod assemble;
mod blame;
mod decide;
mod decision;
mod explore;
mod greedy;
mod guards;
mod lookahead;
mod model;
mod precedence;
mod remedy;
mod round;
mod settle;

pub use model::*;

pub use crate::transform::{Call, Function, FunctionId, Item, Refusal, StateId, StateKind, Step};

use crate::grammar::Grammar;
use crate::transform::{self, Colliding, Effort};
use crate::util::CollectVec;
use decide::OpenChoice;
use round::Round;

/// The most rounds of remedies before `#[backtrack]`, and after each use of it.
const MAX_ROUNDS: usize = 24;
/// The most rounds in a row that settle nothing.
const PATIENCE: usize = 8;
/// The most rounds in a row in which two readings meet. That is nearly always an ambiguity, but
/// it can also come from taking two callers for one, which a remedy may end.
const PATIENCE_WITH_AMBIGUITY: usize = 2;
/// How often `#[backtrack]` is applied to conflicts that the last application left.
const MAX_BACKTRACK_ROUNDS: usize = 16;
/// How many times larger remedies may make a parser that has more than a few states.
const MAX_GROWTH: usize = 8;
const MIN_AFFORDABLE_STATES: usize = 3_000;
/// The work that all rounds together may take before no further remedy is tried.
const MAX_WORK: usize = 120_000;

/// Plans a parser. Every rule must be able to end, none may derive itself alone, and nothing
/// that can be empty may be repeated.
pub fn plan(written: &Grammar) -> Result<Plan, Refusal> {
    let mut planner = Planner { colliding: Colliding::new(), work: 0 };
    let (mut best, mut backtracked) = (planner.refine(written.clone())?, Vec::new());
    for _ in 0..MAX_BACKTRACK_ROUNDS {
        // Attempts for ambiguities come first: they may settle the other choices too.
        let mut found = planner.newly_colliding(&best, |choice| choice.ambiguous);
        if found.is_empty() {
            found = planner.newly_colliding(&best, |choice| !choice.ambiguous);
        }
        if found.is_empty() {
            break;
        }
        planner.colliding.extend(found);
        let mut grammar = written.clone();
        backtracked = transform::add_attempts(&mut grammar, &planner.colliding);
        best = planner.refine(grammar)?;
    }
    Ok(assemble::assemble(best, &backtracked, planner.work))
}

struct Planner {
    /// The alternatives that make attempts.
    colliding: Colliding,
    work: usize,
}

impl Planner {
    /// Applies remedies for as long as they help, and returns the earliest of the best rounds.
    fn refine(&mut self, mut grammar: Grammar) -> Result<Round, Refusal> {
        let mut rewrites: Vec<Rewrite> =
            transform::prepare(&mut grammar)?.into_iter().map(Rewrite::Split).collect_vec();
        let mut effort = Effort::default();
        let mut best = Round::new(&grammar, &effort, &rewrites)?;
        self.work += best.cost();
        if !self.newly_colliding(&best, |choice| choice.ambiguous).is_empty() {
            return Ok(best);
        }
        let affordable = (MAX_GROWTH * best.automaton.places.len()).max(MIN_AFFORDABLE_STATES);
        effort.max_states = effort.max_states.min(affordable);
        let budget = MAX_WORK.min(self.work + 2 * affordable);
        let mut latest: Option<Round> = None;
        let (mut fruitless, mut ambiguous) = (0, 0);
        for _ in 0..MAX_ROUNDS {
            let last = latest.as_ref().unwrap_or(&best);
            let is_ambiguous = last.decisions.open.iter().any(|it| it.ambiguous && !it.guessed);
            ambiguous = if is_ambiguous { ambiguous + 1 } else { 0 };
            let has_hope = fruitless < PATIENCE && ambiguous <= PATIENCE_WITH_AMBIGUITY;
            let may_go_on = has_hope && self.work <= budget && !grammar.ll1;
            if !may_go_on || !remedy::apply(last, &mut grammar, &mut effort, &mut rewrites) {
                break;
            }
            let Ok(round) = Round::new(&grammar, &effort, &rewrites) else { break };
            self.work += round.cost();
            if round.shortfall() < best.shortfall() {
                (best, latest, fruitless) = (round, None, 0);
            } else {
                (latest, fruitless) = (Some(round), fruitless + 1);
            }
        }
        Ok(best)
    }

    /// The alternatives that the wanted open choices call for attempts at, and that make none yet.
    fn newly_colliding(&self, round: &Round, is_wanted: fn(&OpenChoice) -> bool) -> Colliding {
        let choices = round.decisions.open.iter().filter(|choice| is_wanted(choice));
        let found = choices.flat_map(|it| blame::colliding_alternatives(round, &it.conflict));
        found.filter(|it| !self.colliding.contains(it)).collect()
    }
}
