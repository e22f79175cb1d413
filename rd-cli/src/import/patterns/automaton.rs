//! Automata for what our patterns have no spelling for: lazy loops and differences.
//!
//! A lazy loop means what it does in ANTLR. Threads are ordered by preference; once one has
//! matched, those behind it that went through a lazy loop are dropped. The longest match wins.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::{ClassUnicode, Hir, HirKind};

use super::{MAX_SIZE, TooLarge, check_size, literal_text, sets};

/// The most states of a deterministic automaton, before equal ones are merged.
const MAX_STATES: usize = 400;
/// The most classes of characters that it tells apart.
const MAX_CLASSES: usize = 128;

const ACCEPT: usize = 0;
const REJECT: usize = 1;

enum Node {
    /// [`ACCEPT`] or [`REJECT`].
    Final,
    Step(ClassUnicode, usize),
    /// The end of the input.
    End(usize),
    /// The ways on, the preferred one first, and whether this is a lazy loop.
    Fork(Vec<usize>, bool),
}

/// A node, and whether the way to it went through a lazy loop.
type Thread = (usize, bool);

pub struct Nfa {
    nodes: Vec<Node>,
    starts: Vec<Thread>,
}

impl Nfa {
    pub fn new(hir: &Hir) -> Result<Self, TooLarge> {
        Self::difference(hir, &Hir::fail())
    }

    fn difference(hir: &Hir, excluded: &Hir) -> Result<Self, TooLarge> {
        check_size(hir)?;
        check_size(excluded)?;
        let mut nfa = Self { nodes: vec![Node::Final, Node::Final], starts: Vec::new() };
        let starts = vec![(nfa.add(hir, ACCEPT), false), (nfa.add(excluded, REJECT), false)];
        nfa.starts = nfa.close(starts, false);
        Ok(nfa)
    }

    pub fn matches(&self, text: &str) -> bool {
        self.accepts(&self.run(text))
    }

    /// Whether some match starts with this text.
    pub fn may_start_with(&self, text: &str) -> bool {
        !self.run(text).is_empty()
    }

    fn run(&self, text: &str) -> Vec<Thread> {
        text.chars().fold(self.starts.clone(), |threads, it| self.step(&threads, it))
    }

    /// Adds the nodes that match `hir` and then go to `next`, and gives the first.
    fn add(&mut self, hir: &Hir, next: usize) -> usize {
        match hir.kind() {
            HirKind::Empty => next,
            HirKind::Literal(_) => (literal_text(hir).unwrap_or_default().chars().rev())
                .fold(next, |next, it| self.push(Node::Step(sets::one(it), next))),
            HirKind::Class(_) => {
                self.push(Node::Step(sets::of(hir).unwrap_or_else(ClassUnicode::empty), next))
            }
            HirKind::Look(_) => self.push(Node::End(next)),
            HirKind::Capture(_) | HirKind::Concat(_) => {
                hir.kind().subs().iter().rev().fold(next, |next, part| self.add(part, next))
            }
            HirKind::Alternation(options) => {
                let ways = options.iter().map(|option| self.add(option, next)).collect();
                self.push(Node::Fork(ways, false))
            }
            HirKind::Repetition(it) => {
                let fork = |body| {
                    Node::Fork(
                        if it.greedy { vec![body, next] } else { vec![next, body] },
                        !it.greedy,
                    )
                };
                let (mut first, mut required) = (next, it.min);
                if let Some(max) = it.max {
                    for _ in it.min..max {
                        let body = self.add(&it.sub, first);
                        first = self.push(fork(body));
                    }
                } else {
                    let again = self.push(Node::Final);
                    let body = self.add(&it.sub, again);
                    self.nodes[again] = fork(body);
                    (first, required) = if it.min == 0 { (again, 0) } else { (body, it.min - 1) };
                }
                (0..required).fold(first, |next, _| self.add(&it.sub, next))
            }
        }
    }

    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn step(&self, threads: &[Thread], character: char) -> Vec<Thread> {
        let moved = threads.iter().filter_map(|&(node, lazy)| match &self.nodes[node] {
            Node::Step(set, next) if sets::contains(set, character) => Some((*next, lazy)),
            _ => None,
        });
        self.close(moved.collect(), false)
    }

