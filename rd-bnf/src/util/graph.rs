//! Cycles in a directed graph.

use super::{BitSet, CollectVec, Id, IdVec, Order, define_id};

/// The largest sets of nodes that all reach each other, each in ascending order, and sorted by
/// their first. A single node counts only if it has an edge to itself.
pub fn cycles<I: Id>(edges: &IdVec<I, Vec<I>>) -> Vec<Vec<I>> {
    let edges = edges.iter().map(|targets| recast(targets)).collect();
    node_cycles(&edges).iter().map(|set| recast(set)).collect_vec()
}

define_id! {
    /// Stands for any type of id, so that the search is compiled once.
    Node
}

fn recast<I: Id, J: Id>(ids: &[I]) -> Vec<J> {
    ids.iter().map(|id| J::new(id.index())).collect_vec()
}

fn node_cycles(edges: &IdVec<Node, Vec<Node>>) -> Vec<Vec<Node>> {
    let mut sources = IdVec::filled(Vec::new(), edges.len());
    for (node, targets) in edges.entries() {
        for &target in targets {
            sources[target].push(node);
        }
    }
    // Kosaraju's algorithm. In the reversed graph, the node that finished last reaches exactly its own component, and
    // so on for those that are left.
    let (mut order, mut seen) = (Vec::new(), BitSet::new());
    for root in edges.ids() {
        order.append(&mut post_order(edges, root, &mut seen));
    }
    let (mut sets, mut seen) = (Vec::new(), BitSet::new());
    while let Some(root) = order.pop() {
        let mut set = post_order(&sources, root, &mut seen);
        if set.len() > 1 || set.len() == 1 && edges[root].contains(&root) {
            set.order();
            sets.push(set);
        }
    }
    sets.order_by_key(|set| set[0]);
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
