//! A run of the machine that can go back some way from where it fails.
//!
//! Going back needs a snapshot at each token, which is too much for a long input. So it reads
//! twice. A *skim* keeps only a *mark* after each *leg* of tokens, and the end is then read closely:
//!
//! ```text
//! skim       mark ------ mark ------ mark --- fails
//! closely                mark .............. fails      with a snapshot at each token
//! ```

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::{Nesting, Pairs, Trail};
use crate::lexeme::END;
use crate::machine::{Event, Excess, Machine, Outcome, Place, Thread};

/// The tokens between two marks of a skim. Half of it must be more than any repair looks back. A longer leg
/// needs fewer marks, but more tokens are read again, with snapshots, at each error.
const LEG: usize = 128;
/// The same, far from where the error is expected. Longer legs would outgrow the first cache.
const LONG_LEG: usize = 8 * LEG;

/// How a reading ended.
pub(crate) enum Ending {
    Accepted,
    /// It reached a limit here.
    Exceeded(Excess, Place),
    Stuck(Stuck),
}

/// Where the input stops being the start of a sentence.
#[derive(Clone, Copy)]
pub(crate) struct Stuck {
    /// The token.
    pub index: usize,
    /// How many of the tokens before it are parts of the same `split` token.
    pub parts: usize,
}

/// A point to which a skim can go back.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub thread: Thread,
    frames: usize,
    pub events: usize,
    /// The last token on which the way there depends.
    pub seen: usize,
}

impl Mark {
    /// Whether no repair of an error from this thread on can reach back to it. It asks for only half a leg, since
    /// a peek stops a thread a few tokens short of the leg's end.
    fn is_well_before(&self, thread: Thread) -> bool {
        self.seen + LEG / 2 <= thread.place.index
    }
}

pub(crate) struct Reparse<'a> {
    pub machine: Machine<'a>,
    pub trail: Trail,
    pub pairs: Pairs<'a>,
    /// The open pairs, up to a token before which no later error or edit can stand. So it never has
    /// to be undone for one.
    pub nesting: Nesting,
    /// Whether a probe has run out of steps, so that its answer may be wrong.
    pub is_exhausted: bool,
    /// The offset before which no error is expected. It only saves time.
    pub expected_error: usize,
}

impl<'a> Reparse<'a> {
    pub fn new(machine: Machine<'a>, entry: usize, events: Option<Vec<Event>>) -> Self {
        let (thread, pairs) =
            (machine.start(entry), Pairs::new(machine.program, machine.judge.src));
        let (trail, nesting) = (Trail::new(thread, events), Nesting::new(&pairs));
        Self { machine, trail, pairs, nesting, is_exhausted: false, expected_error: 0 }
    }

    /// The last thread that has not looked at this token.
    pub fn origin(&self, index: usize) -> Thread {
        let peeked = index.saturating_sub(self.machine.program.deepest_peek());
        self.trail.before(self.trail.first_to_see(index).map_or(peeked, |first| first.min(peeked)))
    }

    /// Reads up to the first error, and keeps only the tokens near it.
    pub fn read(&mut self) -> Ending {
        let is_accepted = self.skim(false, &mut |Self { machine, nesting, pairs, .. }, mark| {
            nesting.pass(pairs, &mut machine.tokens, mark.thread.place.index);
            machine.tokens.release(mark.thread.place.index);
        });
        if is_accepted { Ending::Accepted } else { self.read_closely() }
    }

    /// Reads on from the last snapshot, and takes one at each token.
    pub fn read_closely(&mut self) -> Ending {
        self.machine.stack.shared = usize::MAX;
        let mut thread = self.trail.rewind(usize::MAX);
        match self.machine.advance(&mut thread, usize::MAX, &mut self.trail) {
            Outcome::Accepted => Ending::Accepted,
            Outcome::Exceeded(excess) => Ending::Exceeded(excess, thread.place),
            Outcome::Failed { .. } | Outcome::Paused => {
                let stuck = self.locate(thread.place.index);
                match core::mem::take(&mut self.is_exhausted) {
                    true => Ending::Exceeded(Excess::ReadingAhead, thread.place),
                    false => Ending::Stuck(stuck),
                }
            }
        }
    }

    /// Moves the trail on to a leg or two before the first choice that saw where the reading ends,
    /// and forgets what lies behind. So the memory that an error takes does not grow with the input
    /// before it. Says whether it has accepted instead, which it does not if it `looks_back`.
    /// `settle` is told of each mark that no error or edit can stand before.
    pub fn skim(&mut self, looks_back: bool, settle: &mut dyn FnMut(&mut Self, Mark)) -> bool {
        let start = self.trail.rewind(usize::MAX);
        let (mut mark, mut later) = (self.mark(start), VecDeque::<Mark>::new());
        let (mut thread, mut limit) = (start, start.place.index + LEG);
        self.trail.skims = true;
        let outcome = loop {
            match self.machine.advance(&mut thread, limit, &mut self.trail) {
                Outcome::Paused => {}
                outcome => break outcome,
            }
            let is_far = self.expected_error > 0
                && self.machine.tokens.get(limit + LONG_LEG + 2 * LEG).span.start
                    < self.expected_error;
            limit += if is_far { LONG_LEG } else { LEG };
            self.trail.merge_sights(start.place.index);
            if thread.place.rest != END {
                continue;
            }
            while let Some(safe) = later.pop_front_if(|mark| mark.is_well_before(thread)) {
                mark = safe;
            }
            later.push_back(self.mark(thread));
            if mark.thread != start {
                settle(self, mark);
            }
        };
        self.trail.skims = false;
        if matches!(outcome, Outcome::Accepted) && !looks_back {
            return true;
        }
        mark = later.into_iter().rfind(|mark| mark.is_well_before(thread)).unwrap_or(mark);
        self.machine.stack.release(mark.frames);
        self.trail.keep_events(mark.events);
        if mark.thread != start {
            self.trail.restart(mark.thread);
        }
        false
    }

    fn mark(&mut self, thread: Thread) -> Mark {
        let (frames, seen) = (self.machine.stack.share(), self.trail.seen());
        Mark {
            thread,
            frames,
            events: self.trail.event_count(),
            seen: seen.max(thread.place.index),
        }
    }
}
