//! The LALR(1) automaton of a grammar, with its conflicts resolved as Yacc resolves them.
//!
//! Lookaheads are found by the relations of DeRemer and Pennello.

use std::collections::{BTreeMap, HashMap};

use rd_grammar::grammar::{ProductionId, RuleId, Symbol, TokenSet};
use rd_grammar::syntax::ast::Fixity;
use rd_grammar::transform::Item;
use rd_grammar::util::BitSet;

use super::numbered::Numbered;

/// The most moves of an automaton: ten times the half million of PostgreSQL's grammar.
const MAX_MOVES: usize = 5_000_000;

pub struct Automaton {
    pub states: Vec<State>,
    finished: BitSet<ProductionId>,
}

#[derive(Default)]
pub struct State {
    pub kernel: Vec<Item>,
    /// The rules whose productions begin here.
    pub predicted: BitSet<RuleId>,
    /// Sorted by symbol.
    moves: Vec<(Symbol, usize)>,
    /// The states that lead here. One that the resolved parser never comes to is not listed.
    pub predecessors: Vec<usize>,
    pub is_reached: bool,
    /// In the order of their productions.
    pub reductions: Vec<Reduction>,
    /// The tokens whose shift has lost a conflict.
    pub unshifted: TokenSet,
}

pub struct Reduction {
    pub production: ProductionId,
    /// The tokens before which it is made.
    pub made: TokenSet,
    /// The tokens before which it has lost a conflict.
    pub lost: TokenSet,
}

impl State {
    pub fn after(&self, symbol: Symbol) -> Option<usize> {
        self.moves.binary_search_by_key(&symbol, |&(on, _)| on).ok().map(|at| self.moves[at].1)
    }

    /// The same, unless the move has lost a conflict.
    pub fn after_resolved(&self, symbol: Symbol) -> Option<usize> {
        self.after(symbol)
            .filter(|_| !matches!(symbol, Symbol::Token(token) if self.unshifted.contains(token)))
    }

    pub fn has(&self, item: Item, head: RuleId) -> bool {
        (item.dot == 0 && self.predicted.contains(head)) || self.kernel.contains(&item)
    }

    fn shifts(&self) -> TokenSet {
        let token = |&(symbol, _): &(Symbol, usize)| {
            if let Symbol::Token(token) = symbol { Some(token) } else { None }
        };
        self.moves.iter().filter_map(token).collect()
    }
}

/// `kernel` and the items that begin under it, of the `usable` productions.
pub fn closure(numbered: &Numbered, usable: &BitSet<ProductionId>, kernel: &[Item]) -> Vec<Item> {
    let (mut items, mut predicted, mut next) = (kernel.to_vec(), BitSet::new(), 0);
    while let Some(&Item { production, dot }) = items.get(next) {
        next += 1;
        if let Some(&Symbol::Rule(rule)) = numbered.body(production).get(dot)
            && predicted.insert(rule)
        {
            let productions =
                numbered.grammar.rules[rule].productions.iter().filter(|&&id| usable.contains(id));
            items.extend(productions.map(|&production| Item { production, dot: 0 }));
        }
    }
    items
}

impl Automaton {
    /// `None` if it is too large.
    pub fn new(numbered: &Numbered) -> Option<Self> {
        // Yacc leaves out what can match nothing before it looks for conflicts.
        let useful = numbered.productive(&|_| true, &|_| true);
        let mut automaton = Self { states: states(numbered, &useful)?, finished: BitSet::new() };
        automaton.find_lookaheads(numbered, &useful);
        automaton.states.iter_mut().for_each(|state| resolve(numbered, state));
        automaton.find_reached(numbered);
        Some(automaton)
    }

    /// Whether any input makes the resolved parser finish a production, or the start never leads to it.
    pub fn finishes(&self, production: ProductionId) -> bool {
        self.finished.contains(production)
    }

    pub fn has_conflicts(&self) -> bool {
        let has_loser =
            |state: &State| state.reductions.iter().any(|reduction| !reduction.lost.is_empty());
        self.states.iter().any(|state| has_loser(state) || !state.unshifted.is_empty())
    }

    fn find_lookaheads(&mut self, numbered: &Numbered, useful: &BitSet<ProductionId>) {
        let states = &self.states;
        let mut numbers: HashMap<(usize, RuleId), usize> = HashMap::new();
        let mut transitions: Vec<(usize, RuleId, usize)> = Vec::new();
        for (from, state) in states.iter().enumerate() {
            for (rule, to) in
                state.moves.iter().filter_map(|&(symbol, to)| Some((symbol.rule()?, to)))
            {
                numbers.insert((from, rule), transitions.len());
                transitions.push((from, rule, to));
            }
        }
        let shifts: Vec<TokenSet> = states.iter().map(State::shifts).collect();
        let mut sets: Vec<TokenSet> =
            transitions.iter().map(|&(_, _, to)| shifts[to].clone()).collect();
        let (mut reads, mut includes) =
            (vec![Vec::new(); sets.len()], vec![Vec::new(); sets.len()]);
        let mut lookbacks: Vec<(usize, ProductionId, usize)> = Vec::new();
        for (number, &(from, rule, to)) in transitions.iter().enumerate() {
            for empty in states[to].predicted.intersection(&numbered.analysis.nullable).iter() {
                reads[numbers[&(to, empty)]].push(number);
            }
            for &id in
                numbered.grammar.rules[rule].productions.iter().filter(|&&id| useful.contains(id))
            {
                let (body, mut state) = (numbered.body(id), from);
                let last_solid =
                    body.iter().rposition(|&symbol| !numbered.analysis.is_nullable(symbol));
                for (position, &symbol) in body.iter().enumerate() {
                    if let Some(inner) = symbol.rule().filter(|_| Some(position) >= last_solid) {
                        includes[number].push(numbers[&(state, inner)]);
                    }
                    state =
                        states[state].after(symbol).expect("a predicted production has its moves");
                }
                lookbacks.push((state, id, number));
            }
        }
        spread(&mut sets, &reads);
        spread(&mut sets, &includes);
        for (state, production, number) in lookbacks {
            let mut reductions = self.states[state].reductions.iter_mut();
            let reduction = reductions.find(|reduction| reduction.production == production);
            reduction.expect("its last move finishes a production").made.add_all(&sets[number]);
        }
    }

