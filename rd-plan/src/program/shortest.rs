//! The shortest way to finish each rule and each function, which recovery takes when it must
//! close what the input left open.

use rd_bnf::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenKind};
use rd_bnf::util::{IdVec, Reduce};

use crate::plan::{Plan, StateId, Step};

/// The cost of a token. Every step costs 1, so that no shortest way goes round a cycle. A token costs more than the
/// steps between two tokens usually do, so that the way with the fewest tokens wins.
const TOKEN: u64 = 64;
/// The cost of the token of `#[recover]`. It loses a whole rule's value, so it is set above any sum of real tokens, and
/// low enough that sums of it still fit in 64 bits.
const ERROR_NODE: u64 = 1 << 40;

pub(super) struct Shortest {
    /// For each rule that can end, its shortest production.
    pub productions: IdVec<RuleId, Option<ProductionId>>,
    /// For each state, the position of the move that leads to a return soonest.
    pub moves: IdVec<StateId, usize>,
    rule_costs: IdVec<RuleId, u64>,
    state_costs: IdVec<StateId, u64>,
}

impl Shortest {
    pub fn new(plan: &Plan) -> Self {
        let (rules, states) = (plan.grammar.rules.len(), plan.states.len());
        let mut shortest = Self {
            productions: IdVec::filled(None, rules),
            moves: IdVec::filled(0, states),
            rule_costs: IdVec::filled(u64::MAX, rules),
            state_costs: IdVec::filled(u64::MAX, states),
        };
        while shortest.improve_rules(&plan.grammar) {}
        while shortest.improve_states(plan) {}
        shortest
    }

    /// The cost of going on through a call, and the position of the goal that gives it.
    pub fn through(&self, grammar: &Grammar, goals: &[Symbol], next: &[StateId]) -> (u64, usize) {
        let cost = |at: usize| self.cost_before(grammar, goals[at], next[at]);
        (0..goals.len()).map(|at| (cost(at), at)).least().unwrap_or((u64::MAX, 0))
    }

    fn improve_rules(&mut self, grammar: &Grammar) -> bool {
        let mut improved = false;
        for (rule, entry) in grammar.rules.entries().rev() {
            for &production in &entry.productions {
                let symbols = grammar.productions[production].symbols.iter();
                let cost = symbols
                    .fold(1u64, |sum, &symbol| sum.saturating_add(self.cost(grammar, symbol)));
                if cost < self.rule_costs[rule] {
                    (self.rule_costs[rule], self.productions[rule]) = (cost, Some(production));
                    improved = true;
                }
            }
        }
        improved
    }

    /// Moves mostly lead to later states, so going backwards takes few rounds.
    fn improve_states(&mut self, plan: &Plan) -> bool {
        let (grammar, mut improved) = (&plan.grammar, false);
        for (id, state) in plan.states.entries().rev() {
            for (at, choice) in state.moves.iter().enumerate() {
                let rest = match &choice.step {
                    &Step::Match { token, next } => {
                        self.cost_before(grammar, Symbol::Token(token), next)
                    }
                    Step::Check { next, .. } | Step::Reduce { next, .. } => self.state_costs[*next],
                    Step::Call(call) => {
                        self.through(grammar, &plan.functions[call.function].goals, &call.next).0
                    }
                    Step::Return { .. } => 0,
                };
                if rest.saturating_add(1) < self.state_costs[id] {
                    (self.state_costs[id], self.moves[id]) = (rest + 1, at);
                    improved = true;
                }
            }
        }
        improved
    }

    fn cost_before(&self, grammar: &Grammar, symbol: Symbol, next: StateId) -> u64 {
        self.cost(grammar, symbol).saturating_add(self.state_costs[next])
    }

    fn cost(&self, grammar: &Grammar, symbol: Symbol) -> u64 {
        match symbol {
            Symbol::Token(token) => match grammar.vocabulary.tokens[token].kind {
                TokenKind::ErrorNode(_) => ERROR_NODE,
                _ => TOKEN,
            },
            Symbol::Rule(rule) => self.rule_costs[rule],
            Symbol::Guard(_) => 0,
        }
    }
}
