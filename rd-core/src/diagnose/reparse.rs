//! A run of the machine that can go back some way from where it fails.
//!
//! Going back needs a snapshot at each token, which is too much for a long input. So it reads
//! twice. A *skim* keeps only a *mark* every `LEG` tokens, and the end is then read closely:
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

/// The tokens between two marks of a skim. It must be more than any repair looks back. A longer leg
/// needs fewer marks, but more tokens are read again, with snapshots, at each error.
const LEG: usize = 128;

/// How many tokens lie between an anchor and the first place where a closer may be put, so that no
/// peek before the anchor has seen that place. It must cover the deepest peek; more only adds
/// tokens to read again.
const MARGIN: usize = 8;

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
struct Mark {
    thread: Thread,
    frames: usize,
    events: usize,
    /// The last token on which the way there depends.
    seen: usize,
}

/// The point from which the input can be read again, with closers put in. It stays behind for as
/// long as the indentation suggests that one is missing.
pub(crate) struct Anchor {
    pub thread: Thread,
    events: usize,
    /// It has passed the tokens before the first place where a closer may be put.
    pub nesting: Nesting,
}

pub(crate) struct Reparse<'a> {
    pub machine: Machine<'a>,
    pub trail: Trail,
    pub pairs: Pairs<'a>,
    /// The open pairs, up to a token before which no later error or edit can stand. So it never has
    /// to be undone for one.
    pub nesting: Nesting,
    pub anchor: Anchor,
    /// Whether a probe has run out of steps, so that its answer may be wrong.
    pub is_exhausted: bool,
}

impl<'a> Reparse<'a> {
    pub fn new(machine: Machine<'a>, entry: usize, events: Option<Vec<Event>>) -> Self {
        let (thread, pairs) =
            (machine.start(entry), Pairs::new(machine.program, machine.judge.src));
        let (trail, nesting) = (Trail::new(thread, events), Nesting::new(&pairs));
        let anchor = Anchor { thread, events: 0, nesting: nesting.clone() };
        Self { machine, trail, pairs, nesting, anchor, is_exhausted: false }
    }

    /// Goes on from a thread that no tokens lead to, and that nothing can go back behind.
    pub fn restart(&mut self, thread: Thread) {
        self.trail.restart(thread);
        self.nesting.passed = thread.place.index;
        let (events, nesting) = (self.trail.event_count(), self.nesting.clone());
        self.anchor = Anchor { thread, events, nesting };
    }

    /// Forgets all that was read after the anchor.
    pub fn return_to_anchor(&mut self) {
        self.trail.keep_events(self.anchor.events);
        self.trail.restart(self.anchor.thread);
        self.nesting.copy(&self.anchor.nesting);
    }

    /// The last thread that has not looked at this token.
    pub fn origin(&self, index: usize) -> Thread {
        let peeked = index.saturating_sub(self.machine.program.deepest_peek());
        self.trail.before(self.trail.first_to_see(index).map_or(peeked, |first| first.min(peeked)))
    }

    /// Reads on from the last snapshot. If it accepts, it cannot go back.
    pub fn read(&mut self) -> Ending {
        if self.skim(false) { Ending::Accepted } else { self.read_closely() }
    }

    /// The same, but it can go back some way from the end of a sentence too.
    pub fn read_to_look_back(&mut self) -> Ending {
        self.skim(true);
        self.read_closely()
    }

    fn read_closely(&mut self) -> Ending {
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
    fn skim(&mut self, looks_back: bool) -> bool {
        let Self { machine, trail, pairs, nesting, anchor, .. } = self;
        let start = trail.rewind(usize::MAX);
        let mark_at = |thread: Thread, machine: &mut Machine<'_>, trail: &Trail| {
            let (frames, seen) = (machine.stack.share(), trail.seen().max(thread.place.index));
            Mark { thread, frames, events: trail.event_count(), seen }
        };
        let (mut mark, mut later) = (mark_at(start, machine, trail), VecDeque::new());
        let (mut thread, mut limit) = (start, start.place.index + LEG);
        trail.skims = true;
        let outcome = loop {
            match machine.advance(&mut thread, limit, trail) {
                Outcome::Paused => {}
                outcome => break outcome,
            }
            limit += LEG;
            trail.merge_sights(start.place.index);
            if thread.place.rest != END {
                continue;
            }
            // A peek stops a thread a few tokens short of the limit.
            let is_safe = |mark: &mut Mark| mark.seen + LEG / 2 <= thread.place.index;
            while let Some(safe) = later.pop_front_if(is_safe) {
                mark = safe;
            }
            later.push_back(mark_at(thread, machine, trail));
            // Moving the anchor copies the open pairs, so it waits for as many tokens.
            let settled = mark.seen + MARGIN;
            if mark.thread == start || settled < nesting.passed + nesting.depth() {
                continue;
            }
            nesting.pass(pairs, &mut machine.tokens, settled);
            // A closer may also go just before the last token of a line.
            if !nesting.is_in_doubt(pairs, machine.tokens.get(settled)) {
                (anchor.thread, anchor.events) = (mark.thread, mark.events);
                anchor.nesting.copy(nesting);
                // A derivation refers to its tokens.
                if trail.events.is_none() {
                    machine.tokens.release(mark.thread.place.index);
                }
            }
        };
        trail.skims = false;
        if matches!(outcome, Outcome::Accepted) && !looks_back {
            return true;
        }
        machine.stack.release(mark.frames);
        trail.keep_events(mark.events);
        if mark.thread != start {
            trail.restart(mark.thread);
        }
        false
    }
}
