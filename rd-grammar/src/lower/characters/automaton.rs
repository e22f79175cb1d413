//! Finite automata over atoms, for the texts that one item matches and another does not.

use crate::grammar::{TokenId, TokenSet};
use crate::util::{CollectVec, Map, Order};

/// The most states of an exception, before equal ones are merged. Each becomes a rule.
pub const MAX_EXCEPTION_STATES: usize = 1000;
/// The most nodes of both its sides, with their rules and counts written out.
const MAX_NODES: usize = 20_000;

/// A nondeterministic automaton. It is built backwards: each part is given the node that follows it.
#[derive(Default)]
pub(super) struct Nfa {
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    reads: Option<(TokenSet, usize)>,
    /// Where it can go without reading.
    forks: Vec<usize>,
}

/// A state of a deterministic automaton, which is a list of them with its start first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct State {
    pub accepts: bool,
    /// The atoms that lead to each other state.
    pub edges: Vec<(usize, TokenSet)>,
}

impl Nfa {
    /// A node that goes on at any of `forks`, unless the budget is spent.
    pub fn fork(&mut self, forks: Vec<usize>) -> Option<usize> {
        self.nodes.push(Node { reads: None, forks });
        (self.nodes.len() <= MAX_NODES).then_some(self.nodes.len() - 1)
    }

    pub fn link(&mut self, from: usize, to: usize) {
        self.nodes[from].forks.push(to);
    }

    pub fn read(&mut self, atoms: TokenSet, next: usize) -> Option<usize> {
        let node = self.fork(Vec::new())?;
        self.nodes[node].reads = Some((atoms, next));
        Some(node)
    }

    /// A node that matches what `states` do and goes on to `next`.
    pub fn embed(&mut self, states: &[State], next: usize) -> Option<usize> {
        let first = self.nodes.len();
        for state in states {
            self.fork(if state.accepts { vec![next] } else { Vec::new() })?;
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
        let mut subsets = vec![self.closure(starts.to_vec())];
        let mut numbers: Map<Vec<usize>, usize> = [(subsets[0].clone(), 0)].into_iter().collect();
        let mut states = Vec::new();
        while let Some(subset) = subsets.get(states.len()) {
            let accepts = subset.contains(&wanted) && !subset.contains(&excluded);
            let mut moves: Map<TokenId, Vec<usize>> = Map::new();
            for (atoms, next) in subset.iter().filter_map(|&it| self.nodes[it].reads.as_ref()) {
                atoms.iter().for_each(|atom| moves.entry(atom).or_default().push(*next));
            }
            let mut alike: Map<Vec<usize>, TokenSet> = Map::new();
            for (atom, targets) in moves {
                alike.entry(targets).or_default().insert(atom);
            }
            let mut edges = Vec::new();
            for (targets, atoms) in alike {
                let number = numbers.entry(self.closure(targets)).or_insert_with_key(|subset| {
                    subsets.push(subset.clone());
                    subsets.len() - 1
                });
                edges.push((*number, atoms));
            }
            states.push(State { accepts, edges });
            (subsets.len() <= MAX_EXCEPTION_STATES).then_some(())?;
        }
        Some(merge_equal(&without_dead_ends(states)))
    }

    fn closure(&self, mut pending: Vec<usize>) -> Vec<usize> {
        let (mut seen, mut nodes) = (vec![false; self.nodes.len()], Vec::new());
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                let Node { forks, .. } = &self.nodes[node];
                pending.extend(forks);
                nodes.extend(forks.is_empty().then_some(node));
            }
        }
        nodes.order();
        nodes
    }
}

/// Drops the edges to states from which no text is accepted, then the states that none leads to.
fn without_dead_ends(states: Vec<State>) -> Vec<State> {
    let (mut is_alive, mut has_grown) = (states.iter().map(|it| it.accepts).collect_vec(), true);
    while std::mem::take(&mut has_grown) {
        for (index, state) in states.iter().enumerate().rev() {
            if !is_alive[index] && state.edges.iter().any(|edge| is_alive[edge.0]) {
                (is_alive[index], has_grown) = (true, true);
            }
        }
    }
    let kept = (0..states.len()).filter(|&it| it == 0 || is_alive[it]).collect_vec();
    let renumbered = |&index: &usize| {
        let edges = states[index].edges.iter().filter(|edge| is_alive[edge.0]);
        let edges = edges.map(|(to, atoms)| (kept.partition_point(|it| it < to), atoms.clone()));
        State { accepts: states[index].accepts, edges: edges.collect_vec() }
    };
    kept.iter().map(renumbered).collect_vec()
}

/// Moore's algorithm: states stay in one block until their edges lead to different blocks.
fn merge_equal(states: &[State]) -> Vec<State> {
    let mut blocks = vec![0; states.len()];
    loop {
        let (mut merged, mut numbers) = (Vec::new(), Map::new());
        let block_of = |state: &State| {
            let mut edges: Map<usize, TokenSet> = Map::new();
            for (target, atoms) in &state.edges {
                edges.entry(blocks[*target]).or_default().add_all(atoms);
            }
            let state = State { accepts: state.accepts, edges: edges.into_iter().collect_vec() };
            *numbers.entry(state).or_insert_with_key(|state: &State| {
                merged.push(state.clone());
                merged.len() - 1
            })
        };
        let finer = states.iter().map(block_of).collect_vec();
        if finer == blocks {
            return merged;
        }
        blocks = finer;
    }
}
