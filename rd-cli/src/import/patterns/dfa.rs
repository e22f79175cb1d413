//! Deterministic automata over classes of characters.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::{ClassUnicode, Hir};

use super::automaton::Nfa;
use super::{MAX_SIZE, TooLarge, sets};

/// The most states, before equal ones are merged. The subset construction can take exponentially many. This is twice
/// the number that `eliminate` can turn back into a pattern.
const MAX_STATES: usize = 400;
/// The most classes of characters that an automaton tells apart, which bounds the length of a state's row. The value is
/// arbitrary.
const MAX_CLASSES: usize = 256;

/// A minimal deterministic automaton that starts in its first state.
pub struct Dfa {
    pub classes: Vec<ClassUnicode>,
    /// For each state, whether it accepts, and the next state on each class.
    pub states: Vec<(bool, Vec<usize>)>,
}

/// The states that can be reached from a first one, before it is said which of them accept.
pub struct Graph<S> {
    pub states: Vec<S>,
    /// For each state, sets that cover all characters, and where each leads.
    edges: Vec<Vec<(ClassUnicode, usize)>>,
}

impl<S: Clone + Ord> Graph<S> {
    /// `moves` gives sets that cover all characters, and the state after each.
    pub fn explore(
        start: S,
        mut moves: impl FnMut(&S) -> Result<Vec<(ClassUnicode, S)>, TooLarge>,
    ) -> Result<Self, TooLarge> {
        let mut numbers = BTreeMap::from([(start.clone(), 0)]);
        let (mut states, mut edges) = (vec![start], Vec::new());
        while let Some(state) = states.get(edges.len()) {
            let mut row = BTreeMap::new();
            for (set, next) in moves(state)? {
                let number = *numbers.entry(next).or_insert_with_key(|next| {
                    states.push(next.clone());
                    states.len() - 1
                });
                row.entry(number).or_insert_with(ClassUnicode::empty).union(&set);
            }
            if states.len() > MAX_STATES {
                return Err(TooLarge);
            }
            edges.push(row.into_iter().map(|(number, set)| (set, number)).collect());
        }
        Ok(Self { states, edges })
    }

    pub fn to_dfa(&self, accepts: impl Fn(&S) -> bool) -> Result<Dfa, TooLarge> {
        let classes = partition(self.edges.iter().flatten().map(|edge| &edge.0))?;
        let row = |edges: &[(ClassUnicode, usize)]| {
            let next = |class: &ClassUnicode| {
                let edge = edges.iter().find(|edge| sets::contains(&edge.0, sample(class)));
                edge.map(|edge| edge.1)
            };
            classes.iter().filter_map(next).collect()
        };
        let states = self.states.iter().zip(&self.edges);
        let states: Vec<_> = states.map(|(state, edges)| (accepts(state), row(edges))).collect();
        Ok(Dfa { states: minimise(&states), classes })
    }
}

impl Dfa {
    /// The automaton of what `hir` matches and `excluded` does not.
    pub fn new(hir: &Hir, excluded: &Hir) -> Result<Self, TooLarge> {
        let (nfa, mut work) = (Nfa::difference(hir, excluded)?, 0);
        let graph = Graph::explore(nfa.starts.clone(), |threads| {
            let classes = partition(nfa.awaited(threads))?;
            work += threads.len() * classes.len();
            if work > 10 * MAX_SIZE {
                return Err(TooLarge);
            }
            let step = |class| (nfa.step(threads, sample(&class)), class);
            Ok(classes.into_iter().map(step).map(|(next, class)| (class, next)).collect())
        })?;
        graph.to_dfa(|threads| nfa.accepts(threads))
    }

    /// The state after a character.
    pub fn next(&self, state: usize, character: char) -> usize {
        let class = self.classes.iter().position(|class| sets::contains(class, character));
        self.states[state].1[class.unwrap_or_default()]
    }

    /// Whether the two accept the same texts.
    pub fn is_same(&self, other: &Self) -> Result<bool, TooLarge> {
        Ok(!self.has_text(other, |ours, theirs| ours != theirs)?)
    }

    /// Whether some text is accepted by both.
    pub fn overlaps(&self, other: &Self) -> Result<bool, TooLarge> {
        self.has_text(other, |ours, theirs| ours && theirs)
    }

    /// Whether `is_wanted` holds of the two verdicts on some text.
    fn has_text(&self, other: &Self, is_wanted: fn(bool, bool) -> bool) -> Result<bool, TooLarge> {
        let classes = partition(self.classes.iter().chain(&other.classes))?;
        let (mut seen, mut pending) = (BTreeSet::new(), vec![(0, 0)]);
        while let Some((ours, theirs)) = pending.pop() {
            if is_wanted(self.states[ours].0, other.states[theirs].0) {
                return Ok(true);
            }
            let next = classes.iter().map(sample);
            let next =
                next.map(|character| (self.next(ours, character), other.next(theirs, character)));
            pending.extend(next.filter(|&pair| seen.insert(pair)));
        }
        Ok(false)
    }

    /// The automaton of the beginnings of what this one accepts.
    pub fn prefixes(mut self) -> Self {
        // The automaton is minimal, so just one state leads to no match, and all its moves lead to itself. Any state
        // that can be left therefore leads to a match.
        for (at, (accepts, row)) in self.states.iter_mut().enumerate() {
            *accepts |= row.iter().any(|&next| next != at);
        }
        self
    }
}

/// A character of a class of a [`partition`], which is never empty.
pub fn sample(class: &ClassUnicode) -> char {
    class.ranges()[0].start()
}

/// Classes that cover all characters, such that none of the sets tells two of a class apart.
pub fn partition<'a>(
    sets: impl IntoIterator<Item = &'a ClassUnicode>,
) -> Result<Vec<ClassUnicode>, TooLarge> {
    let (mut classes, mut seen) = (vec![sets::all()], BTreeSet::new());
    for set in sets.into_iter().filter(|set| seen.insert(set.ranges())) {
        for mut inside in std::mem::take(&mut classes) {
            let mut outside = inside.clone();
            outside.difference(set);
            inside.intersect(set);
            classes.extend([inside, outside].into_iter().filter(|part| !part.ranges().is_empty()));
        }
        if classes.len() > MAX_CLASSES {
            return Err(TooLarge);
        }
    }
    Ok(classes)
}

/// Moore's algorithm. Groups are numbered by their first state, so the start stays first.
fn minimise(states: &[(bool, Vec<usize>)]) -> Vec<(bool, Vec<usize>)> {
    let mut groups = vec![0; states.len()];
    loop {
        let (mut merged, mut numbers) = (Vec::new(), BTreeMap::new());
        let regroup = |(accepts, row): &(bool, Vec<usize>)| {
            let state = (*accepts, row.iter().map(|&next| groups[next]).collect::<Vec<_>>());
            *numbers.entry(state).or_insert_with_key(|state| {
                merged.push(state.clone());
                merged.len() - 1
            })
        };
        let finer: Vec<usize> = states.iter().map(regroup).collect();
        if finer == groups {
            return merged;
        }
        groups = finer;
    }
}
