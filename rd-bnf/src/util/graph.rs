//! Cycles in a directed graph.

use super::{BitSet, CollectVec, Id, IdVec, Order};

/// The largest sets of nodes that all reach each other, each in ascending order, and sorted by
/// their first. A single node counts only if it has an edge to itself.
pub fn cycles<I: Id + Ord>(edges: &IdVec<I, Vec<I>>) -> Vec<Vec<I>> {
    let mut sources: IdVec<I, Vec<I>> = vec![Vec::new(); edges.len()].into();
    for (node, targets) in edges.entries() {
        targets.iter().for_each(|&target| sources[target].push(node));
    }
    // Kosaraju's algorithm. In the reversed graph, the node that finished last reaches exactly its own component, and
    // so on for those that are left.
    let mut seen = BitSet::new();
    let order: Vec<I> =
        edges.ids().flat_map(|root| post_order(edges, root, &mut seen)).collect_vec();
    let mut seen = BitSet::new();
    let mut sets: Vec<Vec<I>> =
        order.into_iter().rev().map(|root| post_order(&sources, root, &mut seen)).collect_vec();
    sets.retain(|set| set.len() > 1 || set.first().is_some_and(|node| edges[*node].contains(node)));
    sets.iter_mut().for_each(|set| set.order());
    sets.order();
    sets
}

/// The nodes that `root` reaches and that were not `seen`, each after those that it leads to.
pub fn post_order<I: Id>(edges: &IdVec<I, Vec<I>>, root: I, seen: &mut BitSet<I>) -> Vec<I> {
    let (mut order, mut path) = (Vec::new(), Vec::new());
    if seen.insert(root) {
        path.push((root, edges[root].iter()));
    }
    while let Some((node, targets)) = path.last_mut() {
        if let Some(&next) = targets.find(|&&target| seen.insert(target)) {
            path.push((next, edges[next].iter()));
        } else {
            order.push(*node);
            path.pop();
        }
    }
    order
}
