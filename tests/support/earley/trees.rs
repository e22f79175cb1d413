//! The trees of a sentence, from the causes that the recogniser recorded.

use std::collections::BTreeMap;

use super::{Cause, Earley, Entry};
use crate::support::bnf::Meaning;
use crate::support::derivation::{Derivation, Use};

/// How many trees an input has.
pub enum Trees<'g> {
    None,
    One(Derivation<'g>),
    Several,
}

impl<'g> Earley<'g> {
    /// The trees of what it has read.
    pub fn trees(&self) -> Trees<'g> {
        let Some(index) = self.accepting() else { return Trees::None };
        if self.is_ambiguous(self.tokens.len(), index) {
            return Trees::Several;
        }
        Trees::One(self.all_trees().remove(0))
    }

    /// Each tree of what it has read. They must be finite in number.
    pub fn all_trees(&self) -> Vec<Derivation<'g>> {
        self.accepting().map_or(Vec::new(), |index| self.derive(self.tokens.len(), index))
    }

    /// How many trees what it has read has, `usize::MAX` if there is no end to them.
    pub fn count_trees(&self) -> usize {
        fn count(sets: &[Vec<Entry>], at: (usize, usize), known: &mut Counts) -> usize {
            if let Some(&count) = known.get(&at) {
                return count;
            }
            // An entry that is met again while it is being counted lies on a cycle.
            known.insert(at, usize::MAX);
            let ways = sets[at.0][at.1].causes.iter().map(|&Cause { before, child }| {
                let last = child.map_or(1, |child| count(sets, (at.0, child), known));
                count(sets, before, known).saturating_mul(last)
            });
            let total = ways.fold(0, usize::saturating_add).max(1);
            known.insert(at, total);
            total
        }
        type Counts = BTreeMap<(usize, usize), usize>;
        self.accepting()
            .map_or(0, |it| count(&self.sets, (self.tokens.len(), it), &mut Counts::new()))
    }

    pub(super) fn is_ambiguous(&self, set: usize, index: usize) -> bool {
        match self.sets[set][index].causes[..] {
            [] => false,
            [Cause { before, child }] => {
                self.is_ambiguous(before.0, before.1)
                    || child.is_some_and(|child| self.is_ambiguous(set, child))
            }
            _ => true,
        }
    }

    /// The derivations of a finished entry.
    fn derive(&self, end: usize, index: usize) -> Vec<Derivation<'g>> {
        let Entry { production, origin, .. } = self.sets[end][index];
        let finish = |mut children: Vec<_>| match self.productions[production].meaning {
            Meaning::Same => children.remove(0),
            Meaning::Alternative(choice) => {
                Derivation::Alternative(Use { choice, places: origin..end, children })
            }
            Meaning::Optional => Derivation::Optional(children.pop().map(Box::new)),
            Meaning::List { separated } => Derivation::Repeat { parts: children, separated },
            Meaning::Longer => {
                let mut list = children.remove(0);
                let Derivation::Repeat { parts, .. } = &mut list else { unreachable!() };
                parts.extend(children);
                list
            }
        };
        self.children(end, index).into_iter().map(finish).collect()
    }

    /// Each way to derive the symbols before an entry's dot.
    fn children(&self, set: usize, index: usize) -> Vec<Vec<Derivation<'g>>> {
        let causes = &self.sets[set][index].causes;
        let mut ways = if causes.is_empty() { vec![Vec::new()] } else { Vec::new() };
        for &Cause { before, child } in causes {
            let lasts = match child {
                Some(child) => self.derive(set, child),
                None => vec![Derivation::Token(self.tokens[set - 1])],
            };
            for last in lasts {
                let mut earlier = self.children(before.0, before.1);
                let Some(mut final_way) = earlier.pop() else { continue };
                earlier.iter_mut().for_each(|way| way.push(last.clone()));
                final_way.push(last);
                ways.extend(earlier.into_iter().chain([final_way]));
            }
        }
        ways
    }
}
