//! Thompson's construction, over sets of characters.

use rd_bnf::grammar::PatternId;
use rd_bnf::util::{CollectVec, Map};
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

/// The most nodes, with all counts written out, which multiply. The value was picked, at ten for
/// each state that the finished automaton may have.
const MAX_NODES: usize = 200_000;

/// Sorted, disjoint, inclusive ranges of code points.
pub type CharSet = Vec<(u32, u32)>;

#[derive(Clone, Copy)]
pub(super) enum Node {
    /// Reads a character of the set with this number.
    Read {
        set: u32,
        next: u32,
    },
    Fork(u32, u32),
    /// Matches, if the tests from this position on hold. At 0 there are none.
    Accept(u32),
}

#[derive(Default)]
pub(super) struct Nfa {
    pub nodes: Vec<Node>,
    /// The pattern of each node.
    pub owners: Vec<PatternId>,
    pub sets: Vec<CharSet>,
    numbers: Map<CharSet, u32>,
}

impl Nfa {
    /// Adds a pattern and returns its first node, unless the budget is spent.
    pub fn add(&mut self, hir: &Hir, owner: PatternId, tests: u32) -> Option<u32> {
        let accept = self.push(Node::Accept(tests))?;
        let start = self.before(hir, accept)?;
        self.owners.resize(self.nodes.len(), owner);
        Some(start)
    }

    /// A node that matches `hir` and goes on to `next`. The parser bounds the recursion.
    fn before(&mut self, hir: &Hir, next: u32) -> Option<u32> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => Some(next),
            HirKind::Literal(literal) => {
                let text = String::from_utf8_lossy(&literal.0);
                text.chars().rev().try_fold(next, |next, character| {
                    self.read(vec![range(character, character)], next)
                })
            }
            HirKind::Class(Class::Unicode(class)) => self
                .read(class.iter().map(|span| range(span.start(), span.end())).collect_vec(), next),
            HirKind::Class(Class::Bytes(class)) => {
                let ranges =
                    class.iter().map(|bytes| range(bytes.start().into(), bytes.end().into()));
                self.read(ranges.collect_vec(), next)
            }
            HirKind::Capture(group) => self.before(&group.sub, next),
            HirKind::Concat(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.before(part, next))
            }
            HirKind::Alternation(choices) => {
                let mut start = self.before(&choices[0], next)?;
                for choice in &choices[1..] {
                    let other = self.before(choice, next)?;
                    start = self.push(Node::Fork(start, other))?;
                }
                Some(start)
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, next),
        }
    }

    fn repeat(&mut self, repetition: &Repetition, next: u32) -> Option<u32> {
        let Repetition { min, max, sub, .. } = repetition;
        let (mut start, mut needed) = (next, *min);
        if let Some(max) = max {
            for _ in *min..*max {
                let once_more = self.before(sub, start)?;
                start = self.push(Node::Fork(once_more, next))?;
            }
        } else {
            let fork = self.push(Node::Accept(0))?;
            let body = self.before(sub, fork)?;
            self.nodes[fork as usize] = Node::Fork(body, next);
            start = if needed == 0 { fork } else { body };
            needed = needed.saturating_sub(1);
        }
        (0..needed).try_fold(start, |next, _| self.before(sub, next))
    }

    fn read(&mut self, set: CharSet, next: u32) -> Option<u32> {
        let set = *self.numbers.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() as u32 - 1
        });
        self.push(Node::Read { set, next })
    }

    fn push(&mut self, node: Node) -> Option<u32> {
        self.nodes.push(node);
        (self.nodes.len() <= MAX_NODES).then_some(self.nodes.len() as u32 - 1)
    }
}

/// No text holds a surrogate, so they go with the character before them and need no class.
pub fn range(first: char, last: char) -> (u32, u32) {
    (first.into(), if last == '\u{D7FF}' { 0xDFFF } else { last.into() })
}
