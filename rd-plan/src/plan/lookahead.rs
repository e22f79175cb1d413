//! Finds the lookahead set of each move: the tokens that can come next if it is the right one.
//!
//! ```text
//! sum ::= sum "+" term | term;        term ::= "n" | "n" "(" sum ")";
//! ```
//!
//! A move that takes a symbol has the FIRST of that symbol. One that takes nothing has the tokens of
//! wherever it leads: a reduction those of its next state, and a return those of the function's
//! *exits*, the states in which its callers go on. So FOLLOW is taken for each function, from its
//! call sites.
//!
//! Here `sum` has two exits: the end of the input, and `"n" "(" sum • ")"`. Its return gets `$` and
//! `")"`, but not `"+"`, which its own loop takes. `term` returns into that loop, so its return gets
//! all three, and they flow back to the reduction of `term ::= "n"`. These equations are cyclic, and
//! a [`Network`] finds their least solution.
//!
//! The construction treats a guard as a token. Here it is replaced by the tokens that can follow it.

use std::collections::VecDeque;

use rd_bnf::analyse::{Analysis, Guards};
use rd_bnf::grammar::{Grammar, GuardId, RuleId, Symbol, Test, TokenId, TokenSet};
use rd_bnf::util::{BitSet, CollectVec, Concat, Id, IdVec, Map, MapBoth, Order, PushAll};

use super::precedence::{AfterOperand, after_operands};
use super::recursion::hidden_cycles;
use super::{Item, StateId, Step};
use crate::transform::{Automaton, Edge, FunctionId};

/// Where a function's return can lead.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    /// To the end of the input.
    End,
    /// To the end of a guard, which any token may follow.
    Anywhere,
    /// To a state in a caller. `operand` says that the callee was an operand whose minimum
    /// precedence decides on every operator, so that only [`AfterOperand`] can come next.
    To { state: StateId, operand: bool },
}

pub(super) struct Lookaheads {
    /// The analysis that the automaton's sets come from, in which guards are tokens.
    pub analysis: Analysis,
    /// For each state and move, its lookahead set. It holds no guards.
    pub edges: IdVec<StateId, Vec<TokenSet>>,
    /// For each guard, the tokens that can come next if it holds.
    pub after_guard: IdVec<GuardId, TokenSet>,
    /// The same inside what another guard tries, where a rule has more uses: in `s ::= &g | "a" !(s "b")`,
    /// a `"b"` follows `&g` only there.
    after_tried_guard: IdVec<GuardId, TokenSet>,
    /// For each function and goal, its exits.
    pub exits: IdVec<FunctionId, Vec<Vec<Exit>>>,
    /// What can come next at the state of each exit that is an `operand`.
    pub after_operand: Map<StateId, AfterOperand>,
    /// As [`Plan::hidden_cycles`](super::Plan::hidden_cycles).
    pub hidden_cycles: Map<FunctionId, usize>,
}

impl Lookaheads {
    pub fn new(grammar: &Grammar, automaton: &Automaton, analysis: Analysis) -> Self {
        let ([after_guard, after_tried_guard], exits) =
            (after_guards(grammar), exits(grammar, automaton));
        let (edges, hidden_cycles) = (IdVec::default(), hidden_cycles(grammar, automaton));
        let after_operand = after_operands(automaton, &exits);
        let mut lookaheads = Self {
            analysis,
            edges,
            after_guard,
            after_tried_guard,
            exits,
            after_operand,
            hidden_cycles,
        };
        let mut network = Network::new(automaton);
        for (id, state) in automaton.places.entries() {
            for edge in &state.edges {
                lookaheads.connect(automaton, &mut network, id.index(), id, edge);
            }
        }
        lookaheads.connect_exits(grammar, automaton, &mut network);
        network.solve();
        for (id, state) in automaton.places.entries() {
            let sets = state.edges.iter().map(|edge| {
                let mut set = lookaheads.without_guards(automaton, id, &edge.begins);
                for (source, filter) in lookaheads.sources(automaton, &network, id, edge) {
                    match filter {
                        Some(filter) => set.add_all(&network.sets[source].intersection(&filter)),
                        None => set.add_all(&network.sets[source]),
                    };
                }
                set
            });
            lookaheads.edges.push(sets.collect_vec());
        }
        lookaheads
    }

    /// The tokens that can come next at a state, by any move.
    pub fn of_state(&self, state: StateId) -> TokenSet {
        let mut all = TokenSet::new();
        for set in &self.edges[state] {
            all.add_all(set);
        }
        all
    }

    /// The guards in a set.
    pub fn guards_in(&self, set: &TokenSet) -> Vec<GuardId> {
        if self.after_guard.is_empty() {
            return Vec::new();
        }
        set.iter().filter_map(|token| self.analysis.guard_of(token)).collect_vec()
    }

