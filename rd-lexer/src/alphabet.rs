//! Classes of characters that no pattern tells apart.
//!
//! `"if"`, `r"[a-z]+"` and `r"[a-f0-9]"` leave six: `f`, `i`, `a-e`, the other letters, the digits, and
//! all else. The automaton then has six columns, in place of one for each character.

use rd_bnf::util::{CollectVec, Concat, Order, PushAll, Reduce};

use super::nfa::CharSet;

const ASCII_END: u32 = 0x80;
const UNICODE_END: u32 = 0x11_0000;

/// A partition of all characters. The classes are numbered from the most readable, so that a
/// search in their order finds a readable sample.
#[derive(Default)]
pub struct Alphabet {
    /// The class of each ASCII character.
    pub ascii: Vec<u16>,
    /// The start and class of each range of other characters, in order.
    pub ranges: Vec<(u32, u16)>,
    /// The most readable character of each class.
    pub samples: Vec<char>,
}

impl Alphabet {
    /// The coarsest partition that respects `sets`, and the classes that make up each set.
    /// There is none if the classes are too many to number.
    pub fn new(sets: &[CharSet]) -> Option<(Self, Vec<Vec<u16>>)> {
        let mut starts: Vec<u32> = (0..=ASCII_END).collect_vec();
        for &(first, last) in sets.iter().flatten() {
            starts.push_all([first, last + 1].into_iter().filter(|&start| start < UNICODE_END));
        }
        starts.order();
        starts.dedup();
        let members: Vec<_> = sets.iter().map(|set| intervals_of(set, &starts)).collect_vec();
        let groups = refine(starts.len(), &members);

        let sample = |interval: usize| char::from_u32(starts[interval]).unwrap_or_default();
        let mut order: Vec<_> =
            (0..starts.len()).map(|interval| (obscurity(sample(interval)), interval)).collect_vec();
        order.order();
        let mut alphabet = Self::default();
        let mut class_of_group = vec![None; groups.iter().greatest().map_or(0, |last| last + 1)];
        let mut classes = vec![0; starts.len()];
        for (_, interval) in order {
            let class = *class_of_group[groups[interval]].get_or_insert_with(|| {
                alphabet.samples.push(sample(interval));
                alphabet.samples.len() - 1
            });
            classes[interval] = u16::try_from(class).ok()?;
        }

        alphabet.ascii = classes[..ASCII_END as usize].to_vec();
        let intervals = starts.iter().copied().zip(classes.iter().copied());
        alphabet.ranges = intervals.skip(ASCII_END as usize).collect_vec();
        alphabet.ranges.dedup_by_key(|range| range.1);
        let count = alphabet.samples.len();
        let classes_of = |intervals: &Vec<usize>| {
            distinct(intervals.iter().map(|&interval| classes[interval]), count)
        };
        Some((alphabet, members.iter().map(classes_of).collect_vec()))
    }

    /// The class of a character.
    pub fn class(&self, character: char) -> u16 {
        let code = u32::from(character);
        match self.ascii.get(code as usize) {
            Some(&class) => class,
            None => self.ranges[self.ranges.partition_point(|range| range.0 <= code) - 1].1,
        }
    }

    /// The characters of each class.
    pub fn members(&self) -> Vec<CharSet> {
        let starts = (0..)
            .zip(self.ascii.iter().copied())
            .followed_by(self.ranges.iter().copied())
            .collect_vec();
        let mut members = vec![CharSet::new(); self.samples.len()];
        for (index, &(start, class)) in starts.iter().enumerate() {
            let last = starts.get(index + 1).map_or(UNICODE_END, |next| next.0) - 1;
            let ranges = &mut members[usize::from(class)];
            let first = ranges.pop_if(|last| last.1 + 1 == start).map_or(start, |last| last.0);
            ranges.push((first, last));
        }
        members
    }

    /// The classes that hold a character beyond ASCII.
    pub fn wide_classes(&self) -> Vec<u16> {
        distinct(self.ranges.iter().map(|range| range.1), self.samples.len())
    }
}

/// Each of `classes` once, in order. All are below `count`.
fn distinct(classes: impl Iterator<Item = u16>, count: usize) -> Vec<u16> {
    let mut is_there = vec![false; count];
    for class in classes {
        is_there[usize::from(class)] = true;
    }
    (0..count).filter(|&class| is_there[class]).map(|class| class as u16).collect_vec()
}

fn intervals_of(set: &CharSet, starts: &[u32]) -> Vec<usize> {
    let mut intervals = Vec::new();
    for &(first, last) in set {
        let mut interval = starts.partition_point(|&start| start < first);
        while interval < starts.len() && starts[interval] <= last {
            intervals.push(interval);
            interval += 1;
        }
    }
    intervals
}

/// Gives two intervals the same number if they are in the same sets.
fn refine(intervals: usize, sets: &[Vec<usize>]) -> Vec<usize> {
    let mut groups = vec![0; intervals];
    // For each group, the last set that cut it and the group of its members in that set.
    let mut cuts = vec![(usize::MAX, 0)];
    for (set, members) in sets.iter().enumerate() {
        for &interval in members {
            let group = groups[interval];
            if cuts[group].0 != set {
                cuts[group] = (set, cuts.len());
                cuts.push((usize::MAX, 0));
            }
            groups[interval] = cuts[group].1;
        }
    }
    groups
}

fn obscurity(character: char) -> u8 {
    match character {
        'a'..='z' => 0,
        '1'..='9' => 1,
        '0' | 'A'..='Z' => 2,
        '!'..='~' => 3,
        ' ' => 4,
        '\n' => 5,
        _ if character.is_control() => 7,
        _ => 6,
    }
}
