//! Where two readings differ.

use super::reading::{Part, Reading};
use super::replay::Replay;
use crate::analyse::Shortest;
use crate::grammar::{AlternativeId, Grammar, NodeId, TokenId};
use crate::plan::Plan;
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

/// What makes a part of one reading the same as a part of the other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Identity {
    alternative: AlternativeId,
    holder: Holder,
    /// Its ends, in tokens from the choice.
    start: isize,
    end: isize,
    /// The alternative and item that it is, where nothing else tells the readings apart.
    seat: Option<(AlternativeId, usize)>,
}

/// The parts of each reading that the other lacks, innermost first.
type Own = [Vec<(usize, Identity)>; 2];

impl Contrast {
    /// There is none if the readings are the same.
    pub fn new(grammar: &Grammar, readings: [Reading; 2]) -> Option<Self> {
        let [left, right] = readings.each_ref().map(|it| (&it.tokens, it.root(grammar)));
        let is_ambiguity = left == right;
        let mut own = own_parts(grammar, &readings, false);
        // Around empty items, the readings may put the same parts in different places.
        if own.iter().any(Vec::is_empty) {
            own = own_parts(grammar, &readings, true);
        }
        let marked = most_telling(&own, is_ambiguity)?;
        let mut contrast = Self {
            readings,
            is_ambiguity,
            own: own.map(|parts| parts.iter().map(|it| it.0).collect_vec()),
            marked: marked.map(|it| it.0),
            holders: marked.map(|it| it.1.holder),
        };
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

    /// The reading of an ambiguous input that a plan gives, if it is one of the two.
    pub fn winner(&self, plan: &Plan) -> Option<usize> {
        let first = &self.readings[0];
        let events = Replay::new(plan, &first.tokens, None).parse(first.entry(plan)?).ok()??;
        let parsed =
            Reading::new(&plan.grammar, &Shortest::new(&plan.grammar, &|_| 1), &[], &events)?;
        self.readings.iter().position(|reading| reading.is_like(&parsed))
    }

    /// What is the same for contrasts that point at the same places.
    pub fn key(&self) -> [(AlternativeId, Holder); 2] {
        [0, 1].map(|side| (self.part(side).alternative, self.holders[side]))
    }
}

fn own_parts(grammar: &Grammar, readings: &[Reading; 2], by_seat: bool) -> Own {
    let parts = readings.each_ref().map(|reading| {
        let from_choice = |at: usize| at as isize - reading.choice as isize;
        let identify = |index: usize| {
            let Part { alternative, start, end, parent } = reading.parts[index];
            let seat =
                parent.filter(|_| by_seat).map(|(it, at)| (reading.parts[it].alternative, at));
            let (start, end, holder) =
                (from_choice(start), from_choice(end), holder(grammar, reading, index));
            (index, Identity { alternative, holder, start, end, seat })
        };
        let is_whole = |&index: &usize| !is_unfinished_list(grammar, reading, index);
        (0..reading.parts.len()).filter(is_whole).map(identify).collect_vec()
    });
    [0, 1].map(|side| {
        let others: Set<Identity> = parts[1 - side].iter().map(|it| it.1).collect();
        parts[side].iter().copied().filter(|it| !others.contains(&it.1)).collect_vec()
    })
}

/// For each reading, the part that shows best what it does at the choice.
fn most_telling(own: &Own, is_ambiguity: bool) -> Option<[(usize, Identity); 2]> {
    let first = |is_wanted: &dyn Fn(Identity) -> bool| {
        let [left, right] = own.each_ref().map(|parts| parts.iter().find(|it| is_wanted(it.1)));
        Some([*left?, *right?])
    };
    // Best are written alternatives that take the next token; then those that end before it.
    let candidates = [
        first(&|it| is_ambiguity && it.holder.is_none() && it.start <= 0 && it.end > 0),
        first(&|it| it.holder.is_none() && it.start <= 0 && it.end >= 0),
        first(&|it| it.start <= 0 && it.end >= 0),
    ];
    let place = |it: Identity| (it.alternative, it.holder);
    let mut pairs = candidates.into_iter().flatten();
    let apart = pairs.clone().find(|[left, right]| place(left.1) != place(right.1));
    apart.or_else(|| pairs.next_back()).or_else(|| first(&|_| true))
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