    /// A set in which each guard is replaced by the tokens that can follow it.
    fn without_guards(&self, automaton: &Automaton, state: StateId, set: &TokenSet) -> TokenSet {
        let is_tried = automaton.functions[automaton.places[state].function].style.is_tried();
        let after_guard = if is_tried { &self.after_tried_guard } else { &self.after_guard };
        let mut tokens = set.clone();
        for guard in self.guards_in(set) {
            tokens.remove(self.analysis.guard_token(guard));
            tokens.add_all(&after_guard[guard]);
        }
        tokens
    }

    /// The nodes whose tokens can come next at an edge because it may take nothing. A filter keeps
    /// back the tokens that the construction has given to another edge of the state.
    fn sources(
        &self,
        automaton: &Automaton,
        network: &Network,
        state: StateId,
        edge: &Edge,
    ) -> Vec<(usize, Option<TokenSet>)> {
        let filter =
            || edge.passes.as_ref().map(|passes| self.without_guards(automaton, state, passes));
        let is_tried = automaton.functions[automaton.places[state].function].style.is_tried();
        let is_nullable = |goal: Symbol| match goal {
            Symbol::Rule(rule) if is_tried => automaton.nullable.contains(rule),
            _ => self.analysis.is_nullable(goal),
        };
        match &edge.step {
            Step::Check { next, .. } if is_tried => vec![(next.index(), None)],
            Step::Match { .. } | Step::Check { .. } => Vec::new(),
            Step::Reduce { next, .. } => vec![(next.index(), filter())],
            Step::Return { goal } => {
                vec![(network.follow[automaton.places[state].function] + goal, None)]
            }
            Step::Call(call) => {
                let goals = automaton.functions[call.function].goals.iter().zip(&call.next);
                let empty = goals.filter(|&(&goal, _)| is_nullable(goal));
                empty.map(|(_, next)| (next.index(), filter())).collect_vec()
            }
        }
    }

    /// Lets the tokens of an edge of `state` flow into `node`.
    fn connect(
        &self,
        automaton: &Automaton,
        network: &mut Network,
        node: usize,
        state: StateId,
        edge: &Edge,
    ) {
        network.sets[node].add_all(&self.without_guards(automaton, state, &edge.begins));
        for (source, filter) in self.sources(automaton, network, state, edge) {
            network.flows[source].push((node, filter));
        }
    }

    fn connect_exits(&self, grammar: &Grammar, automaton: &Automaton, network: &mut Network) {
        for (function, goals) in self.exits.entries() {
            for (goal, exits) in goals.iter().enumerate() {
                let node = network.follow[function] + goal;
                for &exit in exits {
                    self.connect_exit(grammar, automaton, network, node, exit);
                }
            }
        }
    }

    fn connect_exit(
        &self,
        grammar: &Grammar,
        automaton: &Automaton,
        network: &mut Network,
        node: usize,
        exit: Exit,
    ) {
        match exit {
            Exit::End => drop(network.sets[node].insert(TokenId::END)),
            Exit::Anywhere => network.sets[node] = grammar.vocabulary.tokens.ids().collect(),
            Exit::To { state, operand: false } => network.flows[state.index()].push((node, None)),
            Exit::To { state, operand: true } => {
                let AfterOperand { edges, ends, .. } = &self.after_operand[&state];
                for &(state, move_index) in edges {
                    self.connect(
                        automaton,
                        network,
                        node,
                        state,
                        &automaton.places[state].edges[move_index],
                    );
                }
                for &end in ends {
                    self.connect_exit(grammar, automaton, network, node, end);
                }
            }
        }
    }
}

/// What can follow each guard in the parser itself, and in what guards try.
fn after_guards(grammar: &Grammar) -> [IdVec<GuardId, TokenSet>; 2] {
    if grammar.guards.is_empty() {
        return Default::default();
    }
    let mut pending = grammar.entries.iter().map(|entry| entry.rule).collect_vec();
    let mut parsed: BitSet<RuleId> = pending.iter().copied().collect();
    while let Some(rule) = pending.pop() {
        let symbols = grammar.productions_of(rule).concat_map(|production| &production.symbols);
        pending.push_all(
            symbols.filter_map(|symbol| symbol.rule()).filter(|&used| parsed.insert(used)),
        );
    }
    let mut untried = grammar.clone();
    for rule in grammar.rules.ids().filter(|&rule| !parsed.contains(rule)) {
        untried.rules[rule].productions.clear();
    }
    [&untried, grammar]
        .map_both(|uses| after_guards_in(grammar, &Analysis::new(uses, Guards::Empty)))
}

