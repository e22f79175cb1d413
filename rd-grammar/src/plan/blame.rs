//! Finds the alternatives of `#[backtrack]` rules that an open choice is between.

use std::collections::BTreeSet;

use super::lookahead::Exit;
use super::round::Round;
use super::{StateId, StateKind, Step};
use crate::grammar::{AlternativeId, Build, NodeId, ProductionId, RuleId, Symbol};
use crate::transform::Colliding;
use crate::util::BitSet;

pub(super) fn colliding_alternatives(round: &Round) -> Colliding {
    let grammar = &round.grammar;
    let mut colliding = Colliding::new();
    if !grammar.rules.iter().any(|rule| rule.backtrack) {
        return colliding;
    }
    let rule_of = |id: AlternativeId| grammar.alternatives[id].rule;
    for choice in &round.decisions.open {
        let conflict = &choice.conflict;
        let served: Vec<Colliding> = conflict
            .moves
            .iter()
            .map(|&at| alternatives_served(round, conflict.state, at))
            .collect();
        for (index, ours) in served.iter().enumerate() {
            for theirs in served[..index].iter().chain(&served[index + 1..]) {
                let own_only = ours.difference(theirs);
                for &(own, owner) in own_only.filter(|it| grammar.rules[rule_of(it.0)].backtrack) {
                    let is_rival = |it: &&(AlternativeId, NodeId)| {
                        rule_of(it.0) == rule_of(own) && it.1 == owner
                    };
                    let rivals: Colliding = theirs.iter().filter(is_rival).copied().collect();
                    let is_loop = grammar.alternatives[own].symbols.first()
                        == Some(&Symbol::Rule(rule_of(own)));
                    // A loop's rival is to stop.
                    if is_loop || !rivals.is_empty() {
                        colliding.insert((own, owner));
                        colliding.extend(rivals);
                    }
                }
            }
        }
    }
    colliding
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
        _ => step.successors().iter().flat_map(|&next| items_at(next)).collect(),
    };
    // A goal that the move takes whole is the item of no production here.
    let finished: Vec<StateKind> = match step {
        Step::Return { .. } => vec![automaton.places[place].kind],
        _ => step.successors().iter().map(|&next| automaton.places[next].kind).collect(),
    };
    let (mut served, mut seen) = (Colliding::new(), BTreeSet::new());
    let mut pending = vec![(function, direct, finished)];
    while let Some((function, mut productions, finished)) = pending.pop() {
        let rule_of = |&id: &ProductionId| grammar.productions[id].rule;
        let mut above = automaton.closures[function]
            .ancestors(grammar, productions.iter().map(rule_of).collect());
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
                            items_at(place).collect(),
                            Vec::new(),
                        ));
                    }
                }
            }
        }
    }
    served
}
