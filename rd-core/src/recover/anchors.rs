//! The points from which the input can be read again, with closers put in.
//!
//! The first stays behind for as long as the indentation suggests that a closer is missing. The
//! later ones let the trial of a closer start near it.
//!
//! ```text
//! anchors     first ------- second ------- third --- error
//! a trial                   second -- `end` ------------->
//! ```

use alloc::vec::Vec;

use super::Recovery;
use crate::diagnose::{Ending, Mark, Nesting, Point, Reparse};
use crate::machine::Thread;

/// How many tokens lie between an anchor and the first place where a closer may be put, so that no
/// peek before the anchor has seen that place. It must cover the deepest peek; more only adds
/// tokens to read again.
const MARGIN: usize = 8;
/// Later anchors lie so many tokens apart for each open pair. Their copies of the pairs then take
/// less room than the tokens between them.
const TOKENS_PER_PAIR: usize = 16;
/// A derivation is consumed after so many marks. With fewer, the pairs would more often be followed
/// where no error comes; with more, the tokens and events would outgrow the second cache.
const MAX_WAITING: usize = 32;

pub(super) struct Anchor {
    pub thread: Thread,
    /// It has passed the tokens before the first place where a closer may be put.
    pub nesting: Nesting,
}

pub(super) struct Anchors {
    pub first: Anchor,
    /// How many events lead to the first.
    events: usize,
    /// In the order of the input.
    later: Vec<Anchor>,
}

impl Anchors {
    /// One anchor, at the last snapshot.
    pub fn new(Reparse { trail, nesting, .. }: &Reparse<'_>) -> Self {
        let first = Anchor { thread: trail.before(usize::MAX), nesting: nesting.clone() };
        Self { first, events: trail.event_count(), later: Vec::new() }
    }

    /// The last from which a closer can be put before the token `index`, or else the first.
    pub fn before(&self, index: usize) -> &Anchor {
        let count = self.later.partition_point(|anchor| anchor.nesting.passed <= index);
        self.later[..count].last().unwrap_or(&self.first)
    }

    /// The thread from which a closer before the token `index` is tried. If the trail reaches back to
    /// the anchor, it has a nearer one; but reading ahead may have chosen that with the error in view.
    pub fn origin(&self, reparse: &Reparse<'_>, index: usize) -> Thread {
        let thread = self.before(index).thread;
        let is_on_trail = reparse.trail.before(0).place.index <= thread.place.index;
        if is_on_trail && !reparse.machine.program.reads_ahead() {
            reparse.origin(index)
        } else {
            thread
        }
    }

    /// Forgets all that was read after the first.
    pub fn return_to_first(&mut self, reparse: &mut Reparse<'_>) {
        self.later.clear();
        reparse.trail.keep_events(self.events);
        reparse.trail.restart(self.first.thread);
        reparse.trail.rewind_for_change(self.first.thread.place.index);
        reparse.nesting.copy(&self.first.nesting);
    }

    /// Adds one for the token `index`, which the trail has passed and no repair can stand before
    /// unless it goes back to the first. It saves passing the pairs from the last mark for each closer.
    pub fn add_near(&mut self, reparse: &mut Reparse<'_>, index: usize) {
        // Where the grammar reads ahead, a later error may stand before this one.
        if !reparse.machine.program.reads_ahead() && index > reparse.nesting.passed {
            reparse.nesting.pass(&reparse.pairs, &mut reparse.machine.tokens, index);
            self.later
                .push(Anchor { thread: reparse.origin(index), nesting: reparse.nesting.clone() });
        }
    }

    fn settle(&mut self, reparse: &mut Reparse<'_>, Mark { thread, events, seen, .. }: Mark) {
        let Reparse { machine, trail, pairs, nesting, .. } = reparse;
        // An anchor copies the open pairs, so it waits for as many tokens.
        let passed = seen + MARGIN;
        if passed < nesting.passed + nesting.depth() {
            return;
        }
        nesting.pass(pairs, &mut machine.tokens, passed);
        // A closer may also go just before the last token of a line.
        if !nesting.is_in_doubt(pairs, machine.tokens.get(passed)) {
            self.later.clear();
            (self.first.thread, self.events) = (thread, events);
            self.first.nesting.copy(nesting);
            // A derivation refers to its tokens.
            if trail.events.is_none() {
                machine.tokens.release(thread.place.index);
            }
        } else if passed > self.before(passed).nesting.passed + TOKENS_PER_PAIR * nesting.depth() {
            self.later.push(Anchor { thread, nesting: nesting.clone() });
        }
    }
}

impl Recovery<'_> {
    /// Reads on from the last snapshot. If it accepts, it cannot go back unless it `looks_back`.
    pub(super) fn read(&mut self, looks_back: bool) -> Ending {
        let Self { reparse, anchors, consumer, skipped, .. } = self;
        // A derivation keeps its tokens, so its marks can wait for an error, or until it is consumed.
        let mut waiting = Vec::new();
        let is_accepted = reparse.skim(looks_back, &mut |reparse, mark| {
            if reparse.trail.events.is_none() {
                return anchors.settle(reparse, mark);
            }
            waiting.push(mark);
            if let (Some(consume), MAX_WAITING) = (&mut *consumer, waiting.len()) {
                waiting.drain(..).for_each(|mark| anchors.settle(reparse, mark));
                let (tokens, events) = (anchors.first.thread.place.index, anchors.events);
                consume(reparse, skipped, Point { tokens, events });
            }
        });
        if is_accepted {
            return Ending::Accepted;
        }
        waiting.into_iter().for_each(|mark| anchors.settle(reparse, mark));
        reparse.read_closely()
    }
}
