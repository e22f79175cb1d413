//! Which guards take part in the decision of one place, and in what order.

use super::lookahead::Lookaheads;
use super::{Decision, Item, StateKind, Step};
use crate::grammar::{Grammar, GuardId, Priority, RuleId, RuleKind, Symbol, TokenId};
use crate::transform::{Automaton, Place};
use crate::util::{BitSet, CollectVec, Order};

pub(super) struct Guarding<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub lookaheads: &'a Lookaheads,
    pub place: &'a Place,
}

impl Guarding<'_> {
    /// The guards before `token` that, if they hold, put a move ahead of all others: those with a
    /// priority, however deep, and the attempt at going round a loop here.
    pub fn deciding(&self, at: usize, token: TokenId) -> Vec<GuardId> {
        let is_loop = self.attempt(at).is_some() && self.place.kind != StateKind::Start;
        let mut guards = self.before(at, token);
        guards.retain(|&guard| is_loop || self.grammar.guards[guard].priority != Priority::None);
        guards
    }

    /// Whether a guard wins here only if both readings succeed. Its author knew nothing of the
    /// choices of other rules, so it does not commit them.
    pub fn only_breaks_ties(&self, guard: GuardId) -> bool {
        match self.grammar.guards[guard].priority {
            Priority::Commits => !self.is_own(guard),
            priority => priority == Priority::BreaksTies,
        }
    }

    /// Whether a guard stands in the use of a rule that this place is in, and not in a callee, be that
    /// the same rule.
    fn is_own(&self, guard: GuardId) -> bool {
        let (grammar, function) = (self.grammar, &self.automaton.functions[self.place.function]);
        // A guard in a group knows nothing of the other alternatives of its rule.
        let alternative = |it: &Item| grammar.productions[it.production].alternative();
        let written = self.place.items.iter().filter_map(alternative);
        if written
            .filter(|&it| grammar.alternatives[it].node.is_some())
            .collect::<BitSet<_>>()
            .len()
            > 1
        {
            return false;
        }
        let is_part =
            |rule: &RuleId| matches!(grammar.rules[*rule].kind, RuleKind::Helper | RuleKind::Tail);
        let rests =
            self.place.items.iter().map(|it| &grammar.productions[it.production].symbols[it.dot..]);
        let mut pending = rests.flatten().copied().collect_vec();
        let mut seen: BitSet<RuleId> = BitSet::new();
        let goals = function.goals.iter().filter(|_| self.place.kind == StateKind::Start);
        // Beside another goal, a written rule is a callee.
        let is_alone = function.goals.len() == 1;
        for rule in goals.filter_map(|goal| goal.rule()).filter(|it| is_alone || is_part(it)) {
            pending.extend(grammar.productions_of(rule).flat_map(|it| &it.symbols));
        }
        while let Some(symbol) = pending.pop() {
            if symbol == Symbol::Guard(guard) {
                return grammar.guards[guard].owner == function.owner;
            }
            let part = symbol.rule().filter(|it| is_part(it) && seen.insert(*it));
            pending.extend(
                part.into_iter()
                    .flat_map(|it| grammar.productions_of(it))
                    .flat_map(|it| &it.symbols),
            );
        }
        false
    }

    /// Whether a move can reach `token` without a deciding guard.
    pub fn is_open(&self, at: usize, token: TokenId) -> bool {
        let (edge, deciding) = (&self.place.edges[at], self.deciding(at, token).len());
        let Step::Call(call) = &edge.step else { return deciding == 0 };
        let mut goals = self.automaton.functions[call.function].goals.iter().zip(&call.next);
        deciding == 0
            || deciding < self.before(at, token).len()
            || edge.begins.contains(token)
            || goals.any(|(&goal, &next)| {
                self.lookaheads.analysis.is_nullable(goal)
                    && self.lookaheads.of_place(next).contains(token)
            })
    }

    /// The first of `moves` that is an attempt at the same rule as move `at`, or else `at`.
    /// Towards all other moves, the attempts of one rule count as one.
    pub fn leader(&self, at: usize, moves: &[usize]) -> usize {
        let rule_of = |at: usize| self.attempt(at).map(|(_, rule)| rule);
        let is_sibling = |&other: &usize| rule_of(at).is_some() && rule_of(other) == rule_of(at);
        moves.iter().copied().find(is_sibling).unwrap_or(at)
    }

    /// Tries in written order those of `moves` that `leader` stands for.
    pub fn in_order(&self, leader: usize, moves: &[usize]) -> Decision {
        let led = moves.iter().filter(|&&at| self.leader(at, moves) == leader);
        let mut attempts: Vec<(GuardId, usize)> =
            led.filter_map(|&at| Some((self.attempt(at)?.0, at))).collect_vec();
        let mut order: Vec<GuardId> = attempts.iter().map(|it| it.0).collect_vec();
        self.sort(&mut order);
        attempts.order_by_key(|(guard, _)| order.iter().position(|it| it == guard));
        let last = Decision::Take(attempts.pop().map_or(leader, |(_, at)| at));
        attempts.into_iter().rfold(last, |otherwise, (guard, at)| Decision::Guard {
            guard,
            then: Box::new(Decision::Take(at)),
            otherwise: Box::new(otherwise),
        })
    }

    /// Puts guards in written order: an alternative's own before those inside the next one.
    pub fn sort(&self, guards: &mut Vec<GuardId>) {
        guards.order();
        guards.dedup();
        if guards.len() < 2 {
            return;
        }
        let place = self.place;
        let productions = &self.grammar.productions;
        let mut roots: Vec<Symbol> = match place.kind {
            StateKind::Start => self.automaton.functions[place.function].goals.clone(),
            _ => place
                .items
                .iter()
                .filter_map(|it| productions[it.production].symbols.get(it.dot))
                .copied()
                .collect_vec(),
        };
        let (mut order, mut seen, mut pending) = (Vec::new(), BitSet::new(), Vec::new());
        loop {
            roots.order_by_key(|symbol| !matches!(symbol, Symbol::Guard(_)));
            pending.extend(roots.drain(..).rev());
            match pending.pop() {
                Some(Symbol::Guard(guard)) => order.push(guard),
                Some(Symbol::Rule(rule)) if seen.insert(rule) => {
                    roots.extend(
                        self.grammar.productions_of(rule).filter_map(|it| it.symbols.first()),
                    );
                }
                Some(_) => {}
                None => break,
            }
        }
        guards.order_by_key(|guard| order.iter().position(|it| it == guard).unwrap_or(usize::MAX));
    }

    fn before(&self, at: usize, token: TokenId) -> Vec<GuardId> {
        let mut guards = self.lookaheads.guards_in(&self.place.edges[at].begins);
        guards.retain(|&guard| self.lookaheads.after_guard[guard].contains(token));
        guards
    }

    /// The guard from `#[backtrack]` that a move checks, and the rule that it is in.
    fn attempt(&self, at: usize) -> Option<(GuardId, RuleId)> {
        let Step::Check { guard, next } = self.place.edges[at].step else { return None };
        let production = self.automaton.places[next].items.first()?.production;
        let rule = self.grammar.productions[production].rule;
        (!self.grammar.guards[guard].is_written()).then_some((guard, rule))
    }
}
