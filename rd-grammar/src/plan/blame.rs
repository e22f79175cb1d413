//! Finds the alternatives of `#[backtrack]` or `#[ordered]` rules that an open choice is between.

use super::lookahead::Exit;
use super::round::Round;
use super::{Conflict, StateId, StateKind, Step};
use crate::grammar::{
    Alternative, AlternativeId, Build, Grammar, NodeId, ProductionId, RuleId, Symbol,
};
use crate::transform::Colliding;
use crate::util::{BitSet, CollectVec, Set};

/// Says whether a rule, where it stands in a written one, has the annotation in question.
pub(super) type IsMarked<'a> = &'a dyn Fn(RuleId, NodeId) -> bool;

pub(super) fn colliding_alternatives(
    round: &Round,
    conflict: &Conflict,
    is_marked: IsMarked<'_>,
) -> Colliding {
    let served = conflict.moves.iter().map(|&at| alternatives_served(round, conflict.state, at));
    let served: Vec<Colliding> = served.collect_vec();
    let mut colliding = Colliding::new();
    // Under recursion one alternative can serve both moves, at different depths.
    for shared_too in [false, true] {
        for (index, ours) in served.iter().enumerate() {
            for theirs in served[..index].iter().chain(&served[index + 1..]) {
                for &own in ours.iter().filter(|it| shared_too || !theirs.contains(it)) {
                    if is_marked(round.grammar.alternatives[own.0].rule, own.1) {
                        colliding.extend(with_rivals(&round.grammar, own, theirs));
                    }
                }
            }
        }
        if !colliding.is_empty() {
            break;
        }
    }
    colliding
}

/// An alternative and those of `others` in its rule, if there is a choice.
fn with_rivals(grammar: &Grammar, own: (AlternativeId, NodeId), others: &Colliding) -> Colliding {
    let Alternative { rule, ref symbols, .. } = grammar.alternatives[own.0];
    let is_rival =
        |it: &(AlternativeId, NodeId)| grammar.alternatives[it.0].rule == rule && it.1 == own.1;
    let rivals: Colliding = others.iter().copied().filter(is_rival).chain([own]).collect();
    // A loop's rival is to stop.
    let is_loop = symbols.first() == Some(&Symbol::Rule(rule));
    if is_loop || rivals.len() > 1 { rivals } else { Colliding::new() }
}

/// The alternatives that stay possible if a move is made: those that it advances, and those
/// that began where they did, in this function or in the callers that merged it.
fn alternatives_served(round: &Round, place: StateId, at: usize) -> Colliding {
    let Round { automaton, grammar, lookaheads, .. } = round;
    let items_at =
        |place: StateId| automaton.places[place].items.iter().map(|item| item.production);
    let function = automaton.places[place].function;
    let step = &automaton.places[place].edges[at].step;
    let direct: Vec<ProductionId> = match step {
        Step::Reduce { production, .. } => vec![*production],
        _ => step.successors().iter().flat_map(|&next| items_at(next)).collect_vec(),
    };
    // A goal that the move takes whole is the item of no production here.
    let finished: Vec<StateKind> = match step {
        Step::Return { .. } => vec![automaton.places[place].kind],
        _ => step.successors().iter().map(|&next| automaton.places[next].kind).collect_vec(),
    };
    let (mut served, mut seen) = (Colliding::new(), Set::new());
    let mut pending = vec![(function, direct, finished)];
    while let Some((function, mut productions, finished)) = pending.pop() {
        let rule_of = |&id: &ProductionId| grammar.productions[id].rule;
        let mut above = automaton.closures[function]
            .ancestors(grammar, productions.iter().map(rule_of).collect_vec());
        above.retain(|&id| !grammar.productions[id].is_left_recursive());
        productions.extend(above);
        let rules: BitSet<RuleId> = productions.iter().map(rule_of).collect();
        for production in productions.iter().map(|&id| &grammar.productions[id]) {
            let holder = automaton.closures[function].owners[&production.rule];
            let alternatives = production.build.iter().flat_map(Build::alternatives);
            served.extend(
                alternatives.map(|it| (it, grammar.alternatives[it].node.unwrap_or(holder))),
            );
        }
        let goals = &automaton.functions[function].goals;
        for (index, goal) in goals.iter().enumerate() {
            let is_served = finished.contains(&StateKind::Have(*goal))
                || goal.rule().is_some_and(|it| rules.contains(it));
            let is_tail = goal.rule().is_some_and(|it| automaton.tails.contains_key(&it));
            if is_served && (goals.len() > 1 || is_tail) && seen.insert((function, index)) {
                for exit in &lookaheads.exits[function][index] {
                    if let Exit::To { place, .. } = *exit {
                        pending.push((
                            automaton.places[place].function,
                            items_at(place).collect_vec(),
                            Vec::new(),
                        ));
                    }
                }
            }
        }
    }
    served
}
