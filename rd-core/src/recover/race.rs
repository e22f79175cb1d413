//! Judges repairs by the rest of the input.
//!
//! Those that pass the error race on, and the one that gets furthest wins. The parse then goes as
//! far as any of them did, which keeps the cost of all races linear.
//!
//! For `[1 2, 3]`, which is stuck at `2`:
//!
//! ```text
//! insert "]"      fails at `2` again, and does not enter
//! insert ","      gets to the end, and wins
//! delete `2`      would get there too, but a tie goes to the repair that is tried first
//! ```

use alloc::vec::Vec;

use super::closers::Insertion;
use super::edit::Edit;
use super::quotes::Requote;
use super::splice::Splice;
use super::{ACCEPTED, CONFIRMING_TOKENS, Recovery};
use crate::machine::{Outcome, Thread, Window};

/// How many tokens from the error on a repair is tried with, before it enters the race. More would
/// keep out more wrong repairs, but every trial copies and reads that many.
pub(super) const AHEAD: usize = 8;
/// The most repairs of one family in a race. Each runner reads the input on its own, so more cost
/// time; with fewer, the right repair may find no room.
const MAX_RUNNERS: usize = 32;
/// For each kind of token in the grammar, `is_won` reads at most so many bytes to the end. It is an
/// estimate of what trying that kind's edits costs: with more, the shortcut could take longer than
/// the trials that it saves.
const BYTES_PER_KIND: usize = 16 * 1024;
/// And it stops looking once it has read so many in vain, as it will if another error follows.
const VAIN_BYTES_PER_KIND: usize = 512;

/// A way to get past an error.
pub(super) enum Mend {
    Edit(Edit),
    Closers(Vec<Insertion>),
    Requote(Requote),
    Splice(Splice),
    /// Tokens to put before the one with this number.
    Tokens(usize, Vec<u16>),
}

/// A repair, and its rank: the order in which they were tried, likeliest first.
struct Entrant {
    rank: usize,
    mend: Mend,
}

/// The best repairs so far of the error at one token.
pub(super) struct Race {
    pub error: usize,
    /// Those that have not yet stopped, with their threads in the unrepaired input.
    running: Vec<(Entrant, Thread)>,
    /// The best that has stopped, and how far it got.
    leader: Option<(Entrant, usize)>,
    tried: usize,
    capacity: usize,
    /// How many of those running are known not to get to the end.
    losers: usize,
    /// The bytes that may still be read in vain to find one that does.
    allowance: usize,
}

impl Race {
    /// For a grammar with so many `kinds` of tokens.
    pub fn new(error: usize, kinds: usize) -> Self {
        let (running, allowance) = (Vec::new(), kinds * VAIN_BYTES_PER_KIND);
        Self { error, running, leader: None, tried: 0, capacity: MAX_RUNNERS, losers: 0, allowance }
    }

    /// Makes room for another family of repairs.
    pub fn widen(&mut self) {
        self.capacity = self.running.len() + MAX_RUNNERS;
    }

    /// Whether no repair has passed the error.
    pub fn is_empty(&self) -> bool {
        self.running.is_empty() && self.leader.is_none()
    }

    fn stopped(&mut self, entrant: Entrant, progress: usize) {
        let is_beaten = |(leader, furthest): &(Entrant, usize)| {
            progress > *furthest || progress == *furthest && entrant.rank < leader.rank
        };
        if self.leader.as_ref().is_none_or(is_beaten) {
            self.leader = Some((entrant, progress));
        }
    }
}

/// Where a repair has led, in the numbers of the unrepaired tokens.
pub(super) enum Trial {
    Running(Thread),
    Stopped(usize),
}

impl Trial {
    /// The first token that it has not been seen to take.
    pub fn progress(&self) -> usize {
        match *self {
            Self::Running(thread) => thread.place.index,
            Self::Stopped(progress) => progress,
        }
    }
}

