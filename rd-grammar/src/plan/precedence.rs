//! What the `precedence` table adds to the decisions: floors, and no chain of `nonassoc` operators.

use super::lookahead::{Exit, Lookaheads};
use super::{Decision, FunctionId, StateId, StateKind, Step};
use crate::grammar::{Grammar, Level, Symbol, TokenSet};
use crate::transform::{Automaton, Place};
use crate::util::{BitSet, CollectVec, IdVec, Map};

type Exits = IdVec<FunctionId, Vec<Vec<Exit>>>;

/// What can come after an operand whose floor settles every operator: all but the operators that
/// finishing its production leads to. Those it has taken itself, or is told by the floor to leave.
#[derive(Default)]
pub(super) struct AfterOperand {
    /// The edges, each with its place.
    pub edges: Vec<(StateId, usize)>,
    /// The exits that lead to no place.
    pub ends: Vec<Exit>,
    /// The first place at which the finished operator is itself an operand.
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
                if let Exit::To { place, operand: true } = *exit {
                    all.entry(place)
                        .or_insert_with(|| up_to_operand(automaton, all_exits, place, operand));
                }
            }
        }
    }
    all
}

/// Follows the steps from `start` that finish something, until `operand` is in hand.
fn up_to_operand(
    automaton: &Automaton,
    exits: &Exits,
    start: StateId,
    operand: Symbol,
) -> AfterOperand {
    let (mut after, mut seen, mut pending) =
        (AfterOperand::default(), BitSet::of(start), vec![start]);
    while let Some(id) = pending.pop() {
        let place = &automaton.places[id];
        let has_arrived = place.kind == StateKind::Have(operand);
        after.arrival = after.arrival.or(has_arrived.then_some(id));
        for (at, edge) in place.edges.iter().enumerate() {
            let mut go_to = |next: StateId| pending.extend(seen.insert(next).then_some(next));
            match edge.step {
                _ if has_arrived => after.edges.extend(edge.level.is_none().then_some((id, at))),
                Step::Reduce { next, .. } | Step::Check { next, .. } => go_to(next),
                Step::Return { goal } => {
                    for &exit in &exits[place.function][goal] {
                        match exit {
                            Exit::To { place, .. } => go_to(place),
                            end => after.ends.push(end),
                        }
                    }
                }
                Step::Match { .. } | Step::Call(_) => after.edges.push((id, at)),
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
    // These look into other decisions, so all are made before any of those changes.
    let (mut reductions, operators) = (Vec::new(), operator_tokens(automaton, lookaheads));
    for (id, place) in automaton.places.entries() {
        for (at, edge) in place.edges.iter().enumerate() {
            if let Step::Reduce { production, next } = edge.step
                && let Some(binding) = grammar.productions[production].binding
                && let Some(level) = binding.unchained()
                && let operand = Symbol::Rule(binding.operand)
                && let Some(next) =
                    up_to_operand(automaton, &lookaheads.exits, next, operand).arrival
            {
                let edges = &automaton.places[next].edges;
                let is_chain = |it: usize| edges[it].level == Some(level);
                let chains = |it: &Decision| it.moves().into_iter().any(is_chain);
                let operators = operators.get(&(operand, level)).cloned().unwrap_or_default();
                // Under a ceiling, the place has no edge for them, and would leave them to a caller.
                let stranded = operators.without(&lookaheads.of_place(next));
                let reduce = unless_chained(at, &decisions[next], (&operators, &stranded), &chains);
                reductions.push((id, at, reduce));
            }
        }
    }
    for (id, at, reduce) in reductions {
        decisions[id].replace_moves(&|it| (it == at).then(|| reduce.clone()));
    }
    for (id, place) in automaton.places.entries() {
        let barred = barred(grammar, place).without(&lookaheads.of_place(id));
        if !barred.is_empty() {
            let decision = std::mem::replace(&mut decisions[id], Decision::Fail);
            decisions[id] = Decision::peek(0, vec![(barred, Decision::Fail)], decision);
        }
        if automaton.has_climbing_rule(place) {
            climb(place, &mut decisions[id]);
        }
    }
    decisions
}

/// The tokens that the items of a place leave to a longer operator. A top-down function reads that
/// one on another way, so here they must fail.
fn barred(grammar: &Grammar, place: &Place) -> TokenSet {
    let mut barred = TokenSet::new();
    for item in &place.items {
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
    for (id, place) in automaton.places.entries() {
        for (edge, next) in place.edges.iter().zip(&lookaheads.edges[id]) {
            if let (StateKind::Have(operand), Some(level)) = (place.kind, edge.level) {
                tokens.entry((operand, level)).or_default().add_all(next);
            }
        }
    }
    tokens
}

/// Makes the move `at`, unless the `next` decision would then make one that `chains`. The same
/// token may also end the expression, as `>` does in `< a < b >`.
fn unless_chained(
    at: usize,
    next: &Decision,
    (operators, stranded): (&TokenSet, &TokenSet),
    chains: &dyn Fn(&Decision) -> bool,
) -> Decision {
    let verdict = |token| match stranded.contains(token) {
        true => Decision::Fail,
        false => foresee(next.knowing_first(token), at, chains),
    };
    let verdicts = operators.iter().map(|token| (token, verdict(token)));
    Decision::peek(0, Decision::gather(verdicts.collect_vec()), Decision::Take(at))
}

/// A guard is not tested ahead of the operator's action, so a chain behind one is taken as certain.
fn foresee(next: &Decision, at: usize, chains: &dyn Fn(&Decision) -> bool) -> Decision {
    match next {
        Decision::Peek { depth, arms, otherwise } => {
            let (otherwise, mut others) = (foresee(otherwise, at, chains), Vec::new());
            for (tokens, arm) in arms {
                others.push((tokens.clone(), foresee(arm, at, chains)));
            }
            others.retain(|arm| arm.1 != otherwise);
            Decision::peek(*depth, others, otherwise)
        }
        _ if chains(next) => Decision::Fail,
        _ => Decision::Take(at),
    }
}

/// Makes each operator wait for the floor.
fn climb(place: &Place, decision: &mut Decision) {
    let returns = place.edges.iter().position(|edge| matches!(edge.step, Step::Return { .. }));
    let Some(returns) = returns else { return };
    let climb_to = |level: Level, then: Decision, otherwise: Decision| Decision::Climb {
        level,
        then: Box::new(then),
        otherwise: Box::new(otherwise),
    };
    let unless_refused = |at: usize, otherwise: &Decision| {
        place.edges[at].level.map(|level| climb_to(level, Decision::Take(at), otherwise.clone()))
    };
    match decision {
        Decision::Take(_) => {
            decision.replace_moves(&|at| unless_refused(at, &Decision::Take(returns)))
        }
        // An operator that the floor refuses is no candidate here. It is left to the caller, which
        // comes last, as stopping does.
        Decision::Predict(_) => {
            let moves = decision.moves();
            let loosest = moves.iter().filter_map(|&at| place.edges[at].level).min();
            decision.replace_moves(&|at| unless_refused(at, &Decision::Fail));
            if let (Decision::Predict(arms), Some(level), false) =
                (decision, loosest, moves.contains(&returns))
            {
                arms.push(climb_to(level, Decision::Fail, Decision::Take(returns)));
            }
        }
        _ => decision.arms_mut().into_iter().for_each(|arm| climb(place, arm)),
    }
}
