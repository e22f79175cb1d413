//! The part of the automaton that becomes code: over bytes, and free of jumps that Rust lacks.
//!
//! All else is deferred to the tables: most characters beyond ASCII, a way into a loop other than
//! by its head, a match that could fail arbitrarily late or has an assertion, and states beyond the
//! budget.
//!
//! With the tokens `"/"` and a comment from `/*` to `*/`:
//!
//! ```text
//! start --"/"--> accepts "/" --"*"--> deferred
//! ```
//!
//! A comment may turn out to be unclosed at any distance, and the lexer must then fall back to
//! `"/"`. Only the tables can do that without reading the same text again and again.

use rd_bnf::util::{CollectVec, Concat, PushAll};
use rd_lexer::{DEAD, INVALID, Lexer};

/// The most bytes on a shortest way to a node. A higher limit keeps longer literals out of the
/// slower tables, and makes the code nest deeper.
const MAX_DEPTH: usize = 40;

/// Inclusive ranges of bytes, in order.
pub(super) type Bytes = Vec<(u8, u8)>;

/// A state of the automaton.
#[derive(Default)]
pub(super) struct Node {
    pub state: u16,
    /// The bytes on which it stays.
    pub run: Bytes,
    /// The bytes that lead to each other node.
    pub edges: Vec<(Bytes, usize)>,
    /// The bytes that are left to the tables.
    pub deferred: Bytes,
    /// Whether a later node leads back here.
    pub is_loop: bool,
    /// Whether several earlier nodes lead here.
    pub is_join: bool,
    /// The joins whose nearest dominator this is, in the order of the code.
    pub joins: Vec<usize>,
    /// Its place in reverse postorder.
    pub rank: usize,
}

/// The nodes that `start` reaches on the `first` bytes, itself first. Each is taken from `budget`.
pub(super) fn build(
    lexer: &Lexer,
    start: u16,
    first: &dyn Fn(u8) -> bool,
    budget: &mut usize,
) -> Vec<Node> {
    let mut nodes = gather(lexer, start, first, budget);
    cut_late_failures(lexer, &mut nodes);
    structure(&mut nodes);
    nodes
}

fn gather(lexer: &Lexer, start: u16, first: &dyn Fn(u8) -> bool, budget: &mut usize) -> Vec<Node> {
    let wide = lexer.dfa.alphabet.wide_classes();
    let (mut found, mut nodes) = (vec![(start, 0)], Vec::new());
    while let Some(&(state, depth)) = found.get(nodes.len()) {
        let mut node = Node { state, ..Node::default() };
        for (bytes, target) in
            moves(lexer, &wide, state, if depth == 0 { first } else { &|_| true })
        {
            let known = found.iter().position(|&(seen, _)| Some(seen) == target);
            match (target, known) {
                (Some(target), _) if target == state => node.run = bytes,
                (_, Some(known)) => node.edges.push((bytes, known)),
                // The first step is free, so that one large token cannot slow all others.
                (Some(target), _) if depth == 0 || (*budget > 0 && depth < MAX_DEPTH) => {
                    *budget = budget.saturating_sub(1);
                    node.edges.push((bytes, found.len()));
                    found.push((target, depth + 1));
                }
                _ => node.deferred.push_all(bytes),
            }
        }
        nodes.push(node);
    }
    nodes
}

/// The bytes that lead to each live state; to none, if only the tables know.
fn moves(
    lexer: &Lexer,
    wide: &[u16],
    state: u16,
    allowed: &dyn Fn(u8) -> bool,
) -> Vec<(Bytes, Option<u16>)> {
    let next = |state: u16, class: u16| lexer.dfa.sure_step(state, class);
    let mut moves: Vec<(Bytes, Option<u16>)> = Vec::new();
    let mut add = |first: u8, last: u8, target: Option<u16>| {
        if target == Some(DEAD) || !allowed(first) {
            return;
        }
        match moves.iter_mut().find(|known| known.1 == target) {
            None => moves.push((vec![(first, last)], target)),
            Some((bytes, _)) => match bytes.last_mut() {
                Some(range) if range.1 + 1 == first => range.1 = last,
                _ => bytes.push((first, last)),
            },
        }
    };
    for (byte, &class) in (0..=0x7F).zip(&lexer.dfa.alphabet.ascii) {
        add(byte, byte, next(state, class));
    }
    // A wide character can be read byte by byte if its later bytes leave the state as it is.
    let target = next(state, wide[0]);
    let is_bytewise = |&to: &u16| {
        wide.iter().all(|&class| next(state, class) == target && next(to, class) == target)
    };
    add(0x80, 0xFF, target.filter(is_bytewise));
    moves
}

/// Only the tables can give up a long attempt for a shorter match without repeating the work.
fn cut_late_failures(lexer: &Lexer, nodes: &mut [Node]) {
    let accepts = |node: &Node| lexer.outcomes[usize::from(node.state)] != INVALID;
    let mut is_bounded: Vec<bool> = nodes.iter().map(accepts).collect_vec();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (at, node) in nodes.iter().enumerate().rev() {
            if !is_bounded[at]
                && node.run.is_empty()
                && node.edges.iter().all(|edge| is_bounded[edge.1])
            {
                (is_bounded[at], changed) = (true, true);
            }
        }
    }
    for node in nodes.iter_mut().filter(|node| accepts(node)) {
        node.defer_unless(|target| is_bounded[target]);
    }
}

/// Finds the loops and joins, and cuts the edges that would enter a loop from the side.
fn structure(nodes: &mut [Node]) {
    let mut order = Vec::new();
    postorder(nodes, 0, &mut vec![false; nodes.len()], &mut order);
    order.reverse();
    let mut ranks = vec![0; nodes.len()];
    for (rank, &node) in order.iter().enumerate() {
        (ranks[node], nodes[node].rank) = (rank, rank);
    }
    let mut dominators: Vec<Option<usize>> = vec![None; nodes.len()];
    for &node in &order {
        let common = |dominators: &[Option<usize>], mut one: usize, mut other: usize| {
            while one != other {
                let later = if ranks[one] > ranks[other] { &mut one } else { &mut other };
                *later = dominators[*later].unwrap_or(0);
            }
            one
        };
        if let (Some(dominator), true) = (dominators[node], nodes[node].is_join) {
            nodes[dominator].joins.push(node);
        }
        nodes[node]
            .defer_unless(|to| ranks[to] > ranks[node] || common(&dominators, node, to) == to);
        for edge in 0..nodes[node].edges.len() {
            let target = nodes[node].edges[edge].1;
            if ranks[target] < ranks[node] {
                nodes[target].is_loop = true;
            } else {
                let known = dominators[target];
                nodes[target].is_join = known.is_some();
                dominators[target] =
                    Some(known.map_or(node, |dominator| common(&dominators, dominator, node)));
            }
        }
    }
}

fn postorder(nodes: &[Node], node: usize, seen: &mut [bool], order: &mut Vec<usize>) {
    if !std::mem::replace(&mut seen[node], true) {
        for &(_, target) in &nodes[node].edges {
            postorder(nodes, target, seen, order);
        }
        order.push(node);
    }
}

impl Node {
    fn defer_unless(&mut self, keeps: impl Fn(usize) -> bool) {
        let cut = self.edges.extract_if(.., |edge| !keeps(edge.1));
        self.deferred.push_all(cut.concat_map(|(bytes, _)| bytes));
    }
}
