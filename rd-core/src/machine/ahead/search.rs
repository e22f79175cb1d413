//! The readings of one search, in the order in which they are advanced.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::memo::{Arena, Memo};
use super::stand_ins::StandIns;
use super::{Callers, Extent, NOWHERE};
use crate::lexeme::END;
use crate::machine::{Address, Place, Program};

/// A [`Place`] that can be compared: its token, how much of that is taken, and what is left.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Order(u64);

impl Order {
    pub const LAST: Self = Self(u64::MAX);

    #[inline]
    pub fn of(program: &Program<'_>, Place { index, rest }: Place) -> Self {
        let length = || program.literal(rest).map_or(0, str::len).min(254) as u64;
        let taken = if rest == END { 0 } else { 255 - length() };
        Self((index as u64) << 24 | taken << 16 | u64::from(rest))
    }

    #[inline]
    pub fn place(self) -> Place {
        Place { index: (self.0 >> 24) as usize, rest: self.0 as u16 }
    }
}

/// Where a configuration returns to. Calls sort first, so that all their ends at a place are known
/// before a later candidate passes it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Context {
    /// To those who wait for this call of the memo.
    Call(u32),
    /// To a real caller. It began as this candidate, and has left `level` of the parser's calls.
    Caller { candidate: u32, level: u32 },
}

/// Where one reading stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Configuration {
    pub place: Order,
    pub stand_ins: StandIns,
    pub context: Context,
    pub at: Address,
}

/// What a search is to find out.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Goal {
    /// The first candidate that succeeds, or the last one alive.
    #[default]
    Predict,
    /// Whether its one candidate succeeds.
    Probe,
    /// Whether a tried rule matches, and one of the tokens in the row `follow`, if given, comes next.
    /// The answer goes into a call of the memo.
    Match { follow: Option<u32>, answer: u32 },
}

/// How a search sees the input. Only searches that see it alike share their calls.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum View {
    /// As the parser does: up to the cut of a prefix.
    #[default]
    Parser,
    /// As a guard does: beyond the cut too.
    Whole,
    /// Up to the horizon, beyond which anything may stand.
    Probe,
    /// The key of a guard's answer, which is no function's.
    Answer,
    /// The key of the group of calls on a hidden cycle.
    Group,
    /// The key of a list of stand-ins.
    StandIn,
    /// The key of the DFA's passage through some brackets.
    Passage,
}

/// The instructions that one context has passed at one place.
#[derive(Clone, Copy, Default)]
pub(super) struct Visits {
    /// The time at which the search came to that place.
    pub time: u64,
    latest: u32,
}

/// One of the parser's open calls.
#[derive(Clone, Copy)]
pub(super) struct Level {
    /// The instruction that made it.
    pub call: Address,
    pub visits: Visits,
}

#[derive(Clone, Default)]
pub(super) struct Search {
    /// The time at which it began.
    pub id: u64,
    pub goal: Goal,
    pub view: View,
    /// The place that it has come to, and when.
    pub place: Order,
    pub time: u64,
    /// Configurations of calls at that place, with no stand-in.
    pub ready: Vec<Configuration>,
    /// Those with stand-ins at that place, once the queue has been drained of them.
    demoted: Vec<Configuration>,
    /// All others.
    pub queue: BinaryHeap<Reverse<Configuration>>,
    /// For each candidate, its configurations and the calls that it waits for.
    live: Vec<u32>,
    /// How many candidates have any.
    pub survivors: usize,
    /// The parser's calls from the innermost, as far out as a reading has gone.
    levels: Vec<Level>,
    next_caller: u32,
    /// The chains of [`Visits`]: an instruction, and the one before it.
    visited: Arena<(Address, u32)>,
    pub extent: Extent,
    /// The last place that it came to without having looked at the horizon.
    pub last_sure_place: Order,
    /// For a prefix, the candidate that could end it furthest on, and where.
    pub longest_prefix: Option<(usize, Order)>,
    /// The candidate that has won and, at the horizon, the call whose name it carries.
    pub winner: Option<(usize, Address)>,
}

