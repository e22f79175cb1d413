//! Finds the alternatives of `#[backtrack]` or `#[ordered]` rules that an open choice is between.
//!
//! ```text
//! #[backtrack] s ::= a "x" | b "y";        a ::= a "a" | "a";        b ::= b "a" | "a";
//! ```
//!
//! The conflict is between reducing `a ::= "a"` and `b ::= "a"`, and neither rule is marked. But the
//! first move *serves* `s ::= a "x"`, which stays possible if it is made, and the second serves
//! `s ::= b "y"`. Those are two alternatives of one marked rule, so the conflict is blamed on them.

use rd_bnf::grammar::{
    Alternative, AlternativeId, Build, Grammar, NodeId, ProductionId, RuleId, Symbol,
};
use rd_bnf::util::{BitSet, CollectVec, Concat, PushAll, Set};

use super::lookahead::Exit;
use super::round::Round;
use super::{Conflict, StateId, StateKind, Step};
use crate::transform::Colliding;

/// Says whether a rule has the annotation in question. A helper is shared, so the written rule in
/// which it is used is given too.
pub(super) type IsMarked<'a> = &'a dyn Fn(RuleId, NodeId) -> bool;

pub(super) fn colliding_alternatives(
    round: &Round,
    conflict: &Conflict,
    is_marked: IsMarked<'_>,
) -> Colliding {
    let served = conflict
        .moves
        .iter()
        .map(|&move_index| alternatives_served(round, conflict.state, move_index));
    let served: Vec<Colliding> = served.collect_vec();
    let mut colliding = Colliding::new();
    // An alternative that serves both moves does not explain the choice, and is blamed only if no other
    // is. It can still be the cause under recursion, where it serves them at different depths.
    for shared_too in [false, true] {
        for (index, ours) in served.iter().enumerate() {
            for theirs in served[..index].iter().followed_by(&served[index + 1..]) {
                for &own in
                    ours.iter().filter(|alternative| shared_too || !theirs.contains(alternative))
                {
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

/// `own` and those of `others` that are alternatives of the same rule. Nothing, if it has no rival.
fn with_rivals(grammar: &Grammar, own: (AlternativeId, NodeId), others: &Colliding) -> Colliding {
    let Alternative { rule, ref symbols, .. } = grammar.alternatives[own.0];
    let is_rival = |other: &(AlternativeId, NodeId)| {
        grammar.alternatives[other.0].rule == rule && other.1 == own.1
    };
    let rivals: Colliding = others.iter().copied().filter(is_rival).followed_by([own]).collect();
    // A left-recursive alternative always has one: to stop.
    let is_loop = symbols.first() == Some(&Symbol::Rule(rule));
    if is_loop || rivals.len() > 1 { rivals } else { Colliding::new() }
}

/// The alternatives that stay possible if a move is made: those that it advances, and those
/// that began where they did, in this function or in the callers that merged it.
fn alternatives_served(round: &Round, state: StateId, move_index: usize) -> Colliding {
    let Round { automaton, grammar, lookaheads, .. } = round;
    let items_at =
        |state: StateId| automaton.places[state].items.iter().map(|item| item.production);
    let function = automaton.places[state].function;
    let step = &automaton.places[state].edges[move_index].step;
    let direct: Vec<ProductionId> = match step {
        Step::Reduce { production, .. } => vec![*production],
        _ => step.successors().iter().concat_map(|&next| items_at(next)).collect_vec(),
    };
    // A merged function can have a token as a goal. No production here holds it, but the callers' do.
    let finished: Vec<StateKind> = match step {
        Step::Return { .. } => vec![automaton.places[state].kind],
        _ => step.successors().iter().map(|&next| automaton.places[next].kind).collect_vec(),
    };
    let (mut served, mut seen) = (Colliding::new(), Set::new());
    let mut pending = vec![(function, direct, finished)];
    while let Some((function, mut productions, finished)) = pending.pop() {
        let rule_of = |&id: &ProductionId| grammar.productions[id].rule;
        let mut above = automaton.closures[function]
            .ancestors(grammar, productions.iter().map(rule_of).collect_vec());
        above.retain(|&id| !grammar.productions[id].is_left_recursive());
        productions.push_all(above);
        let rules: BitSet<RuleId> = productions.iter().map(rule_of).collect();
        for production in productions.iter().map(|&id| &grammar.productions[id]) {
            let holder = automaton.closures[function].owners[&production.rule];
            let alternatives = production.build.iter().concat_map(Build::alternatives);
            served.extend(alternatives.map(|alternative| {
                (alternative, grammar.alternatives[alternative].node.unwrap_or(holder))
            }));
        }
        let goals = &automaton.functions[function].goals;
        for (index, goal) in goals.iter().enumerate() {
            let is_served = finished.contains(&StateKind::Have(*goal))
                || goal.rule().is_some_and(|rule| rules.contains(rule));
            let is_tail = goal.rule().is_some_and(|rule| automaton.tails.contains_key(&rule));
            if is_served && (goals.len() > 1 || is_tail) && seen.insert((function, index)) {
                for exit in &lookaheads.exits[function][index] {
                    if let Exit::To { state, .. } = *exit {
                        pending.push((
                            automaton.places[state].function,
                            items_at(state).collect_vec(),
                            Vec::new(),
                        ));
                    }
                }
            }
        }
    }
    served
}
