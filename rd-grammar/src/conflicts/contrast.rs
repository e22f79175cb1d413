//! Where two readings differ.

use super::reading::{Part, Reading};
use crate::grammar::{AlternativeId, Grammar, NodeId, TokenId};
use crate::util::{CollectVec, Set};

/// For a piece of EBNF, the written alternative that holds it and the position of its item.
pub(super) type Holder = Option<(AlternativeId, usize)>;

pub(super) struct Contrast {
    pub readings: [Reading; 2],
    /// Whether both read one input, from one rule.
    pub is_ambiguity: bool,
    /// For each reading, its parts that the other lacks, innermost first.
    pub own: [Vec<usize>; 2],
    /// For each reading, the part that shows best what it does at the choice.
    pub marked: [usize; 2],
    /// The holder of each marked part.
    pub holders: [Holder; 2],
}

impl Contrast {
    /// There is none if the readings are the same.
    pub fn new(grammar: &Grammar, readings: [Reading; 2]) -> Option<Self> {
        let keys = readings.each_ref().map(|reading| {
            let from_choice = |at: usize| at as isize - reading.choice as isize;
            let key = |(index, part): (usize, &Part)| {
                let holder = holder(grammar, reading, index);
                (part.alternative, holder, from_choice(part.start), from_choice(part.end))
            };
            reading.parts.iter().enumerate().map(key).collect_vec()
        });
        let whole = [0, 1].map(|side| {
            let is_whole = |&index: &usize| !is_unfinished_list(grammar, &readings[side], index);
            (0..keys[side].len()).filter(is_whole).collect_vec()
        });
        let own = [0, 1].map(|side| {
            let others: Set<_> = whole[1 - side].iter().map(|&it| keys[1 - side][it]).collect();
            let is_own = |&index: &usize| !others.contains(&keys[side][index]);
            whole[side].iter().copied().filter(is_own).collect_vec()
        });
        let [left, right] = readings.each_ref().map(|it| (&it.tokens, it.root(grammar)));
        let is_ambiguity = left == right;
        let first = |wanted: &dyn Fn(bool, isize, isize) -> bool| {
            let [left, right] = [0, 1].map(|side| {
                own[side].iter().copied().find(|&index| {
                    let (_, holder, start, end) = keys[side][index];
                    wanted(holder.is_none(), start, end)
                })
            });
            Some([left?, right?])
        };
        // Best are written alternatives that take the next token; then those that end before it.
        let candidates = [
            first(&|is_written, start, end| is_ambiguity && is_written && start <= 0 && end > 0),
            first(&|is_written, start, end| is_written && start <= 0 && end >= 0),
            first(&|_, start, end| start <= 0 && end >= 0),
        ];
        let place = |side: usize, index: usize| (keys[side][index].0, keys[side][index].1);
        let mut pairs = candidates.into_iter().flatten();
        let apart = pairs.clone().find(|&[left, right]| place(0, left) != place(1, right));
        let marked = apart.or_else(|| pairs.next_back()).or_else(|| first(&|_, _, _| true))?;
        let holders = [0, 1].map(|side| place(side, marked[side]).1);
        let mut contrast = Self { readings, is_ambiguity, own, marked, holders };
        contrast.put_in_written_order();
        Some(contrast)
    }

    fn put_in_written_order(&mut self) {
        let [first, second] = [0, 1].map(|side| {
            let part = self.part(side);
            (self.holders[side].unwrap_or((part.alternative, 0)), part.alternative, part.start)
        });
        if second < first {
            self.readings.reverse();
            self.own.reverse();
            self.marked.reverse();
            self.holders.reverse();
        }
    }

    /// The marked part of a reading.
    pub fn part(&self, side: usize) -> Part {
        self.readings[side].parts[self.marked[side]]
    }

    /// The token after the choice.
    pub fn next_token(&self) -> TokenId {
        let reading = &self.readings[0];
        reading.tokens.get(reading.choice).copied().unwrap_or(TokenId::END)
    }

    /// The alternatives that make the difference.
    pub fn alternatives(&self) -> impl Iterator<Item = AlternativeId> {
        let of_side = move |side: usize| {
            self.own[side].iter().map(move |&index| self.readings[side].parts[index].alternative)
        };
        (0..2).flat_map(of_side)
    }

    /// Whether something ends at the choice in one reading, and goes on in the other.
    pub fn is_stop_or_go(&self, grammar: &Grammar) -> bool {
        let uses = |side: usize, goes_on: bool| -> Set<_> {
            let Reading { parts, choice, .. } = &self.readings[side];
            let own = self.own[side].iter().map(|&index| parts[index]);
            own.filter(|it| {
                it.start <= *choice && it.end >= *choice && (it.end > *choice) == goes_on
            })
            .map(|it| (grammar.alternatives[it.alternative].rule, choice - it.start))
            .collect()
        };
        (0..2).any(|side| !uses(side, false).is_disjoint(&uses(1 - side, true)))
    }

    /// The reading in which a use of this rule goes on past the choice, if in the other none
    /// does, or only one further out.
    pub fn going_on(&self, grammar: &Grammar, node: NodeId) -> Option<usize> {
        let [first, second] = self.readings.each_ref().map(|Reading { parts, choice, .. }| {
            let uses =
                parts.iter().filter(|it| grammar.alternatives[it.alternative].node == Some(node));
            uses.filter(|it| it.start < *choice && it.end > *choice).map(|it| it.start).max()
        });
        (first != second && self.is_stop_or_go(grammar)).then_some(usize::from(second > first))
    }

    /// What is the same for contrasts that point at the same places.
    pub fn key(&self) -> [(AlternativeId, Holder); 2] {
        [0, 1].map(|side| (self.part(side).alternative, self.holders[side]))
    }
}

/// Whether a part is the beginning of a repetition, which the user does not see as one.
fn is_unfinished_list(grammar: &Grammar, reading: &Reading, index: usize) -> bool {
    let alternative = |index: usize| &grammar.alternatives[reading.parts[index].alternative];
    alternative(index).node.is_none()
        && matches!(reading.parts[index].parent, Some((parent, 0))
            if alternative(parent).rule == alternative(index).rule)
}

fn holder(grammar: &Grammar, reading: &Reading, index: usize) -> Holder {
    let alternative = |index: usize| reading.parts[index].alternative;
    let is_written = |index: usize| grammar.alternatives[alternative(index)].node.is_some();
    let outermost = reading.ancestry(index).take_while(|&it| !is_written(it)).last()?;
    reading.parts[outermost].parent.map(|(parent, position)| (alternative(parent), position))
}