impl Search {
    pub fn restart(&mut self, time: u64, goal: Goal, view: View, innermost_caller: u32) {
        (self.id, self.goal, self.view, self.next_caller) = (time, goal, view, innermost_caller);
        (self.place, self.survivors, self.extent) = (Order::LAST, 0, Extent::default());
        (self.longest_prefix, self.winner) = (None, None);
        self.ready.clear();
        self.demoted.clear();
        self.queue.clear();
        self.live.clear();
        self.levels.clear();
    }

    pub fn add_candidate(&mut self, at: Address, place: Order) {
        let context = Context::Caller { candidate: self.live.len() as u32, level: 0 };
        self.live.push(1);
        self.survivors += 1;
        self.queue.push(Reverse(Configuration { place, stand_ins: StandIns::NONE, context, at }));
    }

    /// Takes out the configuration that is furthest behind and, of those, has the best stand-ins.
    #[inline]
    pub fn pop(&mut self, memo: &mut Memo) -> Option<Configuration> {
        if let Some(next) = self.ready.pop() {
            return Some(next);
        }
        let place = self.demoted.first().or(self.queue.peek().map(|next| &next.0))?.place;
        while let Some(&Reverse(next)) = self.queue.peek().filter(|next| next.0.place == place) {
            self.queue.pop();
            if next.stand_ins == StandIns::NONE {
                return Some(next);
            }
            self.demoted.push(next);
        }
        Some(self.pop_demoted(memo))
    }

    fn pop_demoted(&mut self, memo: &mut Memo) -> Configuration {
        let mut best = 0;
        for (index, rival) in self.demoted.iter().enumerate().skip(1) {
            let leader = &self.demoted[best];
            if memo
                .compare_stand_ins(rival.stand_ins, leader.stand_ins)
                .then(rival.cmp(leader))
                .is_lt()
            {
                best = index;
            }
        }
        self.demoted.swap_remove(best)
    }

    /// Whether there are configurations left, and all are past each token at which a reading has failed.
    /// That may lie further on than the search has come, if the memo knew of the failure.
    #[inline]
    pub fn has_moved_on(&self) -> bool {
        self.ready.is_empty()
            && self.demoted.is_empty()
            && self.queue.peek().is_some_and(|Reverse(next)| {
                next.place != self.place && next.place.place().index > self.extent.stuck
            })
    }

    /// Moves on to a later place.
    #[inline]
    pub fn come_to(&mut self, place: Order, time: u64, horizon: usize) {
        (self.place, self.time) = (place, time);
        self.visited.clear();
        if self.extent.seen < horizon {
            self.last_sure_place = place;
        }
    }

    #[inline]
    pub fn hold(&mut self, candidate: u32) {
        self.live[candidate as usize] += 1;
    }

    #[inline]
    pub fn release(&mut self, candidate: u32) {
        self.live[candidate as usize] -= 1;
        self.survivors -= usize::from(self.live[candidate as usize] == 0);
    }

    pub fn first_survivor(&self) -> Option<usize> {
        self.live.iter().position(|&live| live > 0)
    }

    /// The parser's call that a configuration at this level is in. A guard has none.
    #[inline]
    pub fn level(&mut self, level: u32, callers: Callers<'_>) -> &mut Level {
        while self.levels.len() <= level as usize {
            let has_callers = !matches!(self.goal, Goal::Match { .. });
            let caller = has_callers.then(|| (callers.outward)(self.next_caller)).flatten();
            let (call, outer) = caller.unwrap_or((NOWHERE, self.next_caller));
            self.levels.push(Level { call, visits: Visits::default() });
            self.next_caller = outer;
        }
        &mut self.levels[level as usize]
    }

    /// `visits` with the instruction `at` added, unless they hold it already.
    #[inline]
    pub fn visit(&mut self, visits: Visits, at: Address) -> Option<Visits> {
        let latest = if visits.time == self.time { visits.latest } else { 0 };
        let mut number = latest;
        while number != 0 {
            let (passed, before) = self.visited[number];
            if passed == at {
                return None;
            }
            number = before;
        }
        Some(Visits { time: self.time, latest: self.visited.push((at, latest)) })
    }
}
