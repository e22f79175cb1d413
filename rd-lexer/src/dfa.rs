//! The subset construction, with the rules for who wins.
//!
//! A state is the set of the NFA's nodes that are live after some text. With `"if"` and `N = r"[a-z]+"`:
//!
//! | After | Live | Matches, the winner first |
//! |---|---|---|
//! | `i` | `"if"` before its `f`, and the loop of `N` | `N` |
//! | `if` | the end of `"if"`, and the loop | `"if"`, `N` |
//! | `ifs`, or `a` | the loop | `N` |
//!
//! Once the opener of a fence matches, the nodes of regular expressions are dropped, so no longer
//! match can beat it.

use rd_bnf::grammar::{Pattern, PatternId, Vocabulary};
use rd_bnf::util::{CollectVec, Concat, FastMap, Id, IdVec, Order, PushAll, Reduce};

use super::assertions::ANY_START;
use super::entries::{Directory, Entries, Entry};
use super::nfa::{Nfa, Node};
use super::patterns::Patterns;
use super::{Alphabet, LexerError};

/// The most states of a lexer's automaton. The subset construction can take exponentially many, and
/// a state is numbered in 16 bits. Within that, the value was picked.
pub const MAX_STATES: usize = 20_000;
/// The most steps that building it may take: a few seconds, unoptimised.
const MAX_WORK: usize = 30_000_000;

/// The state from which nothing matches.
pub const DEAD: u16 = 0;

/// A deterministic automaton over classes of characters. States are numbered breadth first,
/// and no transition leads to a start.
#[derive(Default)]
pub struct Dfa {
    /// The classes.
    pub alphabet: Alphabet,
    /// The states.
    pub states: Vec<State>,
    /// The start of each mode, where no anchor holds.
    pub starts: Vec<u16>,
    /// The four starts of each entry, which differ by the anchors that hold. The modes come first.
    pub(super) entries: Vec<[u16; 4]>,
    pub(super) directory: Directory,
    /// The start of each piece of each pattern's opener.
    pub(super) pieces: IdVec<PatternId, Vec<u16>>,
    /// For a pattern that an opener cuts short, the first state where that happens.
    pub(super) cut_short: IdVec<PatternId, Option<u16>>,
}

/// A state of a [`Dfa`].
#[derive(Clone, Default)]
pub struct State {
    /// Where each class leads.
    pub next: Vec<u16>,
    /// The patterns that match here, the winner first.
    pub matches: Vec<PatternId>,
    /// For each of them, where its tests are listed; 0 if it has none.
    pub(super) tests: Vec<u32>,
    /// The state and class before it on a shortest way here; [`DEAD`] before a start.
    pub(super) source: (u16, u16),
}

impl State {
    /// Whether who wins here depends on the text that follows.
    pub fn is_conditional(&self) -> bool {
        self.tests.first().is_some_and(|&tests| tests != 0)
    }

    /// The matches that can win: those with tests, up to the first without.
    pub fn contenders(&self) -> &[PatternId] {
        let sure = self.tests.iter().position(|&tests| tests == 0);
        &self.matches[..sure.map_or(self.matches.len(), |at| at + 1)]
    }
}

impl Dfa {
    /// The state after reading a character.
    pub fn step(&self, state: u16, character: char) -> u16 {
        self.states[usize::from(state)].next[usize::from(self.alphabet.class(character))]
    }

    /// The state after a class of characters, unless anchors or lookahead have a say in it.
    pub fn sure_step(&self, state: u16, class: u16) -> Option<u16> {
        let next = |state: u16| self.states[usize::from(state)].next[usize::from(class)];
        let is_anchored = self.starts.iter().zip(&self.entries).any(|(&start, all)| {
            start == state && all.iter().any(|&other| next(other) != next(state))
        });
        Some(next(state))
            .filter(|&target| !is_anchored && !self.states[usize::from(target)].is_conditional())
    }

