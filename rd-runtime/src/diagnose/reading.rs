//! A run of the machine that can go back some way from where it fails.

use alloc::vec;
use alloc::vec::Vec;

use super::{Brackets, Event, Trail};
use crate::lexeme::END;
use crate::machine::{Machine, Outcome, Place, Thread};

/// The tokens between two marks of a skim. It is more than any repair looks back.
const LEG: usize = 128;
/// How far back a guard may stand and still be tested anew for each token that is tried.
const GUARD_WINDOW: usize = 8;
/// How often the failed attempts at one token are entered to see what they expected.
const MAX_ENTRIES: u8 = 32;
/// How many failed attempts add to one list of expected tokens.
const MAX_ORIGINS: usize = 64;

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
    pub brackets: Brackets,
    /// How many tokens before a token a decision may depend on it.
    pub lookback: usize,
    /// Where the last reading first entered an attempt that fails, if it did.
    pub entered: Option<usize>,
}

impl<'a> Reading<'a> {
    pub fn new(machine: Machine<'a>, entry: usize, events: Option<Vec<Event>>) -> Self {
        let (program, trail) = (machine.program, Trail::new(machine.start(entry), events));
        let lookback = if program.has_guards() { GUARD_WINDOW } else { program.deepest_peek() };
        Self { machine, trail, brackets: Brackets::new(program), lookback, entered: None }
    }

    /// The last thread that has not looked at this token.
    pub fn origin(&self, index: usize) -> Thread {
        self.trail.before(index.saturating_sub(self.lookback))
    }

    /// Reads on from the last snapshot.
    pub fn read(&mut self) -> Ending {
        // An attempt may fail any distance from where it began.
        if !self.machine.program.has_guards() {
            self.skim();
        }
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
        self.entered = began.filter(|_| furthest >= failed);
        match self.entered {
            Some(began) => self.enter_attempts(began, furthest),
            None => Ending::Stuck(self.locate(vec![self.origin(failed)], failed)),
        }
    }

    /// Moves the trail on to a leg or two before the reading ends, and forgets what lies behind.
    /// So the memory that an error takes does not grow with the input before it.
    fn skim(&mut self) {
        let Self { machine, trail, brackets, .. } = self;
        let start = trail.rewind(usize::MAX);
        let mut thread = start;
        let mut mark = (start, machine.stack.share(), trail.event_count());
        let (mut next_mark, mut limit) = (mark, start.place.index + LEG);
        trail.skims = true;
        while let Outcome::Paused = machine.advance(&mut thread, limit, trail) {
            limit += LEG;
            if thread.place.rest != END {
                continue;
            }
            (mark, next_mark) = (next_mark, (thread, machine.stack.share(), trail.event_count()));
            let behind = mark.0.place.index - machine.tokens.base;
            // A derivation refers to its tokens. Waiting for half of them keeps the moves linear.
            if trail.events.is_none() && mark.0 != start && 2 * behind >= machine.tokens.list.len()
            {
                brackets.pass(&machine.tokens, mark.0.place.index);
                machine.tokens.release(mark.0.place.index);
            }
        }
        trail.skims = false;
        let (thread, frames, events) = mark;
        machine.stack.release(frames);
        trail.keep_events(events);
        if thread != start {
            trail.restart(thread);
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
                        pending.push((thread, trail.recent(GUARD_WINDOW)));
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
