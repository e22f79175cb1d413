//! The states of a DFA, and the stacks of their readings. Equal ones have one number.
//!
//! A stack holds only the calls that were made since its state's scan, or its brackets, began. What lies
//! under them is its *bottom*. Outside brackets that is the parser's own stack, the same for all. Inside,
//! there is a bottom for each instruction that followed the opener, and it stands for all the readings of
//! the enclosure that were at that instruction:
//!
//! ```text
//! enclosure                                          inside
//! tag 0   "(" • item* ")"   in  list • "=" N         tag 0   "(" • item* ")"   on bottom 0
//! tag 1   "(" • item* ")"   in  list • ";"
//! tag 2   "(" • type ")"    in  cast •               tag 1   "(" • type ")"    on bottom 1
//! ```

use alloc::vec::Vec;
use core::ops::Range;

use super::edges::{Dependency, Edge};
use super::table::{Table, hash};
use crate::machine::{Address, Program};

pub(super) type StateId = u32;
/// A bottom if it is less than [`MAX_TAGS`], or else a call on top of another stack.
pub(super) type StackId = u32;
/// A set of [tags](Configuration::tag), a bit for each.
pub(super) type Tags = u64;

pub(super) const MAX_TAGS: usize = Tags::BITS as usize;
/// The most calls on a stack. Recursion with no brackets makes a new state at each level, and is left to
/// the search past this. A statement of Java takes about 30.
const MAX_DEPTH: u32 = 128;
/// The most instructions for one edge, and readings in one state. More come only of readings that multiply
/// with each token, which the search shares and a state cannot.
pub(super) const MAX_WORK: usize = 4096;
/// A DFA with more readings, stacks and edges than this starts afresh. Each takes 12 to 64 bytes.
const MAX_RECORDS: usize = 1 << 20;

/// Where one reading stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Configuration {
    pub at: Address,
    pub stack: StackId,
    /// Readings with the same stand-ins have the same rank, and a lesser rank is better.
    pub rank: u16,
    /// The candidate that it began as or, inside brackets, its bottom.
    pub tag: u8,
    /// The bottom that stands for it inside, if its state becomes an enclosure.
    bottom_inside: u8,
}

impl Configuration {
    fn new(at: Address, stack: StackId, tag: usize) -> Self {
        Self { at, stack, rank: 0, tag: tag as u8, bottom_inside: 0 }
    }

    pub fn moved_to(self, at: Address) -> Self {
        Self { at, ..self }
    }
}

struct State {
    /// Best first: by rank, and then by candidate. Of two that meet, the first lives on.
    readings: Range<u32>,
    tags: Tags,
    /// The state that begins the inside of its brackets, if it can be an enclosure.
    inside: Option<StateId>,
}

/// The top of a stack.
#[derive(Clone, Copy)]
pub(super) struct Top {
    pub call: Address,
    pub below: StackId,
    depth: u32,
}

#[derive(Default)]
pub(super) struct Dfa {
    states: Vec<State>,
    readings: Vec<Configuration>,
    /// By a hash of their readings, and a count among those with that hash.
    states_by_hash: Table<StateId>,
    tops: Vec<Top>,
    /// By the stack below and the call.
    stacks: Table<StackId>,
    /// One call for all that return alike, by [`Program::resumption`].
    calls: Table<Address>,
    /// By fork.
    starts: Table<StateId>,
    /// By state and enclosure.
    on_enclosures: Table<Option<StateId>>,
    /// By state and call.
    on_callers: Table<Option<StateId>>,
    /// By state and kind of token.
    pub edges: Table<Edge>,
    pub dependencies: Vec<Dependency>,
    /// By dependency and answer.
    pub answers: Table<Edge>,
}

impl Dfa {
    /// Whether it has grown so large that it must start afresh.
    #[inline]
    pub fn is_full(&self) -> bool {
        let unions = self.on_enclosures.len() + self.on_callers.len();
        let edges = self.edges.len() + self.answers.len();
        self.readings.len() + self.tops.len() + unions + edges > MAX_RECORDS
    }

