//! Finds where two readings differ, and which part of each a message should point at.
//!
//! ```text
//! reading 1:  «if «if «x»» • else «x»»        reading 2:  «if «if «x» • else «x»»»
//! ```
//!
//! Parts are compared by their alternative and their distance from the `•`, so the two inputs need
//! not be the same. Both readings have each `x`, which drops out. The two `if`s of each are its *own*.
//! Of those, one is *marked*: for preference a written alternative that touches the choice, and not
//! the same one on both sides. Here those are `if x` and `if x else x`.

use rd_bnf::analyse::Shortest;
use rd_bnf::grammar::{AlternativeId, Grammar, NodeId, TokenId};
use rd_bnf::util::{CollectVec, Concat, MapBoth, Reduce, Set};
use rd_plan::plan::Plan;

use super::reading::{Part, Reading};
use super::replay::Replay;

/// For a piece of EBNF, the written alternative that holds it and the position of its item there.
/// Equal pieces are one helper rule, so only this tells the two `x?` of `x? "," x?` apart.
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
    /// Its parent's alternative and its position there, if nothing else tells the readings apart.
    slot: Option<(AlternativeId, usize)>,
}

/// The parts of each reading that the other lacks, innermost first.
type Own = [Vec<(usize, Identity)>; 2];

impl Contrast {
    /// There is none if the readings are the same.
    pub fn new(grammar: &Grammar, readings: [Reading; 2]) -> Option<Self> {
        let [left, right] =
            readings.each_ref().map_both(|reading| (&reading.tokens, reading.root(grammar)));
        let is_ambiguity = left == right;
        let mut own = own_parts(grammar, &readings, false);
        // Empty parts have no width, so two readings can have all the same ones under different parents.
        if own.iter().any(Vec::is_empty) {
            own = own_parts(grammar, &readings, true);
        }
        let marked = most_telling(&own, is_ambiguity)?;
        let mut contrast = Self {
            readings,
            is_ambiguity,
            own: own.map_both(|parts| parts.iter().map(|&(index, _)| index).collect_vec()),
            marked: marked.map_both(|(index, _)| index),
            holders: marked.map_both(|(_, identity)| identity.holder),
        };
        contrast.put_in_written_order();
        Some(contrast)
    }

