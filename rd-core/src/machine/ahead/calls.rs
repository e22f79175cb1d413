//! Shares one run of a rule among all the readings that call it at one token, as GLL parsing does.
//!
//! ```text
//! stat ::= list "=" N | list;   list ::= "(" N* ")";   input: ( a b ) = c
//! ```
//!
//! The first candidate calls `list` at token 0. That makes a [`Call`] in the memo, and the candidate
//! becomes its first [`Waiter`]. The second finds that record, and only joins the waiters. When `list`
//! returns before token 4, that [`End`] is recorded, and each waiter goes on from there. Whoever calls
//! `list` at token 0 later, in this search or in another, goes straight to token 4.

use super::memo::{Call, End, Entry, Key, Waiter};
use super::search::{Configuration, Context, Goal, Order, View};
use super::stand_ins::StandIns;
use super::{Engine, Extent, Scene};
use crate::machine::{Address, Place};

impl Engine {
    /// The context in which a candidate runs a callee itself, so that it can meet others inside.
    ///
    /// That holds for a tail call, and for a call that the parser has open too: in `batch*` of
    /// `statement+`, the reading that begins a new batch must meet the one that goes on.
    #[inline]
    pub(super) fn context_within(
        &mut self,
        scene: &Scene<'_, '_, '_>,
        here: Configuration,
        is_tail: bool,
    ) -> Option<Context> {
        let Context::Caller { candidate, level } = here.context else { return None };
        if self.search.goal != Goal::Predict {
            return None;
        }
        if scene.judge.program.hidden_cycle(here.at).is_some() {
            return None;
        }
        if is_tail {
            return Some(here.context);
        }
        let level = level.checked_sub(1)?;
        let open = self.search.level(level, scene.callers).call;
        let is_alike = scene.judge.program.calls_return_alike(open, here.at);
        is_alike.then_some(Context::Caller { candidate, level })
    }

    /// Goes on at the known ends of a callee, and waits for the others.
    pub(super) fn call(
        &mut self,
        scene: &Scene<'_, '_, '_>,
        here: Configuration,
        start: Address,
        extent: &mut Extent,
    ) -> usize {
        let (place, min_precedence) =
            (here.place.place(), scene.judge.program.min_precedence(here.at));
        let key = Key { at: start, min_precedence, rest: place.rest, view: self.search.view };
        let known = self.memo.find(place.index, key).map(|entry| entry.call);
        let callee = known.filter(|&call| self.is_usable(call)).unwrap_or_else(|| {
            let fresh = Call {
                search: self.search.id,
                start: place.index,
                min_precedence,
                ..Call::default()
            };
            let cycle = scene.judge.program.hidden_cycle(here.at);
            let group = cycle.map(|cycle| self.group_of(cycle, place));
            let callee = self.memo.add_call(fresh, group);
            self.memo.insert(place.index, key, callee, known.is_some());
            let (context, stand_ins) = (Context::Call(callee), StandIns::NONE);
            self.schedule(Configuration { at: start, context, stand_ins, ..here });
            callee
        });
        let Call { waiters, ends, .. } = self.memo.calls[callee];
        let Configuration { at: instruction, context, stand_ins, .. } = here;
        let waiter = Waiter { instruction, context, stand_ins, next: waiters };
        if self.memo.group(callee).live == 0 {
            extent.join(self.memo.group(callee).extent);
        } else {
            self.memo.calls[callee].waiters = self.memo.waiters.push(waiter);
            if !self.memo.is_in_group(here.context, callee) {
                self.hold(here.context);
            }
        }
        let (mut number, mut steps) = (ends, 0);
        while number != 0 {
            let end = self.memo.ends[number];
            self.resume(scene, waiter, callee, end);
            (number, steps) = (end.next, steps + 1);
        }
        steps
    }

    /// Whether a call is complete, or this search is running it.
    fn is_usable(&self, call: u32) -> bool {
        let group = self.memo.group(call);
        group.live == 0 || group.search == self.search.id
    }

    /// The group that this search is running for a hidden cycle at a place.
    fn group_of(&mut self, cycle: u32, place: Place) -> u32 {
        let key = Key {
            at: cycle,
            min_precedence: self.search.view as u16,
            rest: place.rest,
            view: View::Group,
        };
        let known = self.memo.find(place.index, key).map(|entry| entry.call);
        let is_running = |&group: &u32| self.memo.calls[group].live > 0 && self.is_usable(group);
        known.filter(is_running).unwrap_or_else(|| {
            let group =
                self.memo.add_call(Call { search: self.search.id, ..Call::default() }, None);
            self.memo.insert(place.index, key, group, known.is_some());
            group
        })
    }

    /// Adds an end to a call, and lets those who wait for it go on.
    pub(super) fn end_call(
        &mut self,
        scene: &Scene<'_, '_, '_>,
        call: u32,
        here: Configuration,
    ) -> usize {
        let Configuration { at, place, stand_ins, .. } = here;
        let end = End { at, place, stand_ins, next: self.memo.calls[call].ends };
        self.memo.calls[call].ends = self.memo.ends.push(end);
        let (mut number, mut steps) = (self.memo.calls[call].waiters, 0);
        while number != 0 {
            let waiter = self.memo.waiters[number];
            self.resume(scene, waiter, call, end);
            (number, steps) = (waiter.next, steps + 1);
        }
        steps
    }

    #[inline]
    fn resume(&mut self, scene: &Scene<'_, '_, '_>, waiter: Waiter, callee: u32, end: End) {
        let (program, call) = (scene.judge.program, waiter.instruction);
        let at = if self.search.view != View::Probe || end.place.place().index < scene.horizon {
            program.after(call, program.goal(end.at))
        } else if self.memo.calls[callee].start + 1 == scene.horizon {
            program.rule_name(call).map_or(end.at, |_| call)
        } else {
            end.at
        };
        let stand_ins = self.memo.join_stand_ins(waiter.stand_ins, end.stand_ins, Order::default());
        self.schedule(Configuration { place: end.place, stand_ins, context: waiter.context, at });
    }

    /// At the head of a loop, goes to the ends that an earlier call found from here on. Without
    /// this, `&(a* "!")` before each `a` would take quadratic time.
    pub(super) fn skip_loop(&mut self, here: Configuration, extent: &mut Extent) -> Option<usize> {
        let (Context::Call(call), place) = (here.context, here.place.place()) else { return None };
        let Call { min_precedence, group, live, visits, .. } = self.memo.calls[call];
        let key = Key { at: here.at, min_precedence, rest: place.rest, view: self.search.view };
        let known = self.memo.find(place.index, key);
        let is_complete = |entry: &Entry| self.memo.group(entry.call).live == 0;
        let Some(Entry { call: earlier, after_end, .. }) = known.filter(is_complete) else {
            // All later ends of the call come from here only if this is its one configuration.
            if group == call && live == 1 && visits.time != self.search.time {
                self.memo.insert(place.index, key, call, known.is_some());
            }
            return None;
        };
        extent.join(self.memo.group(earlier).extent);
        let (mut number, mut steps) = (self.memo.calls[earlier].ends, 0);
        while number > after_end {
            let End { at, place, stand_ins, next } = self.memo.ends[number];
            let stand_ins = self.memo.join_stand_ins(here.stand_ins, stand_ins, here.place);
            self.schedule(Configuration { place, stand_ins, at, ..here });
            (number, steps) = (next, steps + 1);
        }
        Some(steps)
    }
}