/// For each guard, FIRST of what follows it, less the tokens before which it is sure to fail.
fn after_guards_in(grammar: &Grammar, analysis: &Analysis) -> IdVec<GuardId, TokenSet> {
    let mut after: IdVec<GuardId, TokenSet> = IdVec::filled(TokenSet::new(), grammar.guards.len());
    // A tail is in no production, so it has no FOLLOW here. Its parent holds the same guards.
    for production in grammar.live_productions() {
        for (position, &symbol) in production.symbols.iter().enumerate() {
            if let Symbol::Guard(guard) = symbol {
                let rest = &production.symbols[position..];
                after[guard].add_all(&analysis.next_of(rest, &analysis.follow[production.rule]));
            }
        }
    }
    for (id, guard) in grammar.guards.entries() {
        for test in &guard.tests {
            if let Test::Fails(rule) = *test {
                after[id].remove_all(&whole_matches(grammar, rule));
            }
        }
    }
    after
}

/// The tokens that match a rule by themselves. `!("a" | "b" "c")` is sure to fail before `"a"`.
fn whole_matches(grammar: &Grammar, rule: RuleId) -> TokenSet {
    let (mut tokens, mut seen, mut pending) = (TokenSet::new(), BitSet::of(rule), vec![rule]);
    while let Some(rule) = pending.pop() {
        for production in grammar.productions_of(rule) {
            match production.symbols[..] {
                [Symbol::Token(token)] => drop(tokens.insert(token)),
                [Symbol::Rule(inner)] if seen.insert(inner) => pending.push(inner),
                _ => {}
            }
        }
    }
    tokens
}

fn exits(grammar: &Grammar, automaton: &Automaton) -> IdVec<FunctionId, Vec<Vec<Exit>>> {
    let mut exits: IdVec<FunctionId, Vec<Vec<Exit>>> =
        automaton.functions.iter().map(|function| vec![Vec::new(); function.goals.len()]).collect();
    for &entry in &automaton.entries {
        exits[entry][0].push(Exit::End);
    }
    let attempts = attempts_by_end(grammar);
    for test in grammar.guards.iter().concat_map(|guard| &guard.tests) {
        if let Test::Matches(rule) | Test::Fails(rule) = test
            && let Some(&function) = automaton.trials.get(rule)
        {
            exits[function][0].push(Exit::Anywhere);
        }
    }
    for (id, state) in automaton.places.entries() {
        for edge in &state.edges {
            let Step::Call(call) = &edge.step else { continue };
            for (goal, &state) in call.next.iter().enumerate() {
                exits[call.function][goal]
                    .push(Exit::To { state, operand: edge.operand == Some(goal) });
            }
        }
        // `#[backtrack]` tests an alternative by running a copy of it. What may follow the copy is what
        // can come next in the state where the original ends.
        let is_tried = automaton.functions[state.function].style.is_tried();
        let items = state.items.iter().filter(|_| !is_tried);
        for rule in items.filter_map(|item| attempts.get(item)).flatten() {
            if let Some(&function) = automaton.trials.get(rule) {
                exits[function][0].push(Exit::To { state: id, operand: false });
            }
        }
    }
    for list in exits.iter_mut().flatten() {
        list.order();
        list.dedup();
    }
    exits
}

/// For each item at which an attempt of `#[backtrack]` ends, the rules that those attempts run.
fn attempts_by_end(grammar: &Grammar) -> Map<Item, Vec<RuleId>> {
    let mut attempts: Map<Item, Vec<RuleId>> = Map::new();
    for (rule, production) in grammar.attempt_hosts() {
        let dot = grammar.productions[production].attempt_end();
        attempts.entry(Item { production, dot }).or_default().push(rule);
    }
    attempts
}

/// Sets of tokens that flow into each other. There is a node for each state, numbered as the state
/// is, and then one for the FOLLOW of each goal of each function.
struct Network {
    sets: Vec<TokenSet>,
    /// For each node, the nodes that include its tokens, each with an optional filter.
    flows: Vec<Vec<(usize, Option<TokenSet>)>>,
    /// The node of each function's first goal.
    follow: IdVec<FunctionId, usize>,
}

impl Network {
    fn new(automaton: &Automaton) -> Self {
        let (mut follow, mut size) = (IdVec::default(), automaton.places.len());
        for function in automaton.functions.iter() {
            follow.push(size);
            size += function.goals.len();
        }
        Self { sets: vec![TokenSet::new(); size], flows: vec![Vec::new(); size], follow }
    }

    fn solve(&mut self) {
        let mut pending: VecDeque<usize> = (0..self.sets.len()).collect();
        let mut is_pending = vec![true; self.sets.len()];
        while let Some(source) = pending.pop_front() {
            is_pending[source] = false;
            let set = std::mem::take(&mut self.sets[source]);
            for (target, filter) in self.flows[source].iter().filter(|&&(to, _)| to != source) {
                let grew = match filter {
                    Some(filter) => self.sets[*target].add_all(&set.intersection(filter)),
                    None => self.sets[*target].add_all(&set),
                };
                if grew && !std::mem::replace(&mut is_pending[*target], true) {
                    pending.push_back(*target);
                }
            }
            self.sets[source] = set;
        }
    }
}
