//! The subset construction over the tokens of a grammar of characters, and minimisation.

use crate::grammar::{TokenId, TokenSet};
use crate::util::{CollectVec, FastMap, Id, Map, Order};

/// A candidate, and the node that it has come to. Where two come to one node, the lesser goes on.
pub type Thread = (usize, usize);

/// The one node that any number of candidates may come to without meeting.
pub const APART: usize = 0;

/// A node of a nondeterministic automaton.
#[derive(Clone, Default)]
pub struct Node {
    /// The tokens that it can read, and the node to which each set leads.
    pub reads: Vec<(TokenSet, usize)>,
    /// Where it can go without reading.
    pub forks: Vec<usize>,
}

/// A nondeterministic automaton, which may make its nodes as they are asked for.
pub trait Graph {
    /// The node of this number.
    fn node(&mut self, number: usize) -> &Node;

    /// The verdict of the state that these threads make up. It may change what they go on to read.
    fn judge(&mut self, threads: &[Thread], reads: &mut Vec<(TokenSet, Thread)>) -> usize;
}

/// A state of a deterministic automaton, which is a list of them with its start first.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    /// What it means to come here, or 0 for nothing.
    pub verdict: usize,
    /// The tokens that lead to each other state.
    pub edges: Vec<(usize, TokenSet)>,
}

/// The least deterministic automaton that gives the graph's verdicts. Each of its edges can lead to one.
pub fn determinise(graph: &mut dyn Graph, start: Vec<Thread>) -> Vec<State> {
    let (mut subsets, mut states) = (vec![closure(graph, &start)], Vec::new());
    // A number is known by its subset, and by any threads whose closure that is.
    let mut numbers: FastMap<Vec<Thread>, usize> = FastMap::default();
    numbers.insert(subsets[0].clone(), 0);
    while let Some(subset) = subsets.get(states.len()) {
        let mut reads = Vec::new();
        for &(candidate, node) in subset {
            for (tokens, next) in &graph.node(node).reads {
                reads.push((tokens.clone(), (candidate, *next)));
            }
        }
        let (verdict, mut edges) = (graph.judge(subset, &mut reads), Vec::new());
        for (threads, tokens) in by_targets(&reads) {
            let number = numbers.get(&threads).copied().unwrap_or_else(|| {
                let subset = closure(graph, &threads);
                let number = *numbers.get_or_insert_with(subset.clone(), || subsets.len());
                if number == subsets.len() {
                    subsets.push(subset);
                }
                number
            });
            numbers.insert(threads, number);
            edges.push((number, tokens));
        }
        states.push(State { verdict, edges });
    }
    merge_equal(&without_dead_ends(states))
}

/// The sets of tokens that lead to the same threads.
fn by_targets(reads: &[(TokenSet, Thread)]) -> Map<Vec<Thread>, TokenSet> {
    let mut targets: Vec<Vec<Thread>> = Vec::new();
    for (tokens, thread) in reads {
        for token in tokens.iter() {
            if targets.len() <= token.index() {
                targets.resize(token.index() + 1, Vec::new());
            }
            targets[token.index()].push(*thread);
        }
    }
    let mut alike: Map<Vec<Thread>, TokenSet> = Map::new();
    for (token, threads) in targets.into_iter().enumerate() {
        if !threads.is_empty() {
            alike.entry(threads).or_default().insert(TokenId::new(token));
        }
    }
    alike
}

/// The threads that read or end, of those that `threads` come to without reading.
fn closure(graph: &mut dyn Graph, threads: &[Thread]) -> Vec<Thread> {
    let (mut pending, mut seen, mut found) = (threads.to_vec(), Vec::new(), Vec::new());
    pending.order();
    pending.reverse();
    while let Some((candidate, number)) = pending.pop() {
        if seen.len() <= number {
            seen = [seen, vec![false; number + 1]].concat();
        }
        if !std::mem::replace(&mut seen[number], true) || number == APART {
            let Node { reads, forks } = graph.node(number);
            for &fork in forks {
                pending.push((candidate, fork));
            }
            if forks.is_empty() || !reads.is_empty() {
                found.push((candidate, number));
            }
        }
    }
    found.order();
    found.dedup();
    found
}

/// Drops the edges to states from which no verdict can be reached, then the states that none leads to.
fn without_dead_ends(states: Vec<State>) -> Vec<State> {
    let mut is_alive = states.iter().map(|state| state.verdict != 0).collect_vec();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (index, state) in states.iter().enumerate().rev() {
            if !is_alive[index] && state.edges.iter().any(|edge| is_alive[edge.0]) {
                (is_alive[index], has_grown) = (true, true);
            }
        }
    }
    let kept = (0..states.len()).filter(|&index| index == 0 || is_alive[index]).collect_vec();
    let renumbered = |&index: &usize| {
        let edges = states[index].edges.iter().filter(|edge| is_alive[edge.0]);
        let edges =
            edges.map(|(to, tokens)| (kept.partition_point(|index| index < to), tokens.clone()));
        State { verdict: states[index].verdict, edges: edges.collect_vec() }
    };
    kept.iter().map(renumbered).collect_vec()
}

/// Moore's algorithm: states stay in one block until their edges lead to different blocks.
fn merge_equal(states: &[State]) -> Vec<State> {
    let mut blocks = vec![0; states.len()];
    loop {
        let (mut merged, mut numbers) = (Vec::new(), FastMap::default());
        let block_of = |state: &State| {
            let mut edges: Map<usize, TokenSet> = Map::new();
            for (target, tokens) in &state.edges {
                edges.entry(blocks[*target]).or_default().add_all(tokens);
            }
            let state = State { verdict: state.verdict, edges: edges.into_iter().collect_vec() };
            *numbers.get_or_insert_with(state.clone(), || {
                merged.push(state);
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
