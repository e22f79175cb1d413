//! From an automaton back to a regular expression, by taking its states out one at a time.

use std::collections::BTreeMap;

use regex_syntax::hir::Hir;

use super::automaton::Dfa;
use super::{MAX_SIZE, TooLarge, choice, repeat, sequence, sets, size};

/// Each state can nest the expression one level deeper.
const MAX_STATES: usize = 60;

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
        while let Some(at) = (0..left.len()).rev().min_by_key(|&at| cost(&edges, left[at])) {
            eliminate(&mut edges, left.remove(at));
            if edges.values().map(size).sum::<usize>() > MAX_SIZE {
                return Err(TooLarge);
            }
        }
        Ok(edges.remove(&(start, end)).unwrap_or_else(Hir::fail))
    }
}

/// The number of ways through a state.
fn cost(edges: &Edges, state: usize) -> usize {
    let others = || edges.keys().filter(|(from, to)| from != to);
    others().filter(|it| it.0 == state).count() * others().filter(|it| it.1 == state).count()
}

fn eliminate(edges: &mut Edges, state: usize) {
    let stay =
        edges.remove(&(state, state)).map_or_else(Hir::empty, |it| repeat(it, 0, None, true));
    let (touching, others): (Edges, Edges) = std::mem::take(edges)
        .into_iter()
        .partition(|((from, to), _)| *from == state || *to == state);
    *edges = others;
    for (&(from, _), enter) in touching.iter().filter(|it| it.0.1 == state) {
        for (&(_, to), leave) in touching.iter().filter(|it| it.0.0 == state) {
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
