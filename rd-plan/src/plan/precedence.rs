//! Adds to the decisions what the `precedence` table says.
//!
//! ```text
//! precedence { nonassoc "<"; left "+"; }        e ::= e "<" e | e "+" e | "n";
//! ```
//!
//! `"<"` has level 1 and `"+"` level 2. The function `e` takes a minimum precedence, and calls itself
//! for a right operand with one more than the operator's level. Three things follow:
//!
//! 1. With an `e` on the value stack, taking `"+"` and returning do not collide, although `"+"` can
//!    follow an `e`. [`AfterOperand`] keeps the operators out of the lookahead of the return.
//! 2. The decision to take an operator becomes "if its level is at least the minimum, and else
//!    return" ([`climb`]). So in `n + n < n`, the operand of `+` leaves the `<` to its caller.
//! 3. The reduction of `e "<" e` fails if another `"<"` would be taken next ([`unless_chained`]).

use rd_bnf::grammar::{Grammar, Level, Symbol, TokenSet};
use rd_bnf::util::{BitSet, CollectVec, IdVec, Map, PushAll, Reduce};

use super::lookahead::{Exit, Lookaheads};
use super::{Decision, FunctionId, StateId, StateKind, Step};
use crate::transform::{Automaton, Place};

type Exits = IdVec<FunctionId, Vec<Vec<Exit>>>;

/// What can come after a right operand, apart from further operators over the same rule. Those are no
/// reason to return in the lookahead sets, since the minimum precedence decides who takes them.
#[derive(Default)]
pub(super) struct AfterOperand {
    /// The edges that can come next, each with its state.
    pub edges: Vec<(StateId, usize)>,
    /// The exits that lead to no state: the end of the input or of a guard.
    pub ends: Vec<Exit>,
    /// The first state that has the finished operation on the value stack, as a left operand.
    arrival: Option<StateId>,
}

pub(super) fn after_operands(
    automaton: &Automaton,
    all_exits: &Exits,
) -> Map<StateId, AfterOperand> {
    let mut all = Map::new();
    for (function, goals) in all_exits.entries() {
        for (&operand, exits) in automaton.functions[function].goals.iter().zip(goals) {
            for exit in exits {
                if let Exit::To { state, operand: true } = *exit {
                    all.entry(state)
                        .or_insert_with(|| up_to_operand(automaton, all_exits, state, operand));
                }
            }
        }
    }
    all
}

/// Follows the steps from `start` that take no token, until `operand` is on the value stack.
fn up_to_operand(
    automaton: &Automaton,
    exits: &Exits,
    start: StateId,
    operand: Symbol,
) -> AfterOperand {
    let (mut after, mut seen, mut pending) =
        (AfterOperand::default(), BitSet::of(start), vec![start]);
    while let Some(id) = pending.pop() {
        let state = &automaton.places[id];
        let has_arrived = state.kind == StateKind::Have(operand);
        after.arrival = after.arrival.or(has_arrived.then_some(id));
        for (move_index, edge) in state.edges.iter().enumerate() {
            let mut go_to = |next: StateId| pending.push_all(seen.insert(next).then_some(next));
            match edge.step {
                _ if has_arrived => {
                    after.edges.push_all(edge.level.is_none().then_some((id, move_index)))
                }
                Step::Reduce { next, .. } | Step::Check { next, .. } => go_to(next),
                Step::Return { goal } => {
                    for &exit in &exits[state.function][goal] {
                        match exit {
                            Exit::To { state, .. } => go_to(state),
                            end => after.ends.push(end),
                        }
                    }
                }
                Step::Match { .. } | Step::Call(_) => after.edges.push((id, move_index)),
            }
        }
    }
    after
}

pub(super) fn with_precedence(
    grammar: &Grammar,
    automaton: &Automaton,
    lookaheads: &Lookaheads,
    mut decisions: IdVec<StateId, Decision>,
) -> IdVec<StateId, Decision> {
    // The test for a `nonassoc` chain reads the decision of a later state. So all such tests are
    // worked out before any decision is changed.
    let (mut reductions, operators) = (Vec::new(), operator_tokens(automaton, lookaheads));
    for (id, state) in automaton.places.entries() {
        for (move_index, edge) in state.edges.iter().enumerate() {
            if let Step::Reduce { production, next } = edge.step
                && let Some(binding) = grammar.productions[production].binding
                && let Some(level) = binding.unchained()
                && let operand = Symbol::Rule(binding.operand)
                && let Some(next) =
                    up_to_operand(automaton, &lookaheads.exits, next, operand).arrival
            {
                let edges = &automaton.places[next].edges;
                let is_chain = |index: usize| edges[index].level == Some(level);
                let chains = |decision: &Decision| decision.moves().into_iter().any(is_chain);
                let operators = operators.get(&(operand, level)).cloned().unwrap_or_default();
                // With `Effort::has_ceilings`, the later state has no edge for the chained operator. It
                // would return, and a caller would take the operator, so that token must fail here.
                let stranded = operators.without(&lookaheads.of_state(next));
                let reduce =
                    unless_chained(move_index, &decisions[next], (&operators, &stranded), &chains);
                reductions.push((id, move_index, reduce));
            }
        }
    }
    for (id, move_index, reduce) in reductions {
        decisions[id].replace_moves(&|index| (index == move_index).then(|| reduce.clone()));
    }
    for (id, state) in automaton.places.entries() {
        let barred = barred(grammar, state).without(&lookaheads.of_state(id));
        if !barred.is_empty() {
            let decision = std::mem::replace(&mut decisions[id], Decision::Fail);
            decisions[id] = Decision::peek(0, vec![(barred, Decision::Fail)], decision);
        }
        if automaton.has_climbing_rule(state) {
            climb(state, &mut decisions[id]);
        }
    }
    decisions
}

