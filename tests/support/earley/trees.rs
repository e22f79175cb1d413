//! The trees of a sentence, from the causes that the recogniser recorded.

use std::collections::BTreeMap;

use super::{Cause, Earley, Entry};
use crate::support::derivation::Derivation;
use crate::support::order::{Order, STOP};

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
        Trees::One(self.first_trees(1).remove(0))
    }

    /// The first trees of what it has read, in their [`Order`]. No rule may derive itself alone.
    pub fn first_trees(&self, most: usize) -> Vec<Derivation<'g>> {
        let Some(index) = self.accepting() else { return Vec::new() };
        let order = self.order.get_or_init(|| Order::new(&self.written));
        let mut search = Search { earley: self, order, most, known: BTreeMap::new() };
        search.finished(self.tokens.len(), index, None).into_iter().map(|it| it.1).collect()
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
}

/// Each of some derivations, with the ranks of its choices in the order in which they count.
type Ranked<T> = Vec<(Vec<usize>, T)>;

/// Finds the first derivations of each entry from the first ones of its parts.
struct Search<'a, 'g> {
    earley: &'a Earley<'g>,
    order: &'a Order,
    most: usize,
    known: BTreeMap<(usize, usize, usize), Ranked<Vec<Derivation<'g>>>>,
}

impl<'g> Search<'_, 'g> {
    /// The derivations of a finished entry. It is a use of its own rule, or else is still to grow
    /// into a use of the rule `growing`.
    fn finished(
        &mut self,
        set: usize,
        index: usize,
        growing: Option<usize>,
    ) -> Ranked<Derivation<'g>> {
        let Entry { production, origin, .. } = self.earley.sets[set][index];
        let production = &self.earley.productions[production];
        let used = growing.unwrap_or(self.earley.written.productions[production.written].rule);
        let ways = self.children(set, index, used);
        let finish = |(mut ranks, children): (Vec<usize>, _)| {
            if production.symbols.is_empty() {
                ranks.push(self.order.rank(used, production.written).0);
            }
            ranks.extend(growing.is_none().then_some(STOP));
            (ranks, production.meaning.build(children, origin..set))
        };
        ways.into_iter().map(finish).collect()
    }

    /// The derivations of the symbols before an entry's dot.
    fn children(&mut self, set: usize, index: usize, used: usize) -> Ranked<Vec<Derivation<'g>>> {
        if let Some(known) = self.known.get(&(set, index, used)) {
            return known.clone();
        }
        let Entry { production, dot, ref causes, .. } = self.earley.sets[set][index];
        let (rank, is_growth) = self.order.rank(used, self.earley.productions[production].written);
        let mut ways = if dot == 0 { vec![(Vec::new(), Vec::new())] } else { Vec::new() };
        for &Cause { before, child } in causes {
            let grows = dot == 1 && is_growth;
            let lasts = match child {
                Some(child) => self.finished(set, child, grows.then_some(used)),
                None => vec![(Vec::new(), Derivation::Token(self.earley.tokens[set - 1]))],
            };
            let earlier = self.children(before.0, before.1, used);
            for (mut ranks, last) in lasts {
                // A seed is chosen before its first symbol, and a step of growth after it.
                if dot == 1 {
                    ranks.insert(if grows { ranks.len() } else { 0 }, rank);
                }
                ways.extend(earlier.iter().map(|(first_ranks, first)| {
                    let children = first.iter().chain([&last]).cloned();
                    ([&first_ranks[..], &ranks].concat(), children.collect())
                }));
            }
        }
        ways.sort_by(|left, right| left.0.cmp(&right.0));
        ways.truncate(self.most);
        self.known.insert((set, index, used), ways.clone());
        ways
    }
}
