//! The past of a thread, so that it can go back to an earlier token.
//!
//! It keeps a snapshot before each token, and a *sight* for each choice that read further ahead
//! than any before it:
//!
//! ```text
//! token    3  4  5  6  7  8  9
//!          ^-----------------^      a prediction at 3 has read up to 9: the sight (3, 9)
//! ```
//!
//! A change of token 7 may change that prediction, so the thread must go back to token 3.

use alloc::vec::Vec;

use crate::lexeme::{END, Lexeme};
use crate::machine::{Address, Event, Observer, Place, Production, Thread};

/// The thread just before a token, and how many events led there.
#[derive(Clone, Copy)]
struct Snapshot {
    at: Address,
    frame: u32,
    events: usize,
}

/// A place in a derivation, by the tokens and events before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Point {
    pub tokens: usize,
    pub events: usize,
}

impl Point {
    /// The end of any derivation.
    pub const END: Self = Self { tokens: usize::MAX, events: usize::MAX };
}

/// The past of a thread.
pub(crate) struct Trail {
    /// The first token that it can go back to.
    base: usize,
    snapshots: Vec<Snapshot>,
    /// For each choice that read further ahead than all before it: the token at which it was made,
    /// and the last that it saw.
    sights: Vec<(usize, usize)>,
    /// The derivation, if it is wanted.
    pub events: Option<Vec<Event>>,
    /// How many events came before those.
    released_events: usize,
    /// The earliest point to which it has gone back for a change of the input.
    pub first_change: Option<Point>,
    /// While this is set, it takes no snapshots.
    pub(super) skims: bool,
}

impl Observer for Trail {
    fn matched(&mut self, lexeme: Lexeme, after: Thread) {
        if let Some(events) = &mut self.events {
            events.push(Event::Match(lexeme.kind));
        }
        if !self.skims && after.place.rest == END {
            self.remember(after);
        }
    }

    fn reduced(&mut self, production: u32) {
        if let Some(events) = &mut self.events {
            events.push(Event::Reduce(Production::new(production)));
        }
    }

    fn skims(&mut self) -> Option<Option<&mut Vec<Event>>> {
        self.skims.then_some(self.events.as_mut())
    }

    fn read_ahead(&mut self, from: usize, seen: usize) {
        if seen > self.seen() {
            self.sights.push((from, seen));
        }
    }
}

impl Trail {
    pub(super) fn new(start: Thread, events: Option<Vec<Event>>) -> Self {
        let mut trail = Self {
            base: 0,
            snapshots: Vec::new(),
            sights: Vec::new(),
            events,
            released_events: 0,
            first_change: None,
            skims: false,
        };
        trail.remember(start);
        trail
    }

    fn remember(&mut self, Thread { at, frame, .. }: Thread) {
        self.snapshots.push(Snapshot { at, frame, events: self.event_count() });
    }

    pub fn event_count(&self) -> usize {
        self.released_events + self.events.as_ref().map_or(0, Vec::len)
    }

    /// Takes back all events after so many, counted from the start of the derivation.
    pub fn keep_events(&mut self, count: usize) {
        if let Some(events) = &mut self.events {
            events.truncate(count - self.released_events);
        }
    }

    /// Forgets all but so many of the last events. It can no longer go back to the others.
    pub fn keep_last_events(&mut self, kept: usize) {
        if let Some(events) = &mut self.events {
            self.released_events += events.drain(..events.len() - kept).len();
        }
    }

    /// Forgets the past: this thread, at the start of a token, is the first to go back to.
    pub fn restart(&mut self, thread: Thread) {
        self.base = thread.place.index;
        self.snapshots.clear();
        self.sights.clear();
        self.remember(thread);
    }

    /// The thread before a token, or before the nearest that is remembered.
    pub fn before(&self, index: usize) -> Thread {
        let offset = index.saturating_sub(self.base).min(self.snapshots.len() - 1);
        let Snapshot { at, frame, .. } = self.snapshots[offset];
        Thread { at, frame, place: Place::before(self.base + offset) }
    }

    /// Goes back to [`before`](Self::before) a token.
    pub fn rewind(&mut self, index: usize) -> Thread {
        let thread = self.before(index);
        let offset = thread.place.index - self.base;
        self.snapshots.truncate(offset + 1);
        self.keep_events(self.snapshots[offset].events);
        self.sights.truncate(self.sights.partition_point(|sight| sight.0 < thread.place.index));
        thread
    }

    /// Goes back before a token, from which on the input or its reading will be changed.
    pub fn rewind_for_change(&mut self, index: usize) -> Thread {
        let thread = self.rewind(index);
        let here = Point { tokens: thread.place.index, events: self.event_count() };
        self.first_change = Some(self.first_change.map_or(here, |first| first.min(here)));
        thread
    }

    /// The last token that reading ahead has seen.
    pub(super) fn seen(&self) -> usize {
        self.sights.last().map_or(0, |sight| sight.1)
    }

    /// The token at which the first choice was made that read as far as this one, if any did.
    pub(super) fn first_to_see(&self, index: usize) -> Option<usize> {
        Some(self.sights.get(self.sights.partition_point(|sight| sight.1 < index))?.0)
    }

    /// Forgets the choices that were made from the token `from` on, but for how far they saw.
    pub(super) fn merge_sights(&mut self, from: usize) {
        let (seen, first) = (self.seen(), self.sights.partition_point(|sight| sight.0 < from));
        self.sights.truncate(first);
        self.read_ahead(from, seen);
    }
}
