//! A run of the machine that can go back some way from where it fails.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::{Brackets, Event, Trail};
use crate::lexeme::END;
use crate::machine::{Excess, Machine, Outcome, Place, Thread};

/// The tokens between two marks of a skim. It is more than any repair looks back.
const LEG: usize = 128;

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

pub(crate) struct Reading<'a> {
    pub machine: Machine<'a>,
    pub trail: Trail,
    pub brackets: Brackets,
    /// Whether a probe has run out of steps, so that its answer may be wrong.
    pub is_exhausted: bool,
}

impl<'a> Reading<'a> {
    pub fn new(machine: Machine<'a>, entry: usize, events: Option<Vec<Event>>) -> Self {
        let (program, trail) = (machine.program, Trail::new(machine.start(entry), events));
        Self { machine, trail, brackets: Brackets::new(program), is_exhausted: false }
    }

    /// The last thread that has not looked at this token.
    pub fn origin(&self, index: usize) -> Thread {
        let peeked = index.saturating_sub(self.machine.program.deepest_peek());
        self.trail.before(self.trail.first_to_see(index).map_or(peeked, |it| it.min(peeked)))
    }

    /// Reads on from the last snapshot.
    pub fn read(&mut self) -> Ending {
        self.skim();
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
    /// before it.
    fn skim(&mut self) {
        let Self { machine, trail, brackets, .. } = self;
        let start = trail.rewind(usize::MAX);
        let mark_at = |thread: Thread, machine: &mut Machine<'_>, trail: &Trail| {
            let (frames, seen) = (machine.stack.share(), trail.seen().max(thread.place.index));
            Mark { thread, frames, events: trail.event_count(), seen }
        };
        let (mut mark, mut later) = (mark_at(start, machine, trail), VecDeque::new());
        let (mut thread, mut limit) = (start, start.place.index + LEG);
        trail.skims = true;
        while let Outcome::Paused = machine.advance(&mut thread, limit, trail) {
            limit += LEG;
            trail.merge_sights(start.place.index);
            if thread.place.rest != END {
                continue;
            }
            // A peek stops a thread a few tokens short of the limit.
            let is_safe = |it: &mut Mark| it.seen + LEG / 2 <= thread.place.index;
            while let Some(safe) = later.pop_front_if(is_safe) {
                mark = safe;
            }
            later.push_back(mark_at(thread, machine, trail));
            // A derivation refers to its tokens.
            if trail.events.is_none() && mark.thread != start {
                brackets.pass(&machine.tokens, mark.thread.place.index);
                machine.tokens.release(mark.thread.place.index);
            }
        }
        trail.skims = false;
        machine.stack.release(mark.frames);
        trail.keep_events(mark.events);
        if mark.thread != start {
            trail.restart(mark.thread);
        }
    }
}
