//! A run of the machine that can go back to any token.

use alloc::vec;
use alloc::vec::Vec;

use crate::lexeme::{END, Lexeme};
use crate::machine::{Address, Machine, Observer, Outcome, Place, Thread};

/// How far back a guard may stand and still be tested anew for each token that is tried.
const GUARD_WINDOW: usize = 8;
/// How often the failed attempts at one token are entered to see what they expected.
const MAX_ENTRIES: u8 = 32;
/// How many failed attempts add to one list of expected tokens.
const MAX_ORIGINS: usize = 64;

/// A step of a derivation.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    /// The next token, or a part of it, was taken as this kind.
    Match(u16),
    /// This token was made up to close something.
    Missing(u16),
    Reduce(u32),
}

/// The thread just before a token, and how many events led there.
#[derive(Clone, Copy)]
struct Snapshot {
    at: Address,
    frame: u32,
    events: usize,
}

/// The past of a thread.
pub(crate) struct Trail {
    /// The first token that it can go back to.
    base: usize,
    snapshots: Vec<Snapshot>,
    /// The derivation, if it is wanted.
    pub events: Option<Vec<Event>>,
}

impl Observer for Trail {
    fn matched(&mut self, lexeme: Lexeme, after: Thread) {
        if let Some(events) = &mut self.events {
            events.push(Event::Match(lexeme.kind));
        }
        if after.place.rest == END {
            self.remember(after);
        }
    }

    fn reduced(&mut self, production: u32) {
        if let Some(events) = &mut self.events {
            events.push(Event::Reduce(production));
        }
    }
}

impl Trail {
    fn remember(&mut self, Thread { at, frame, .. }: Thread) {
        self.snapshots.push(Snapshot {
            at,
            frame,
            events: self.events.as_ref().map_or(0, Vec::len),
        });
    }

    /// Forgets the past: this thread, at the start of a token, is the first to go back to.
    pub fn restart(&mut self, thread: Thread) {
        self.base = thread.place.index;
        self.snapshots.clear();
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
        if let Some(events) = &mut self.events {
            events.truncate(self.snapshots[offset].events);
        }
        thread
    }

    /// A copy of its last few snapshots.
    fn recent(&self) -> Self {
        let offset = self.snapshots.len().saturating_sub(GUARD_WINDOW + 1);
        Self {
            base: self.base + offset,
            snapshots: self.snapshots[offset..].to_vec(),
            events: None,
        }
    }
}

/// How a reading ended.
pub(crate) enum Ending {
    Accepted,
    /// It nested too deep here.
    TooDeep(Place),
    Stuck(Stuck),
}

/// Where the input stops being the start of a sentence.
pub(crate) struct Stuck {
    /// The token.
    pub index: usize,
    /// Threads that have not yet looked at it. There are several where attempts failed there.
    pub origins: Vec<Thread>,
}

pub(crate) struct Reading<'a> {
    pub machine: Machine<'a>,
    pub trail: Trail,
    /// How many tokens before a token a decision may depend on it.
    pub lookback: usize,
}

impl<'a> Reading<'a> {
    pub fn new(machine: Machine<'a>, entry: usize, events: Option<Vec<Event>>) -> Self {
        let mut trail = Trail { base: 0, snapshots: Vec::new(), events };
        trail.remember(machine.start(entry));
        let program = machine.program;
        let lookback = if program.has_guards() { GUARD_WINDOW } else { program.deepest_peek() };
        Self { machine, trail, lookback }
    }

    /// The last thread that has not looked at this token.
    pub fn origin(&self, index: usize) -> Thread {
        self.trail.before(index.saturating_sub(self.lookback))
    }

    /// Reads on from the last snapshot.
    pub fn read(&mut self) -> Ending {
        self.machine.stack.shared = usize::MAX;
        let mut thread = self.trail.rewind(usize::MAX);
        // The furthest failure of an attempt, and where the first such attempt began.
        let (mut furthest, mut began) = (0, None);
        loop {
            match self.machine.advance(&mut thread, usize::MAX, &mut self.trail) {
                Outcome::Accepted => return Ending::Accepted,
                Outcome::TooDeep => return Ending::TooDeep(thread.place),
                Outcome::Declined { stuck, .. } if stuck > furthest => {
                    (furthest, began) = (stuck, Some(thread.place.index));
                }
                Outcome::Declined { .. } => {}
                Outcome::Failed | Outcome::Paused => break,
            }
        }
        let failed = thread.place.index;
        match began {
            Some(began) if furthest >= failed => self.enter_attempts(began, furthest),
            _ => Ending::Stuck(self.locate(vec![self.origin(failed)], failed)),
        }
    }

    /// Reads again from `began`, entering the attempts that fail at `furthest`. The trail follows
    /// the first of them; the others, and the ways round them, only add origins.
    fn enter_attempts(&mut self, began: usize, furthest: usize) -> Ending {
        let mut thread = self.trail.rewind(began);
        let first = thread.place.index;
        let (mut entries, mut pending) = (vec![0; furthest - first], Vec::new());
        let (mut aside, mut origins, mut failed) = (None, Vec::new(), furthest);
        while origins.len() < MAX_ORIGINS {
            let is_main = aside.is_none();
            let trail = aside.as_mut().unwrap_or(&mut self.trail);
            match self.machine.advance(&mut thread, usize::MAX, trail) {
                Outcome::Declined { stuck, .. } if stuck != furthest => continue,
                Outcome::Declined { then, .. } => {
                    let entered = &mut entries[thread.place.index - first];
                    if is_main || *entered < MAX_ENTRIES {
                        *entered = MAX_ENTRIES.min(*entered + 1);
                        pending.push((thread, trail.recent()));
                        thread.at = then;
                        continue;
                    }
                }
                Outcome::TooDeep if is_main => return Ending::TooDeep(thread.place),
                _ if is_main || thread.place.index == failed => {
                    failed = thread.place.index;
                    origins.push(trail.before(failed.saturating_sub(self.lookback)));
                }
                _ => {}
            }
            let Some(next) = pending.pop() else { break };
            (thread, aside) = (next.0, Some(next.1));
        }
        Ending::Stuck(self.locate(origins, failed))
    }
}