    /// The starts from which tokens and trivia are matched.
    pub(super) fn roots(&self) -> Vec<u16> {
        let contextual =
            self.directory.contextual.iter().map(|&entry| &self.entries[entry as usize]);
        self.entries[..self.starts.len()]
            .iter()
            .followed_by(contextual)
            .flatten()
            .copied()
            .collect_vec()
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
    pub fn way_to(&self, mut state: u16) -> (u16, String) {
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
pub(super) enum Rank {
    Opener,
    Literal,
    Regex,
}

impl Rank {
    pub fn of(pattern: &Pattern) -> Self {
        match pattern {
            Pattern::Fenced { .. } | Pattern::Nested { .. } => Self::Opener,
            Pattern::Literal(_) => Self::Literal,
            Pattern::Regex(_) => Self::Regex,
        }
    }
}

/// Builds the automaton of all patterns but those in `left_out`, which is sorted.
pub(super) fn build(
    vocabulary: &Vocabulary,
    patterns: &Patterns,
    left_out: &[PatternId],
) -> Result<Dfa, LexerError> {
    let mut all =
        Entries { entries: vec![Vec::new(); vocabulary.modes.len()], ..Entries::default() };
    let mut pieces = Vec::new();
    for (pattern, parsed) in patterns.entries() {
        let too_large = || LexerError::TooLarge { pattern };
        if vocabulary.is_contextual(pattern) {
            all.add_contextual(parsed, pattern).ok_or_else(too_large)?;
        } else if left_out.binary_search(&pattern).is_err() {
            all.add_to_mode(vocabulary.patterns[pattern].mode, parsed, pattern)
                .ok_or_else(too_large)?;
        }
        all.add_closer(parsed, pattern).ok_or_else(too_large)?;
        for piece in &parsed.pieces {
            pieces.push((pattern, all.nfa.add(piece, pattern, 0).ok_or_else(too_large)?));
        }
    }
    let Entries { nfa, entries, directory } = all;
    let Some((alphabet, classes)) = Alphabet::new(&nfa.sets) else {
        return Err(LexerError::TooLarge { pattern: PatternId::new(patterns.len() - 1) });
    };
    let ranks = vocabulary.patterns.iter().map(|written| Rank::of(&written.pattern));
    let mut builder = Builder {
        dfa: Dfa {
            alphabet,
            directory,
            pieces: IdVec::filled(Vec::new(), patterns.len()),
            cut_short: IdVec::filled(None, patterns.len()),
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
    builder.dfa.entries = entries.iter().map(|entry| builder.add_entry(entry)).collect_vec();
    builder.dfa.starts =
        builder.dfa.entries[..vocabulary.modes.len()].iter().map(|entry| entry[0]).collect_vec();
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

    fn add_entry(&mut self, entry: &Entry) -> [u16; 4] {
        let mut start = |number: u8| {
            let branches = entry.iter().filter(|branch| branch.0 >> number & 1 == 1);
            self.add_start(&branches.map(|branch| branch.1).collect_vec())
        };
        if entry.iter().all(|branch| branch.0 == ANY_START) {
            [start(0); 4]
        } else {
            [0, 1, 2, 3].map(start)
        }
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
        let accepted = |&thread: &u32| match nodes[thread as usize] {
            Node::Accept(tests) => Some((owners[thread as usize], tests)),
            _ => None,
        };
        let mut accepting = threads.iter().filter_map(accepted).collect_vec();
        accepting.order_by_key(|&(pattern, tests)| (self.ranks[pattern], pattern, tests));
        accepting.dedup_by(|later, earlier| later.0 == earlier.0 && earlier.1 == 0);
        let (matches, tests) = (
            accepting.iter().map(|accepted| accepted.0).collect_vec(),
            accepting.iter().map(|accepted| accepted.1).collect_vec(),
        );
        // An opener with tests beats regular expressions only at run time.
        if accepting
            .iter()
            .any(|&(pattern, tests)| self.ranks[pattern] == Rank::Opener && tests == 0)
        {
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
        self.dfa.states.push(State { next: Vec::new(), matches, tests, source });
        state
    }

    fn closure(&mut self, nodes: &[u32]) -> Vec<u32> {
        self.work += 1;
        let (stamp, mut pending, mut threads) = (self.work, nodes.to_vec(), Vec::new());
        while let Some(node) = pending.pop() {
            self.work += 4;
            if std::mem::replace(&mut self.visited[node as usize], stamp) != stamp {
                match self.nfa.nodes[node as usize] {
                    Node::Fork(one, other) => pending.push_all([one, other]),
                    _ => threads.push(node),
                }
            }
        }
        threads.order();
        threads
    }

    /// The pattern with the most live nodes in the newest states.
    fn busiest(&self) -> PatternId {
        let mut counts: IdVec<PatternId, usize> = IdVec::filled(0, self.ranks.len());
        for &thread in self.threads.iter().rev().take(100).flatten() {
            counts[self.nfa.owners[thread as usize]] += 1;
        }
        counts.ids().greatest_by_key(|&pattern| counts[pattern]).unwrap_or(PatternId(0))
    }
}
