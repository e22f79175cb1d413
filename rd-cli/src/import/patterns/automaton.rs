//! Automata for what our patterns have no spelling for: lazy loops and differences.
//!
//! A lazy loop means what it does in ANTLR. Threads are ordered by preference; once one has
//! matched, those behind it that went through a lazy loop are dropped. The longest match wins. So `'/*' .*? '*/'` ends
//! at the first `*/`: the thread that would go on in the loop is behind the one that has matched.

use std::collections::BTreeSet;

use regex_syntax::hir::{ClassUnicode, Hir, HirKind};

use super::{TooLarge, check_size, literal_text, sets};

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
pub type Thread = (usize, bool);

pub struct Nfa {
    nodes: Vec<Node>,
    pub starts: Vec<Thread>,
}

impl Nfa {
    pub fn new(hir: &Hir) -> Result<Self, TooLarge> {
        Self::difference(hir, &Hir::fail())
    }

    /// The automaton of what `hir` matches and `excluded` does not.
    pub fn difference(hir: &Hir, excluded: &Hir) -> Result<Self, TooLarge> {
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
        text.chars().fold(self.starts.clone(), |threads, character| self.step(&threads, character))
    }

    /// Adds the nodes that match `hir` and then go to `next`, and gives the first.
    fn add(&mut self, hir: &Hir, next: usize) -> usize {
        match hir.kind() {
            HirKind::Empty => next,
            HirKind::Literal(_) => (literal_text(hir).unwrap_or_default().chars().rev())
                .fold(next, |next, character| self.push(Node::Step(sets::one(character), next))),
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
            HirKind::Repetition(repetition) => {
                let fork = |body| {
                    Node::Fork(
                        if repetition.greedy { vec![body, next] } else { vec![next, body] },
                        !repetition.greedy,
                    )
                };
                let (mut first, mut required) = (next, repetition.min);
                if let Some(max) = repetition.max {
                    for _ in repetition.min..max {
                        let body = self.add(&repetition.sub, first);
                        first = self.push(fork(body));
                    }
                } else {
                    let again = self.push(Node::Final);
                    let body = self.add(&repetition.sub, again);
                    self.nodes[again] = fork(body);
                    (first, required) =
                        if repetition.min == 0 { (again, 0) } else { (body, repetition.min - 1) };
                }
                (0..required).fold(first, |next, _| self.add(&repetition.sub, next))
            }
        }
    }

    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn step(&self, threads: &[Thread], character: char) -> Vec<Thread> {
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

    /// Whether a match may end here. Our patterns cannot test for the end of the input, so an `EOF` in the pattern is
    /// taken to hold.
    pub fn accepts(&self, threads: &[Thread]) -> bool {
        let threads = self.close(threads.to_vec(), true);
        let reaches = |node| threads.iter().any(|thread| thread.0 == node);
        reaches(ACCEPT) && !reaches(REJECT)
    }

    /// Whether a match ends here without needing `EOF`.
    pub fn has_matched(threads: &[Thread]) -> bool {
        threads.iter().any(|thread| thread.0 == ACCEPT)
    }

    /// The sets of characters that these threads wait for.
    pub fn awaited<'a>(&'a self, threads: &'a [Thread]) -> impl Iterator<Item = &'a ClassUnicode> {
        threads.iter().filter_map(|thread| match &self.nodes[thread.0] {
            Node::Step(set, _) => Some(set),
            _ => None,
        })
    }

    /// The characters that are a match by themselves.
    pub fn singles(&self) -> ClassUnicode {
        let ends = |&(node, lazy): &Thread| match &self.nodes[node] {
            Node::Step(set, next) if self.accepts(&[(*next, lazy)]) => Some(set.ranges()),
            _ => None,
        };
        ClassUnicode::new(self.starts.iter().filter_map(ends).flatten().copied())
    }

    /// The characters that a match can start with.
    pub fn first(&self) -> ClassUnicode {
        ClassUnicode::new(self.awaited(&self.starts).flat_map(|set| set.ranges()).copied())
    }
}
