//! From an automaton back to a regular expression, by taking its states out one at a time.

use std::collections::BTreeMap;

use regex_syntax::hir::Hir;

use super::dfa::Dfa;
use super::{MAX_SIZE, TooLarge, choice, repeat, sequence, sets, size};

/// The most states. Taking them out needs time with the cube of their number, which is 8 million steps at this bound.
const MAX_STATES: usize = 200;
/// How deep the expression may nest. The parser of regular expressions stops at 250 levels, and
/// counts the bracket of a group as one.
const MAX_DEPTH: usize = 120;

type Edges = BTreeMap<(usize, usize), Hir>;

impl Dfa {
    pub fn to_pattern(&self) -> Result<Hir, TooLarge> {
        if self.states.len() > MAX_STATES {
            return Err(TooLarge);
        }
        let (start, end) = (self.states.len(), self.states.len() + 1);
        let mut edges = Edges::from([((start, 0), Hir::empty())]);
        for (from, (accepts, row)) in self.states.iter().enumerate() {
            for (class, &to) in self.classes.iter().zip(row) {
                add(&mut edges, (from, to), sets::pattern(class.clone()));
            }
            if *accepts {
                edges.insert((from, end), Hir::empty());
            }
        }
        let mut left: Vec<usize> = (0..self.states.len()).collect();
        while let Some(at) = cheapest(&edges, &left) {
            eliminate(&mut edges, left.remove(at));
            if edges.values().map(size).sum::<usize>() > MAX_SIZE
                || edges.values().any(|pattern| depth(pattern) > MAX_DEPTH)
            {
                return Err(TooLarge);
            }
        }
        Ok(edges.remove(&(start, end)).unwrap_or_else(Hir::fail))
    }
}

/// The position in `left` of the last state with the fewest ways through it.
fn cheapest(edges: &Edges, left: &[usize]) -> Option<usize> {
    let mut ways = [[0_usize; 2]; MAX_STATES + 2];
    for &(from, to) in edges.keys().filter(|(from, to)| from != to) {
        ways[from][0] += 1;
        ways[to][1] += 1;
    }
    (0..left.len()).rev().min_by_key(|&at| ways[left[at]].iter().product::<usize>())
}

fn depth(hir: &Hir) -> usize {
    1 + hir.kind().subs().iter().map(depth).max().unwrap_or(0)
}

fn eliminate(edges: &mut Edges, state: usize) {
    let stay = edges
        .remove(&(state, state))
        .map_or_else(Hir::empty, |pattern| repeat(pattern, 0, None, true));
    let (touching, others): (Edges, Edges) = std::mem::take(edges)
        .into_iter()
        .partition(|((from, to), _)| *from == state || *to == state);
    *edges = others;
    for (&(from, _), enter) in touching.iter().filter(|&(&(_, to), _)| to == state) {
        for (&(_, to), leave) in touching.iter().filter(|&(&(from, _), _)| from == state) {
            add(edges, (from, to), sequence(vec![enter.clone(), stay.clone(), leave.clone()]));
        }
    }
}

fn add(edges: &mut Edges, key: (usize, usize), way: Hir) {
    let joined = match edges.remove(&key) {
        None => way,
        Some(known) => match (sets::of(&known), sets::of(&way)) {
            (Some(mut set), Some(more)) => {
                set.union(&more);
                sets::pattern(set)
            }
            _ => choice([known, way]),
        },
    };
    edges.insert(key, joined);
}
