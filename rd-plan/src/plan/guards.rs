//! Says which guards take part in the decision of one state, and in what order.
//!
//! ```text
//! line ::= stat ";" | NAME "=" "?";
//! stat ::= &(NAME "=") assignment | call;
//! ```
//!
//! The guard opens an alternative of `stat`. In a choice of `stat` it *commits*: if it holds,
//! `assignment` is taken. But on `NAME`, `line` has to choose as well, and the guard holds for
//! `a = ?` too. Committing there would lose that sentence, so in the choices of other rules a guard
//! only *breaks ties*: its move wins if both can finish the input.
//!
//! `#[backtrack]` adds guards of its own, called *attempts*. They order the alternatives of their rule,
//! and have no say between that rule and others.

use rd_bnf::grammar::{Grammar, GuardId, Priority, RuleId, RuleKind, Symbol, TokenId};
use rd_bnf::util::{BitSet, CollectVec, Concat, Order, PushAll};

use super::lookahead::{Exit, Lookaheads};
use super::{Decision, Item, StateKind, Step};
use crate::transform::{Automaton, Place};

pub(super) struct Guarding<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub lookaheads: &'a Lookaheads,
    pub state: &'a Place,
}

impl Guarding<'_> {
    /// The guards that the decision tests for a move on `token`. They are the written ones with a
    /// priority, even inside a callee, and the attempt at another turn of a loop, whose rival is to
    /// stop. Other attempts are left to [`in_order`](Self::in_order).
    pub fn deciding(&self, move_index: usize, token: TokenId) -> Vec<GuardId> {
        let is_loop = self.attempt(move_index).is_some() && self.state.kind != StateKind::Start;
        let mut guards = self.before(move_index, token);
        guards.retain(|&guard| is_loop || self.grammar.guards[guard].priority != Priority::None);
        guards
    }

    /// Whether a guard that holds wins here only if both readings succeed.
    pub fn only_breaks_ties(&self, guard: GuardId) -> bool {
        match self.grammar.guards[guard].priority {
            Priority::Commits => !self.is_own(guard),
            priority => priority == Priority::BreaksTies,
        }
    }

    /// Whether a guard stands in the rule that this state is parsing, or in one of its groups. One in a
    /// callee does not count, even if the callee is the same rule.
    fn is_own(&self, guard: GuardId) -> bool {
        let (grammar, function) = (self.grammar, &self.automaton.functions[self.state.function]);
        // Here several written alternatives are factored together. A guard further on in one of them
        // was not written to choose between them.
        let alternative = |item: &Item| grammar.productions[item.production].alternative();
        let written = self.state.items.iter().filter_map(alternative);
        if written
            .filter(|&alternative| grammar.alternatives[alternative].node.is_some())
            .collect::<BitSet<_>>()
            .len()
            > 1
        {
            return false;
        }
        let is_part =
            |rule: &RuleId| matches!(grammar.rules[*rule].kind, RuleKind::Helper | RuleKind::Tail);
        let rests = self
            .state
            .items
            .iter()
            .map(|item| &grammar.productions[item.production].symbols[item.dot..]);
        let mut pending = rests.flatten().copied().collect_vec();
        let mut seen: BitSet<RuleId> = BitSet::new();
        let goals = function.goals.iter().filter(|_| self.state.kind == StateKind::Start);
        // A merged function chooses between its goals for its caller, so a written goal is a callee.
        let is_alone = function.goals.len() == 1;
        for rule in goals.filter_map(|goal| goal.rule()).filter(|rule| is_alone || is_part(rule)) {
            pending.push_all(
                grammar.productions_of(rule).concat_map(|production| &production.symbols).copied(),
            );
        }
        while let Some(symbol) = pending.pop() {
            if symbol == Symbol::Guard(guard) {
                return grammar.guards[guard].owner == function.owner;
            }
            let part = symbol.rule().filter(|rule| is_part(rule) && seen.insert(*rule));
            pending.push_all(
                part.into_iter()
                    .concat_map(|rule| grammar.productions_of(rule))
                    .concat_map(|production| &production.symbols)
                    .copied(),
            );
        }
        false
    }

    /// Whether a move can come to a guard before it takes a token, be it after endings and returns.
    pub fn may_come_to(&self, move_index: usize, guard: GuardId) -> bool {
        let Lookaheads { analysis, exits, .. } = self.lookaheads;
        let (mut pending, mut seen) =
            (vec![(self.state, &self.state.edges[move_index])], BitSet::new());
        while let Some((state, edge)) = pending.pop() {
            if edge.begins.contains(analysis.guard_token(guard)) {
                return true;
            }
            let onward = match &edge.step {
                Step::Match { .. } => Vec::new(),
                Step::Reduce { next, .. } | Step::Check { next, .. } => vec![*next],
                Step::Call(call) => {
                    let goals =
                        self.automaton.functions[call.function].goals.iter().zip(&call.next);
                    goals
                        .filter(|&(&goal, _)| analysis.is_nullable(goal))
                        .map(|(_, &next)| next)
                        .collect_vec()
                }
                Step::Return { goal } => {
                    let caller = |exit: &Exit| {
                        if let Exit::To { state, .. } = *exit { Some(state) } else { None }
                    };
                    exits[state.function][*goal].iter().filter_map(caller).collect_vec()
                }
            };
            for next in onward.into_iter().filter(|&next| seen.insert(next)) {
                let next = &self.automaton.places[next];
                pending.push_all(next.edges.iter().map(|edge| (next, edge)));
            }
        }
        false
    }

    /// Whether a move can reach `token` without a deciding guard.
    pub fn is_open(&self, move_index: usize, token: TokenId) -> bool {
        let (edge, deciding) =
            (&self.state.edges[move_index], self.deciding(move_index, token).len());
        let Step::Call(call) = &edge.step else { return deciding == 0 };
        let mut goals = self.automaton.functions[call.function].goals.iter().zip(&call.next);
        deciding == 0
            || deciding < self.before(move_index, token).len()
            || edge.begins.contains(token)
            || goals.any(|(&goal, &next)| {
                self.lookaheads.analysis.is_nullable(goal)
                    && self.lookaheads.of_state(next).contains(token)
            })
    }

    /// The first of `moves` that is an attempt at the same rule as move `at`, or else `at`.
    /// Towards all other moves, the attempts of one rule count as one.
    pub fn leader(&self, move_index: usize, moves: &[usize]) -> usize {
        let rule_of = |move_index: usize| self.attempt(move_index).map(|(_, rule)| rule);
        let is_sibling =
            |&other: &usize| rule_of(move_index).is_some() && rule_of(other) == rule_of(move_index);
        moves.iter().copied().find(is_sibling).unwrap_or(move_index)
    }

    /// Tries in written order those of `moves` that `leader` stands for.
    pub fn in_order(&self, leader: usize, moves: &[usize]) -> Decision {
        let led = moves.iter().filter(|&&move_index| self.leader(move_index, moves) == leader);
        let mut attempts: Vec<(GuardId, usize)> = led
            .filter_map(|&move_index| Some((self.attempt(move_index)?.0, move_index)))
            .collect_vec();
        let mut order: Vec<GuardId> = attempts.iter().map(|&(guard, _)| guard).collect_vec();
        self.sort(&mut order);
        attempts.order_by_key(|(guard, _)| order.iter().position(|other| other == guard));
        let last = Decision::Take(attempts.pop().map_or(leader, |(_, move_index)| move_index));
        attempts.into_iter().rfold(last, |otherwise, (guard, move_index)| Decision::Guard {
            guard,
            then: Box::new(Decision::Take(move_index)),
            otherwise: Box::new(otherwise),
        })
    }

    /// Puts guards in the order in which they are tested. The guards that open a rule's alternatives
    /// come first, as written, and then those inside the rules that its other alternatives begin with.
    pub fn sort(&self, guards: &mut Vec<GuardId>) {
        guards.order();
        guards.dedup();
        if guards.len() < 2 {
            return;
        }
        let state = self.state;
        let productions = &self.grammar.productions;
        let mut roots: Vec<Symbol> = match state.kind {
            StateKind::Start => self.automaton.functions[state.function].goals.clone(),
            _ => state
                .items
                .iter()
                .filter_map(|item| productions[item.production].symbols.get(item.dot))
                .copied()
                .collect_vec(),
        };
        let (mut order, mut seen, mut pending) = (Vec::new(), BitSet::new(), Vec::new());
        loop {
            roots.order_by_key(|symbol| !matches!(symbol, Symbol::Guard(_)));
            pending.push_all(roots.drain(..).rev());
            match pending.pop() {
                Some(Symbol::Guard(guard)) => order.push(guard),
                Some(Symbol::Rule(rule)) if seen.insert(rule) => {
                    roots.push_all(
                        self.grammar
                            .productions_of(rule)
                            .filter_map(|production| production.symbols.first().copied()),
                    );
                }
                Some(_) => {}
                None => break,
            }
        }
        guards.order_by_key(|guard| {
            order.iter().position(|other| other == guard).unwrap_or(usize::MAX)
        });
    }

    /// The guards that a move can begin with, and that `token` can follow.
    fn before(&self, move_index: usize, token: TokenId) -> Vec<GuardId> {
        let mut guards = self.lookaheads.guards_in(&self.state.edges[move_index].begins);
        guards.retain(|&guard| self.lookaheads.after_guard[guard].contains(token));
        guards
    }

    /// The guard from `#[backtrack]` that a move checks, and the rule that it is in.
    fn attempt(&self, move_index: usize) -> Option<(GuardId, RuleId)> {
        let Step::Check { guard, next } = self.state.edges[move_index].step else { return None };
        let production = self.automaton.places[next].items.first()?.production;
        let rule = self.grammar.productions[production].rule;
        (!self.grammar.guards[guard].is_written()).then_some((guard, rule))
    }
}