    fn find_reached(&mut self, numbered: &Numbered) {
        let mut seen: BitSet<RuleId> = BitSet::new();
        for state in &self.states {
            seen.add_all(&state.predicted);
        }
        self.finished =
            numbered.sources.ids().filter(|&id| !seen.contains(numbered.head(id))).collect();
        let mut pending: Vec<usize> = (0..numbered.starts.len()).collect();
        pending.iter().for_each(|&start| self.states[start].is_reached = true);
        while let Some(from) = pending.pop() {
            let state = &self.states[from];
            let made = state.reductions.iter().filter(|reduction| !reduction.made.is_empty());
            self.finished.add_all(&made.map(|reduction| reduction.production).collect());
            let next: Vec<usize> = state
                .moves
                .iter()
                .filter_map(|&(symbol, _)| state.after_resolved(symbol))
                .collect();
            for to in next {
                self.states[to].predecessors.push(from);
                if !std::mem::replace(&mut self.states[to].is_reached, true) {
                    pending.push(to);
                }
            }
        }
    }
}

/// The LR(0) states. The first are those of the start rules.
fn states(numbered: &Numbered, useful: &BitSet<ProductionId>) -> Option<Vec<State>> {
    let start = |&production: &ProductionId| State {
        kernel: vec![Item { production, dot: 0 }],
        ..State::default()
    };
    let mut states: Vec<State> = numbered.starts.iter().map(start).collect();
    let mut known: HashMap<Vec<Item>, usize> = HashMap::new();
    let (mut next, mut moves) = (0, 0);
    while next < states.len() {
        let (mut kernels, mut state) =
            (BTreeMap::<Symbol, Vec<Item>>::new(), std::mem::take(&mut states[next]));
        for Item { production, dot } in closure(numbered, useful, &state.kernel) {
            match numbered.body(production).get(dot) {
                Some(&symbol) => {
                    kernels.entry(symbol).or_default().push(Item { production, dot: dot + 1 })
                }
                None => state.reductions.push(Reduction {
                    production,
                    made: TokenSet::new(),
                    lost: TokenSet::new(),
                }),
            }
        }
        state.reductions.sort_by_key(|reduction| reduction.production);
        state.predicted = kernels.keys().filter_map(|symbol| symbol.rule()).collect();
        for (symbol, mut kernel) in kernels {
            kernel.sort();
            let to = *known.entry(kernel).or_insert_with_key(|kernel| {
                states.push(State { kernel: kernel.clone(), ..State::default() });
                states.len() - 1
            });
            state.moves.push((symbol, to));
        }
        moves += state.moves.len();
        (moves <= MAX_MOVES).then_some(())?;
        (states[next], next) = (state, next + 1);
    }
    Some(states)
}

/// Adds each set to those that it flows into, until nothing changes.
fn spread(sets: &mut [TokenSet], flows: &[Vec<usize>]) {
    let mut pending: std::collections::VecDeque<usize> = (0..sets.len()).collect();
    let mut is_pending = vec![true; sets.len()];
    while let Some(from) = pending.pop_front() {
        is_pending[from] = false;
        let set = sets[from].clone();
        for &to in &flows[from] {
            if sets[to].add_all(&set) && !std::mem::replace(&mut is_pending[to], true) {
                pending.push_back(to);
            }
        }
    }
}

/// Precedence goes first. Then a shift beats a reduction, and a reduction beats the later ones.
fn resolve(numbered: &Numbered, state: &mut State) {
    if state.reductions.is_empty() {
        return;
    }
    let (shifts, mut errors) = (state.shifts(), TokenSet::new());
    for reduction in &mut state.reductions {
        let Some(own) = numbered.line_of(reduction.production) else { continue };
        for token in reduction.made.intersection(&shifts).without(&state.unshifted).iter() {
            let Some(other) = numbered.token_lines[token] else { continue };
            let fixity = numbered.lines[own];
            if other < own || (other == own && matches!(fixity, Fixity::Left | Fixity::Nonassoc)) {
                state.unshifted.insert(token);
            }
            if other > own || (other == own && fixity == Fixity::Right) {
                reduction.lost.insert(token);
            }
            if other == own && fixity == Fixity::Nonassoc {
                errors.insert(token);
            }
        }
    }
    let mut taken = shifts.without(&state.unshifted);
    taken.add_all(&errors);
    for reduction in &mut state.reductions {
        reduction.lost.add_all(&reduction.made.intersection(&taken));
        reduction.made.remove_all(&reduction.lost);
        taken.add_all(&reduction.made);
    }
}