impl Recovery<'_> {
    /// Runs a thread over a repaired copy of the tokens. `unrepaired` gives their numbers in the input.
    pub(super) fn trial(
        &mut self,
        mut thread: Thread,
        window: &mut Window,
        unrepaired: &dyn Fn(usize) -> usize,
        error: usize,
    ) -> Trial {
        let outcome = self.reparse.machine.advance_in(window, &mut thread, &mut ());
        thread.place.index = unrepaired(thread.place.index);
        let stuck = match outcome {
            Outcome::Paused => return Trial::Running(thread),
            Outcome::Accepted => return Trial::Stopped(ACCEPTED),
            Outcome::Failed { stuck } => unrepaired(stuck),
            Outcome::Exceeded(_) => thread.place.index,
        };
        Trial::Stopped(if stuck > error { self.failed_at(stuck) } else { stuck })
    }

    /// Lets a repair into the race if it got as far as the token `goal`, and says whether it did.
    /// Unless its thread runs on, the stack is cut back to so many `frames`.
    pub(super) fn enter(
        &mut self,
        race: &mut Race,
        mend: Mend,
        trial: Trial,
        goal: usize,
        frames: usize,
    ) -> bool {
        race.tried += 1;
        let entrant = Entrant { rank: race.tried, mend };
        let passes =
            matches!(trial, Trial::Running(_)) || trial.progress() >= goal + CONFIRMING_TOKENS;
        match trial {
            Trial::Running(thread)
                if race.running.len() < race.capacity && self.is_new(race, thread) =>
            {
                race.running.push((entrant, thread));
                return true;
            }
            Trial::Stopped(progress) if passes => race.stopped(entrant, progress),
            _ => {}
        }
        self.reparse.machine.stack.release(frames);
        passes
    }

    /// Whether no likelier repair has the same future.
    fn is_new(&self, race: &Race, thread: Thread) -> bool {
        !race.running.iter().any(|runner| self.reparse.machine.stack.alike(runner.1, thread))
    }

    /// Whether some repair is known to get to the end, so that no later one can win. It looks only
    /// where the rest of the input is read sooner than the other repairs are tried.
    pub(super) fn is_won(&mut self, race: &mut Race) -> bool {
        let machine = &mut self.reparse.machine;
        let offset = machine.tokens.get(race.error).span.start;
        let rest = machine.judge.src.map_or(usize::MAX, |src| src.len().saturating_sub(offset));
        let is_near = rest <= machine.program.token_count() * BYTES_PER_KIND;
        while race.leader.as_ref().is_none_or(|leader| leader.1 != ACCEPTED) {
            let runner = race.running.get(race.losers).filter(|_| is_near && race.allowance > 0);
            let Some(&(_, mut thread)) = runner else { return false };
            let frames = machine.stack.share();
            let outcome = machine.advance(&mut thread, usize::MAX, &mut ());
            machine.stack.release(frames);
            if let Outcome::Accepted = outcome {
                let (winner, _) = race.running.swap_remove(race.losers);
                race.running.clear();
                race.stopped(winner, ACCEPTED);
            } else {
                let read = machine.tokens.get(thread.place.index).span.start.saturating_sub(offset);
                (race.losers, race.allowance) =
                    (race.losers + 1, race.allowance.saturating_sub(read));
            }
        }
        true
    }

    /// Runs the race in ever longer legs, until at most one repair is left.
    pub(super) fn finish(&mut self, mut race: Race) -> Option<Mend> {
        let mut limit = race.error + AHEAD;
        while race.running.len() > 1
            || race.running.len() == 1
                && race.leader.as_ref().is_some_and(|leader| leader.1 >= limit)
        {
            limit += limit - race.error;
            for (entrant, mut thread) in core::mem::take(&mut race.running) {
                match self.progress(&mut thread, limit) {
                    Some(progress) => race.stopped(entrant, progress),
                    None if self.is_new(&race, thread) => race.running.push((entrant, thread)),
                    None => {}
                }
            }
        }
        if race.running.is_empty() && matches!(race.leader, Some((_, ACCEPTED))) {
            self.reparse.expected_error = usize::MAX;
        }
        let winner = race.running.pop().map(|runner| runner.0);
        Some(winner.or(race.leader.map(|leader| leader.0))?.mend)
    }
}