/// The tokens that the items of a state leave to a longer operator, as `e "is" • e` leaves `"not"` to
/// `e "is" "not" e`. A top-down function reads the longer one in other states, so here they must fail.
fn barred(grammar: &Grammar, state: &Place) -> TokenSet {
    let mut barred = TokenSet::new();
    for item in &state.items {
        let production = &grammar.productions[item.production];
        if item.dot == production.symbols.len() {
            barred.add_all(&production.unfinished_before);
        } else if Some(item.dot) == production.last_position() {
            barred.add_all(&production.leaves);
        }
    }
    barred
}

/// The tokens that begin the operators of each level after each operand.
fn operator_tokens(
    automaton: &Automaton,
    lookaheads: &Lookaheads,
) -> Map<(Symbol, Level), TokenSet> {
    let mut tokens: Map<(Symbol, Level), TokenSet> = Map::new();
    for (id, state) in automaton.places.entries() {
        for (edge, next) in state.edges.iter().zip(&lookaheads.edges[id]) {
            if let (StateKind::Have(operand), Some(level)) = (state.kind, edge.level) {
                tokens.entry((operand, level)).or_default().add_all(next);
            }
        }
    }
    tokens
}

/// Makes a reduction, unless the `next` decision would then make a move that `chains`. The token alone
/// does not tell: the last `>` of `< a < b >` is a closing bracket, which `next` may see by a peek.
fn unless_chained(
    move_index: usize,
    next: &Decision,
    (operators, stranded): (&TokenSet, &TokenSet),
    chains: &dyn Fn(&Decision) -> bool,
) -> Decision {
    let verdict = |token| match stranded.contains(token) {
        true => Decision::Fail,
        false => foresee(next.knowing_first(token), move_index, chains),
    };
    let verdicts = operators.iter().map(|token| (token, verdict(token)));
    Decision::peek(0, Decision::gather(verdicts.collect_vec()), Decision::Take(move_index))
}

/// Copies the peeks of `next`, with a failure at each leaf that chains and the reduction at the others.
/// A guard is not tested ahead of the operator's action, so a chain behind one is taken as certain.
fn foresee(next: &Decision, move_index: usize, chains: &dyn Fn(&Decision) -> bool) -> Decision {
    match next {
        Decision::Peek { depth, arms, otherwise } => {
            let (otherwise, mut others) = (foresee(otherwise, move_index, chains), Vec::new());
            for (tokens, arm) in arms {
                others.push((tokens.clone(), foresee(arm, move_index, chains)));
            }
            others.retain(|(_, arm)| *arm != otherwise);
            Decision::peek(*depth, others, otherwise)
        }
        _ if chains(next) => Decision::Fail,
        _ => Decision::Take(move_index),
    }
}

/// Makes each move that takes an operator depend on the function's minimum precedence.
fn climb(state: &Place, decision: &mut Decision) {
    let returns = state.edges.iter().position(|edge| matches!(edge.step, Step::Return { .. }));
    let Some(returns) = returns else { return };
    let climb_to = |level: Level, then: Decision, otherwise: Decision| Decision::Climb {
        level,
        then: Box::new(then),
        otherwise: Box::new(otherwise),
    };
    let unless_refused = |move_index: usize, otherwise: &Decision| {
        state.edges[move_index]
            .level
            .map(|level| climb_to(level, Decision::Take(move_index), otherwise.clone()))
    };
    match decision {
        Decision::Take(_) => decision
            .replace_moves(&|move_index| unless_refused(move_index, &Decision::Take(returns))),
        // An operator below the minimum drops out of the prediction, and is left to the caller. If
        // returning is no candidate yet, it becomes the last one for just that case.
        Decision::Predict(_) => {
            let moves = decision.moves();
            let loosest =
                moves.iter().filter_map(|&move_index| state.edges[move_index].level).least();
            decision.replace_moves(&|move_index| unless_refused(move_index, &Decision::Fail));
            if let (Decision::Predict(arms), Some(level), false) =
                (decision, loosest, moves.contains(&returns))
            {
                arms.push(climb_to(level, Decision::Fail, Decision::Take(returns)));
            }
        }
        _ => decision.arms_mut().into_iter().for_each(|arm| climb(state, arm)),
    }
}
