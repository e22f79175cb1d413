//! The subset construction, with the rules for who wins.

use super::nfa::{Nfa, Node};
use super::patterns::Patterns;
use super::{Alphabet, LexerError};
use crate::grammar::{Pattern, PatternId, Vocabulary};
use crate::util::{CollectVec, FastMap, Id, IdVec, Order};

/// The most states of a lexer's automaton.
pub const MAX_STATES: usize = 20_000;
/// The most steps that building it may take: a few seconds, unoptimised.
const MAX_WORK: usize = 30_000_000;

/// The state from which nothing matches.
pub const DEAD: u16 = 0;

/// A deterministic automaton over classes of characters. States are numbered breadth first,
/// and no transition leads to a start.
#[derive(Clone, Debug, Default)]
pub struct Dfa {
    /// The classes.
    pub alphabet: Alphabet,
    /// The states.
    pub states: Vec<State>,
    /// The start of each mode.
    pub starts: Vec<u16>,
    /// The start of each piece of each pattern's opener.
    pub(super) pieces: IdVec<PatternId, Vec<u16>>,
    /// For a pattern that an opener cuts short, the first state where that happens.
    pub(super) cut_short: IdVec<PatternId, Option<u16>>,
}

/// A state of a [`Dfa`].
#[derive(Clone, Debug, Default)]
pub struct State {
    /// Where each class leads.
    pub next: Vec<u16>,
    /// The patterns that match here, the winner first.
    pub matches: Vec<PatternId>,
    /// The state and class before it on a shortest way here; [`DEAD`] before a start.
    pub(super) source: (u16, u16),
}

impl Dfa {
    /// The state after reading a character.
    pub fn step(&self, state: u16, character: char) -> u16 {
        self.states[usize::from(state)].next[usize::from(self.alphabet.class(character))]
    }

    /// For each live state, the states that lead to it.
    pub fn sources(&self) -> Vec<Vec<usize>> {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (index, state) in self.states.iter().enumerate() {
            for &next in &state.next {
                if next != DEAD && sources[usize::from(next)].last() != Some(&index) {
                    sources[usize::from(next)].push(index);
                }
            }
        }
        sources
    }

    /// The start from which a state is reached, and a shortest text that does it.
    pub(crate) fn way_to(&self, mut state: u16) -> (u16, String) {
        let mut backwards = Vec::new();
        while let (before @ 1.., class) = self.states[usize::from(state)].source {
            backwards.push(self.alphabet.samples[usize::from(class)]);
            state = before;
        }
        (state, backwards.iter().rev().collect())
    }
}

/// Who wins a tie; the earlier pattern wins within a rank.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Opener,
    Literal,
    Regex,
}

/// Builds the automaton of all patterns but those in `left_out`, which is sorted.
pub(super) fn build(
    vocabulary: &Vocabulary,
    patterns: &Patterns,
    left_out: &[PatternId],
) -> Result<Dfa, LexerError> {
    let mut nfa = Nfa::default();
    let mut modes = vec![Vec::new(); vocabulary.modes.len()];
    let mut pieces = Vec::new();
    for (pattern, parsed) in patterns.entries() {
        let mut add = |hir| nfa.add(hir, pattern).ok_or(LexerError::TooLarge { pattern });
        if left_out.binary_search(&pattern).is_err() {
            modes[vocabulary.patterns[pattern].mode.index()].push(add(&parsed.hir)?);
        }
        for piece in &parsed.pieces {
            pieces.push((pattern, add(piece)?));
        }
    }
    let Some((alphabet, classes)) = Alphabet::new(&nfa.sets) else {
        return Err(LexerError::TooLarge { pattern: PatternId::new(patterns.len() - 1) });
    };
    let ranks = vocabulary.patterns.iter().map(|written| match written.pattern {
        Pattern::Fenced { .. } | Pattern::Nested { .. } => Rank::Opener,
        Pattern::Literal(_) => Rank::Literal,
        Pattern::Regex(_) => Rank::Regex,
    });
    let mut builder = Builder {
        dfa: Dfa {
            alphabet,
            pieces: vec![Vec::new(); patterns.len()].into(),
            cut_short: vec![None; patterns.len()].into(),
            ..Dfa::default()
        },
        visited: vec![0; nfa.nodes.len()],
        nfa: &nfa,
        classes,
        ranks: ranks.collect(),
        threads: Vec::new(),
        known: FastMap::default(),
        work: 0,
    };
    builder.add_start(&[]);
    builder.dfa.starts = modes.iter().map(|nodes| builder.add_start(nodes)).collect_vec();
    for (pattern, node) in pieces {
        let start = builder.add_start(&[node]);
        builder.dfa.pieces[pattern].push(start);
    }
    builder.finish()
}