    /// Makes reading 1 the one whose marked part is written first.
    fn put_in_written_order(&mut self) {
        let [first, second] = [0, 1].map_both(|side| {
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
        (0..2).concat_map(of_side)
    }

    /// Whether something ends at the choice in one reading, and goes on in the other.
    pub fn is_stop_or_go(&self, grammar: &Grammar) -> bool {
        let uses = |side: usize, goes_on: bool| -> Set<_> {
            let Reading { parts, choice, .. } = &self.readings[side];
            let own = self.own[side].iter().map(|&index| parts[index]);
            own.filter(|part| {
                part.start <= *choice && part.end >= *choice && (part.end > *choice) == goes_on
            })
            .map(|part| (grammar.alternatives[part.alternative].rule, choice - part.start))
            .collect()
        };
        (0..2).any(|side| !uses(side, false).is_disjoint(&uses(1 - side, true)))
    }

    /// The reading in which a use of this rule goes on past the choice, if in the other none
    /// does, or only one further out.
    pub fn going_on(&self, grammar: &Grammar, node: NodeId) -> Option<usize> {
        let [first, second] =
            self.readings.each_ref().map_both(|Reading { parts, choice, .. }| {
                let uses = parts
                    .iter()
                    .filter(|part| grammar.alternatives[part.alternative].node == Some(node));
                uses.filter(|part| part.start < *choice && part.end > *choice)
                    .map(|part| part.start)
                    .greatest()
            });
        (first != second && self.is_stop_or_go(grammar)).then_some(usize::from(second > first))
    }

    /// The reading of an ambiguous input that a plan gives, if it is one of the two.
    pub fn winner(&self, plan: &Plan) -> Option<usize> {
        let first = &self.readings[0];
        let events = Replay::new(plan, &first.tokens, &[]).parse(first.entry(plan)?).ok()??;
        let parsed =
            Reading::new(&plan.grammar, &Shortest::new(&plan.grammar, &|_| 1), &[], &events)?;
        self.readings.iter().position(|reading| reading.is_like(&parsed))
    }

    /// Equal for contrasts that point at the same places in the grammar.
    pub fn key(&self) -> [(AlternativeId, Holder); 2] {
        [0, 1].map_both(|side| (self.part(side).alternative, self.holders[side]))
    }
}

/// The parts of each reading that the other lacks.
fn own_parts(grammar: &Grammar, readings: &[Reading; 2], by_slot: bool) -> Own {
    let parts = readings.each_ref().map_both(|reading| {
        let from_choice = |position: usize| position as isize - reading.choice as isize;
        let identify = |index: usize| {
            let Part { alternative, start, end, parent } = reading.parts[index];
            let slot = parent
                .filter(|_| by_slot)
                .map(|(parent, position)| (reading.parts[parent].alternative, position));
            let (start, end, holder) =
                (from_choice(start), from_choice(end), holder(grammar, reading, index));
            (index, Identity { alternative, holder, start, end, slot })
        };
        let is_whole = |&index: &usize| !is_unfinished_list(grammar, reading, index);
        (0..reading.parts.len()).filter(is_whole).map(identify).collect_vec()
    });
    [0, 1].map_both(|side| {
        let others: Set<Identity> = parts[1 - side].iter().map(|&(_, identity)| identity).collect();
        parts[side].iter().copied().filter(|(_, identity)| !others.contains(identity)).collect_vec()
    })
}

/// For each reading, the part that shows best what it does at the choice.
fn most_telling(own: &Own, is_ambiguity: bool) -> Option<[(usize, Identity); 2]> {
    let first = |is_wanted: &dyn Fn(Identity) -> bool| {
        let [left, right] = own
            .each_ref()
            .map_both(|parts| parts.iter().find(|&&(_, identity)| is_wanted(identity)));
        Some([*left?, *right?])
    };
    // Best are written alternatives that take the next token, then those that may also end before it,
    // and then pieces of EBNF. The first pair that is written in two different places is taken.
    let candidates = [
        first(&|part| is_ambiguity && part.holder.is_none() && part.start <= 0 && part.end > 0),
        first(&|part| part.holder.is_none() && part.start <= 0 && part.end >= 0),
        first(&|part| part.start <= 0 && part.end >= 0),
    ];
    let written_at = |part: Identity| (part.alternative, part.holder);
    let mut pairs = candidates.into_iter().flatten();
    let apart = pairs.clone().find(|[left, right]| written_at(left.1) != written_at(right.1));
    apart.or_else(|| pairs.next_back()).or_else(|| first(&|_| true))
}

/// Whether a part is the first elements of a repetition. `x*` is lowered to left recursion, so each
/// prefix of the list is a part, but to the user only the whole list is.
fn is_unfinished_list(grammar: &Grammar, reading: &Reading, index: usize) -> bool {
    let alternative = |index: usize| &grammar.alternatives[reading.parts[index].alternative];
    alternative(index).node.is_none()
        && matches!(reading.parts[index].parent, Some((parent, 0))
            if alternative(parent).rule == alternative(index).rule)
}

fn holder(grammar: &Grammar, reading: &Reading, index: usize) -> Holder {
    let alternative = |index: usize| reading.parts[index].alternative;
    let is_written = |index: usize| grammar.alternatives[alternative(index)].node.is_some();
    let outermost = reading.ancestry(index).take_while(|&ancestor| !is_written(ancestor)).last()?;
    reading.parts[outermost].parent.map(|(parent, position)| (alternative(parent), position))
}