    /// The state with a reading for each arm of a fork.
    #[inline]
    pub fn start(&mut self, program: &Program<'_>, fork: Address) -> Option<StateId> {
        self.starts.get((0, fork)).or_else(|| self.add_start(program, fork))
    }

    fn add_start(&mut self, program: &Program<'_>, fork: Address) -> Option<StateId> {
        let arms = program.arms(fork).enumerate();
        let readings: Vec<Configuration> =
            arms.map(|(arm, at)| Configuration::new(at, 0, arm)).collect();
        let state = (readings.len() <= MAX_TAGS).then(|| self.state_of(readings))?;
        self.starts.add((0, fork), state);
        Some(state)
    }

    pub fn readings(&self, state: StateId) -> &[Configuration] {
        let Range { start, end } = self.states[state as usize].readings;
        &self.readings[start as usize..end as usize]
    }

    #[inline]
    pub fn tags(&self, state: StateId) -> Tags {
        self.states[state as usize].tags
    }

    /// The tags of an enclosure that have a reading behind one of these tags of its inside.
    #[inline]
    pub fn tags_behind(&self, enclosure: StateId, inside: Tags) -> Tags {
        let tag = |reading: &Configuration| (inside >> reading.bottom_inside & 1) << reading.tag;
        self.readings(enclosure).iter().fold(0, |tags, reading| tags | tag(reading))
    }

    /// The state that begins the inside of an enclosure.
    #[inline]
    pub fn inside(&self, enclosure: StateId) -> StateId {
        self.states[enclosure as usize].inside.expect("an edge opens only what is an enclosure")
    }

    /// Lets a state be an enclosure, unless that would take too many bottoms.
    pub fn make_enclosure(&mut self, state: StateId) -> bool {
        let mut inside: Vec<Configuration> = Vec::new();
        for number in self.states[state as usize].readings.clone() {
            let reading = &mut self.readings[number as usize];
            let bottom_inside = inside.iter().position(|known| known.at == reading.at);
            let bottom_inside = bottom_inside.unwrap_or_else(|| {
                inside.push(Configuration::new(reading.at, inside.len() as StackId, inside.len()));
                inside.len() - 1
            });
            reading.bottom_inside = bottom_inside as u8;
        }
        let inside = (inside.len() <= MAX_TAGS).then(|| self.state_of(inside));
        self.states[state as usize].inside = inside;
        inside.is_some()
    }

    /// The readings of the inside of an enclosure, with those of the enclosure in place of their bottoms.
    #[inline]
    pub fn put_on_enclosure(&mut self, state: StateId, enclosure: StateId) -> Option<StateId> {
        self.on_enclosures.get((state, enclosure)).unwrap_or_else(|| {
            let whole = self.join(state, enclosure);
            self.on_enclosures.add((state, enclosure), whole);
            whole
        })
    }

    fn join(&mut self, state: StateId, enclosure: StateId) -> Option<StateId> {
        let (inner, mut joined) = (self.readings(state).to_vec(), Vec::new());
        for outer in self.readings(enclosure).to_vec() {
            for reading in inner.iter().filter(|reading| reading.tag == outer.bottom_inside) {
                let stack = self.graft(reading.stack, outer.stack)?;
                joined.push((
                    [outer.rank, reading.rank],
                    Configuration { at: reading.at, stack, ..outer },
                ));
            }
            (joined.len() <= MAX_WORK).then_some(())?;
        }
        Some(self.state_of(ranked(joined)))
    }

    /// The readings of a state, with one of the parser's own calls under each stack.
    #[inline]
    pub fn put_on_caller(
        &mut self,
        program: &Program<'_>,
        state: StateId,
        call: Address,
    ) -> Option<StateId> {
        self.on_callers.get((state, call)).unwrap_or_else(|| {
            let whole = self.with_caller(program, state, call);
            self.on_callers.add((state, call), whole);
            whole
        })
    }