struct Builder<'a> {
    dfa: Dfa,
    nfa: &'a Nfa,
    /// The classes of each of the NFA's sets.
    classes: Vec<Vec<u16>>,
    ranks: IdVec<PatternId, Rank>,
    /// The live nodes of each state, forks left out.
    threads: Vec<Vec<u32>>,
    /// The state of a list of nodes, before or after its closure.
    known: FastMap<Vec<u32>, u16>,
    /// For each node, the value of `work` at the start of the last closure that held it.
    visited: Vec<usize>,
    work: usize,
}

impl Builder<'_> {
    fn finish(mut self) -> Result<Dfa, LexerError> {
        let mut targets = vec![Vec::new(); self.dfa.alphabet.samples.len()];
        let mut state = 0;
        while state < self.threads.len() {
            for &thread in &self.threads[state] {
                if let Node::Read { set, next } = self.nfa.nodes[thread as usize] {
                    self.work += self.classes[set as usize].len();
                    for &class in &self.classes[set as usize] {
                        targets[usize::from(class)].push(next);
                    }
                }
            }
            let mut next = vec![DEAD; targets.len()];
            for class in 0..targets.len() {
                if class > 0 && targets[class] == targets[class - 1] {
                    next[class] = next[class - 1];
                } else if !targets[class].is_empty() {
                    next[class] = self.state_of(&targets[class], (state as u16, class as u16));
                }
                if self.threads.len() > MAX_STATES || self.work > MAX_WORK {
                    return Err(LexerError::TooLarge { pattern: self.busiest() });
                }
            }
            self.work += targets.len();
            targets.iter_mut().for_each(Vec::clear);
            self.dfa.states[state].next = next;
            state += 1;
        }
        Ok(self.dfa)
    }

    fn add_start(&mut self, nodes: &[u32]) -> u16 {
        let threads = self.closure(nodes);
        self.add_state(threads, (DEAD, 0))
    }

    fn state_of(&mut self, nodes: &[u32], source: (u16, u16)) -> u16 {
        if let Some(&state) = self.known.get(nodes) {
            return state;
        }
        let threads = self.closure(nodes);
        let state = self.known.get(&threads).copied().unwrap_or_else(|| {
            let state = self.add_state(threads.clone(), source);
            self.known.insert(threads, state);
            state
        });
        self.known.insert(nodes.to_vec(), state);
        state
    }

    fn add_state(&mut self, mut threads: Vec<u32>, source: (u16, u16)) -> u16 {
        let state = self.threads.len() as u16;
        let Nfa { nodes, owners, .. } = self.nfa;
        let accepting = threads.iter().filter(|&&it| matches!(nodes[it as usize], Node::Accept));
        let mut matches: Vec<_> = accepting.map(|&it| owners[it as usize]).collect_vec();
        matches.order_by_key(|&pattern| self.ranks[pattern]);
        if matches.first().is_some_and(|&winner| self.ranks[winner] == Rank::Opener) {
            threads.retain(|&thread| {
                let owner = owners[thread as usize];
                let loses = self.ranks[owner] == Rank::Regex;
                if loses {
                    self.dfa.cut_short[owner].get_or_insert(state);
                }
                !loses
            });
        }
        self.threads.push(threads);
        self.dfa.states.push(State { next: Vec::new(), matches, source });
        state
    }

    fn closure(&mut self, nodes: &[u32]) -> Vec<u32> {
        self.work += 1;
        let (stamp, mut pending, mut threads) = (self.work, nodes.to_vec(), Vec::new());
        while let Some(node) = pending.pop() {
            self.work += 4;
            if std::mem::replace(&mut self.visited[node as usize], stamp) != stamp {
                match self.nfa.nodes[node as usize] {
                    Node::Fork(one, other) => pending.extend([one, other]),
                    _ => threads.push(node),
                }
            }
        }
        threads.order();
        threads
    }

    /// The pattern with the most live nodes in the newest states.
    fn busiest(&self) -> PatternId {
        let mut counts: IdVec<PatternId, usize> = vec![0; self.ranks.len()].into();
        for &thread in self.threads.iter().rev().take(100).flatten() {
            counts[self.nfa.owners[thread as usize]] += 1;
        }
        counts.ids().max_by_key(|&pattern| counts[pattern]).unwrap_or(PatternId(0))
    }
}
