//! Repairs of any size: skip some tokens, and close some of what is open.
//!
//! A *stop* is a point on the shortest way to the end of the entry. The search pairs each stop with
//! each later token, and takes the pair that fits with the fewest skipped and made-up tokens. For
//! `[1, : : 2]`:
//!
//! ```text
//! skip `: :`, and go on at `2`                          cost 2, which wins
//! make up a value, skip `: : 2`, and go on at `]`       cost 4
//! ```

use alloc::vec;
use alloc::vec::Vec;

use super::anchors::Anchors;
use super::close::close_next;
use super::splice::Splice;
use super::{CONFIRMING_TOKENS, Recovery};
use crate::diagnose::Reparse;
use crate::lexeme::{END, INVALID};
use crate::machine::{Place, Thread};

/// A set of stops, one bit each. Its width bounds how many symbols a repair can make up before the
/// end of the input, and so how many stops are tried at each token.
type Stops = u128;

/// A point on the shortest way to the end of the entry, at which the input may take over again.
#[derive(Clone, Copy)]
struct Stop {
    thread: Thread,
    /// The tokens made up to get there.
    cost: usize,
}

impl Recovery<'_> {
    /// The repair at the token `error` with the fewest skipped and made-up tokens. There always is one.
    pub(super) fn cheapest(&mut self, error: usize) -> Splice {
        let start = self.reparse.trail.before(error);
        let frames = self.reparse.machine.stack.share();
        let (symbols, end) = self.search(start, error);
        self.reparse.machine.stack.release(frames);
        Splice { start: start.place.index, end, symbols }
    }

    /// Skips the rest of the input and closes everything.
    pub(super) fn skip_to_end(&mut self) {
        let start = self.reparse.trail.rewind(usize::MAX);
        let mut index = start.place.index;
        while self.reparse.machine.tokens.get(index).kind != END {
            index += 1;
        }
        self.apply_splice(Splice { start: start.place.index, end: index, symbols: usize::MAX });
        self.read(false);
    }

    pub(super) fn apply_splice(&mut self, Splice { start, end, symbols }: Splice) {
        let mut thread = self.reparse.trail.rewind_for_change(start);
        self.skip(start, end);
        let Reparse { machine, trail, pairs, nesting, .. } = &mut self.reparse;
        let mut made_up = Vec::new();
        for _ in 0..symbols {
            let (stack, events) = (&mut machine.stack, trail.events.as_mut());
            if !close_next(machine.program, stack, &mut thread, &mut made_up, events) {
                break;
            }
        }
        nesting.pass(pairs, &mut machine.tokens, start);
        made_up.iter().for_each(|&kind| nesting.make_up(pairs, kind));
        // No tokens lead to this thread, so nothing can go back behind it.
        trail.restart(thread);
        nesting.passed = thread.place.index;
        self.anchors = Anchors::new(&self.reparse);
        self.editable = start;
    }

    /// The number of the stop and of the token at which to go on. At the end of the input,
    /// closing everything always works. A skipped bracket takes its contents with it.
    fn search(&mut self, start: Thread, error: usize) -> (usize, usize) {
        let stops = self.stops(start);
        // For each kind of token, the stops that do not fail on it at once.
        let mut takers: Vec<Option<Stops>> = Vec::new();
        let (mut index, mut skipped, mut best) = (start.place.index, 0, (usize::MAX, 0, 0));
        while skipped < best.0 {
            let kind = self.reparse.machine.tokens.get(index).kind;
            if kind == END {
                let closing = if self.open_ended { 0 } else { stops[stops.len() - 1].cost };
                if skipped + closing < best.0 {
                    return (if self.open_ended { 0 } else { usize::MAX }, index);
                }
                break;
            }
            if kind != INVALID {
                takers.resize(takers.len().max(usize::from(kind) + 1), None);
                let mut left =
                    *takers[usize::from(kind)].get_or_insert_with(|| self.takers(&stops, index));
                while left != 0 {
                    let number = left.trailing_zeros() as usize;
                    let Stop { thread, cost } = stops[number];
                    if skipped + cost < best.0
                        && self.gets_to(thread, index, index.max(error) + CONFIRMING_TOKENS)
                    {
                        best = (skipped + cost, number, index);
                    }
                    left &= left - 1;
                }
            }
            index = self.reparse.pairs.skip(&mut self.reparse.machine.tokens, index);
            skipped += 1;
        }
        (best.1, best.2)
    }

    fn stops(&mut self, mut thread: Thread) -> Vec<Stop> {
        let machine = &mut self.reparse.machine;
        let (mut stops, mut made_up) = (vec![Stop { thread, cost: 0 }], Vec::new());
        while stops.len() < Stops::BITS as usize
            && close_next(machine.program, &mut machine.stack, &mut thread, &mut made_up, None)
        {
            stops.push(Stop { thread, cost: made_up.len() });
        }
        stops
    }

    /// The stops that may take the token `index`, whatever follows it.
    fn takers(&mut self, stops: &[Stop], index: usize) -> Stops {
        let reads_ahead = self.reparse.machine.program.reads_ahead();
        let mut takers = 0;
        for (number, stop) in stops.iter().enumerate() {
            let takes = reads_ahead || self.stops_before(stop.thread, index, index + 1).is_none();
            takers |= Stops::from(takes) << number;
        }
        takers
    }

    /// Whether a thread, put before the token `index`, takes all tokens before `goal`.
    fn gets_to(&mut self, thread: Thread, index: usize, goal: usize) -> bool {
        let limit = goal + self.reparse.machine.program.deepest_peek();
        self.stops_before(thread, index, limit).is_none_or(|progress| progress >= goal)
    }

    fn stops_before(&mut self, thread: Thread, index: usize, limit: usize) -> Option<usize> {
        let frames = self.reparse.machine.stack.share();
        let progress = self.progress(&mut Thread { place: Place::before(index), ..thread }, limit);
        self.reparse.machine.stack.release(frames);
        progress
    }
}