    fn with_caller(
        &mut self,
        program: &Program<'_>,
        state: StateId,
        call: Address,
    ) -> Option<StateId> {
        let (mut readings, base) = (self.readings(state).to_vec(), self.call(program, 0, call)?);
        for reading in &mut readings {
            reading.stack = self.graft(reading.stack, base)?;
        }
        Some(self.state_of(readings))
    }

    /// The top of a stack, unless it is a bottom.
    pub fn top(&self, stack: StackId) -> Option<Top> {
        Some(self.tops[(stack as usize).checked_sub(MAX_TAGS)?])
    }

    /// A stack with one more call, unless that is too deep.
    pub fn call(
        &mut self,
        program: &Program<'_>,
        below: StackId,
        call: Address,
    ) -> Option<StackId> {
        let (at, min_precedence) = program.resumption(call);
        self.calls.add((at, min_precedence.into()), call);
        self.push(below, self.calls.get((at, min_precedence.into()))?)
    }

    fn push(&mut self, below: StackId, call: Address) -> Option<StackId> {
        self.stacks.get((below, call)).or_else(|| {
            let depth = self.top(below).map_or(1, |top| top.depth + 1);
            let stack = (depth <= MAX_DEPTH).then_some((MAX_TAGS + self.tops.len()) as StackId)?;
            self.tops.push(Top { call, below, depth });
            self.stacks.add((below, call), stack);
            Some(stack)
        })
    }

    /// The calls of `stack`, on `base` in place of its bottom.
    fn graft(&mut self, mut stack: StackId, base: StackId) -> Option<StackId> {
        let (mut calls, mut count) = ([0; MAX_DEPTH as usize], 0);
        while let Some(top) = self.top(stack) {
            (calls[count], count, stack) = (top.call, count + 1, top.below);
        }
        calls[..count].iter().rev().try_fold(base, |below, &call| self.push(below, call))
    }

    /// The state of these readings, best first, less those that meet a better one.
    pub fn state_of(&mut self, mut readings: Vec<Configuration>) -> StateId {
        let mut met = Table::<()>::default();
        readings.retain(|reading| met.add((reading.stack, reading.at), ()));
        let (mut digest, mut tags) = (0, 0);
        for reading in &mut readings {
            let Configuration { at, stack, rank, tag, .. } = *reading;
            digest = hash(
                u64::from(digest ^ u32::from(rank) << 8 ^ u32::from(tag)) << 32 | u64::from(at),
            );
            digest = hash(u64::from(digest) << 32 | u64::from(stack));
            (reading.bottom_inside, tags) = (0, tags | 1 << tag);
        }
        let mut key = (0, digest);
        while let Some(known) = self.states_by_hash.get(key) {
            let plain = self
                .readings(known)
                .iter()
                .map(|&known| Configuration { bottom_inside: 0, ..known });
            if plain.eq(readings.iter().copied()) {
                return known;
            }
            key.0 += 1;
        }
        let (state, start) = (self.states.len() as StateId, self.readings.len() as u32);
        self.readings.extend(readings);
        self.states.push(State { readings: start..self.readings.len() as u32, tags, inside: None });
        self.states_by_hash.add(key, state);
        state
    }
}

/// The readings in the order of their keys, ranked by them. Equals keep their order.
pub(super) fn ranked(mut keyed: Vec<([u16; 2], Configuration)>) -> Vec<Configuration> {
    let (mut readings, mut rank) = (Vec::with_capacity(keyed.len()), 0);
    // Nearly always there is one key, so this is quicker than a sort, and far less code to compile.
    while let Some(best) = keyed.iter().map(|&(key, _)| key).min() {
        keyed.retain(|&(key, reading)| {
            readings.extend((key == best).then_some(Configuration { rank, ..reading }));
            key != best
        });
        rank += 1;
    }
    readings
}
