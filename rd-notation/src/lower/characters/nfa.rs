//! Finite automata over atoms, for the texts that one item matches and another does not.

use rd_bnf::analyse::subsets::{Graph, Node, State, Thread, determinise};
use rd_bnf::grammar::TokenSet;

/// The most states of an exception, before equal ones are merged. Each becomes a rule.
pub const MAX_EXCEPTION_STATES: usize = 1000;
/// The most nodes of both its sides, with their rules and counts written out. That can take
/// exponentially many, so there must be a bound; the value is arbitrary.
const MAX_NODES: usize = 20_000;

/// A nondeterministic automaton. It is built backwards: each part is given the node that follows it.
#[derive(Default)]
pub(super) struct Nfa {
    nodes: Vec<Node>,
}

impl Nfa {
    /// A node that goes on at any of `forks`, unless the budget is spent.
    pub fn fork(&mut self, forks: Vec<usize>) -> Option<usize> {
        self.nodes.push(Node { reads: Vec::new(), forks });
        (self.nodes.len() <= MAX_NODES).then_some(self.nodes.len() - 1)
    }

    pub fn link(&mut self, from: usize, to: usize) {
        self.nodes[from].forks.push(to);
    }

    pub fn read(&mut self, atoms: TokenSet, next: usize) -> Option<usize> {
        let node = self.fork(Vec::new())?;
        self.nodes[node].reads.push((atoms, next));
        Some(node)
    }

    /// A node that matches what `states` do and goes on to `next`.
    pub fn embed(&mut self, states: &[State], next: usize) -> Option<usize> {
        let first = self.nodes.len();
        for state in states {
            self.fork(if state.verdict != 0 { vec![next] } else { Vec::new() })?;
        }
        for (index, state) in states.iter().enumerate() {
            for (target, atoms) in &state.edges {
                let edge = self.read(atoms.clone(), first + target)?;
                self.link(first + index, edge);
            }
        }
        Some(first)
    }

    /// The least automaton of the texts that lead from `starts` to `wanted` and not to `excluded`.
    pub fn difference(
        &self,
        starts: [usize; 2],
        wanted: usize,
        excluded: usize,
    ) -> Option<Vec<State>> {
        let mut graph = Difference { nodes: &self.nodes, wanted, excluded, states: 0 };
        let states = determinise(&mut graph, vec![(0, starts[0]), (0, starts[1])]);
        (graph.states <= MAX_EXCEPTION_STATES).then_some(states)
    }
}

struct Difference<'a> {
    nodes: &'a [Node],
    wanted: usize,
    excluded: usize,
    /// How many have been made.
    states: usize,
}

impl Graph for Difference<'_> {
    fn node(&mut self, number: usize) -> &Node {
        &self.nodes[number]
    }

    fn judge(&mut self, threads: &[Thread], reads: &mut Vec<(TokenSet, Thread)>) -> usize {
        self.states += 1;
        if self.states > MAX_EXCEPTION_STATES {
            reads.clear();
        }
        usize::from(threads.contains(&(0, self.wanted)) && !threads.contains(&(0, self.excluded)))
    }
}