    /// Follows every fork, in order of preference.
    fn close(&self, mut pending: Vec<Thread>, at_end: bool) -> Vec<Thread> {
        let (mut threads, mut seen, mut has_matched) = (Vec::new(), BTreeSet::new(), false);
        pending.reverse();
        while let Some((node, lazy)) = pending.pop() {
            match &self.nodes[node] {
                _ if !seen.insert((node, lazy)) => {}
                Node::Fork(ways, is_lazy) => {
                    pending.extend(ways.iter().rev().map(|&way| (way, lazy || *is_lazy)));
                }
                Node::End(next) if at_end => pending.push((*next, lazy)),
                _ if lazy && has_matched => {}
                _ => {
                    has_matched |= node == ACCEPT;
                    threads.push((node, lazy));
                }
            }
        }
        threads
    }

    /// Whether a match may end here. A pattern cannot see the end of the input, so it may
    /// end wherever it could if the input did.
    fn accepts(&self, threads: &[Thread]) -> bool {
        let threads = self.close(threads.to_vec(), true);
        let reaches = |node| threads.iter().any(|thread| thread.0 == node);
        reaches(ACCEPT) && !reaches(REJECT)
    }

    /// Classes of characters such that no step tells two of a class apart.
    fn classes(&self) -> Result<Vec<ClassUnicode>, TooLarge> {
        let mut classes = vec![sets::all()];
        for node in &self.nodes {
            let Node::Step(set, _) = node else { continue };
            for mut inside in std::mem::take(&mut classes) {
                let mut outside = inside.clone();
                outside.difference(set);
                inside.intersect(set);
                classes.extend([inside, outside].into_iter().filter(|it| !it.ranges().is_empty()));
            }
            if classes.len() > MAX_CLASSES {
                return Err(TooLarge);
            }
        }
        Ok(classes)
    }
}

/// A minimal deterministic automaton that starts in its first state.
pub struct Dfa {
    pub classes: Vec<ClassUnicode>,
    /// For each state, whether it accepts, and the next state on each class.
    pub states: Vec<(bool, Vec<usize>)>,
}

impl Dfa {
    /// The automaton of what `hir` matches and `excluded` does not.
    pub fn new(hir: &Hir, excluded: &Hir) -> Result<Self, TooLarge> {
        let nfa = Nfa::difference(hir, excluded)?;
        let classes = nfa.classes()?;
        let mut found = vec![nfa.starts.clone()];
        let mut numbers = BTreeMap::from([(nfa.starts.clone(), 0)]);
        let (mut states, mut work) = (Vec::new(), 0);
        while let Some(threads) = found.get(states.len()).cloned() {
            let mut row = Vec::new();
            for class in &classes {
                let next = nfa.step(&threads, class.ranges()[0].start());
                work += threads.len() + next.len();
                row.push(*numbers.entry(next).or_insert_with_key(|next| {
                    found.push(next.clone());
                    found.len() - 1
                }));
            }
            if found.len() > MAX_STATES || work > 10 * MAX_SIZE {
                return Err(TooLarge);
            }
            states.push((nfa.accepts(&threads), row));
        }
        Ok(Self { classes, states: minimise(&states) })
    }
}

/// Moore's algorithm. Groups are numbered by their first state, so the start stays first.
fn minimise(states: &[(bool, Vec<usize>)]) -> Vec<(bool, Vec<usize>)> {
    let mut groups = vec![0; states.len()];
    loop {
        let (mut merged, mut numbers) = (Vec::new(), BTreeMap::new());
        let regroup = |(accepts, row): &(bool, Vec<usize>)| {
            let state = (*accepts, row.iter().map(|&next| groups[next]).collect::<Vec<_>>());
            *numbers.entry(state).or_insert_with_key(|state| {
                merged.push(state.clone());
                merged.len() - 1
            })
        };
        let finer: Vec<usize> = states.iter().map(regroup).collect();
        if finer == groups {
            return merged;
        }
        groups = finer;
    }
}
