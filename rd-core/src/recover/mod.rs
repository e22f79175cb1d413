//! Turns any input into a sentence, with an error for each change.
//!
//! At each error, repairs of four families race through the rest of the input (`race`): a string
//! that lacks a quote (`quotes`), closers where the indentation wants them (`closers`), one token
//! (`edit`), and the rest of an unfinished line (`splice`). The last resort skips tokens and closes
//! rules until the parse can go on (`resume`). The result is always a whole derivation, so trees and
//! values never deal with a half-finished rule.
//!
//! ```text
//! input       [1 2, 3]       the parse is stuck at `2`
//! repaired    [1, 2, 3]      one error, and a `,` that a tree shows as missing
//! ```

mod anchors;
mod asides;
mod beginning;
mod close;
mod closers;
mod complete;
mod edit;
mod error_nodes;
mod quotes;
mod race;
mod repair;
mod replay;
mod resume;
mod splice;
mod survey;
mod tree;

use alloc::vec::Vec;
use core::ops::Range;

use anchors::Anchors;
pub(crate) use complete::complete;
pub(crate) use error_nodes::ErrorNodes;
use race::{Mend, Race};
pub use repair::Repair;
pub(crate) use tree::TreeLog;

use crate::diagnose::{Ending, Point, Reparse, exceeded};
use crate::error::Draft;
use crate::lexeme::{END, Lexeme};
use crate::machine::{Event, Machine, Outcome, Thread};

/// How many tokens must fit after an error for a repair to count. With fewer, a wrong repair passes
/// by chance and causes a second error; with more, two mistakes close together are taken for one.
const CONFIRMING_TOKENS: usize = 3;
/// How many tokens before the error a repair may stand, unless it only puts in closers. A longer
/// reach finds mistakes that show late, but every edit is tried at each token within it.
const MAX_BACK: usize = 48;
/// How many times over the input may be read again, in all, to try closers and quotes. This keeps
/// the time linear; the price is that an input with many errors gets neither repair for its later
/// ones.
const MAX_READINGS: usize = 64;
/// A shorter input counts as so many bytes for `MAX_READINGS`. Reading it again is cheap, so it
/// should not lose repairs to the budget.
const MIN_LENGTH: usize = 4096;
/// The progress of a thread that accepts.
const ACCEPTED: usize = usize::MAX;

/// Takes a derivation as far as it is *settled*, so that no repair can change it, and may have the
/// reparse forget that part.
type Consumer<'a> = &'a mut dyn FnMut(&mut Reparse<'_>, &[Skipped], Point);

/// The number of a token, and one that was taken out of the input before it.
type Skipped = (usize, Lexeme);

pub(crate) struct Recovery<'a> {
    pub reparse: Reparse<'a>,
    pub errors: Vec<Draft>,
    /// Whether it stopped looking for errors before the end of the input.
    pub gave_up: bool,
    anchors: Anchors,
    skipped: Vec<Skipped>,
    consumer: Option<Consumer<'a>>,
    /// The first token after all earlier repairs.
    editable: usize,
    /// The token after the last error that was reported.
    unreported: usize,
    /// The bytes that may still be read again, which keeps the time linear in the input.
    allowance: usize,
    /// Whether the input is only a beginning, so that its end is no error.
    open_ended: bool,
}

impl<'a> Recovery<'a> {
    /// Recovers from every error. With `events`, it notes the derivation. That stays whole, unless
    /// there is a `consumer`.
    pub fn run(
        mut machine: Machine<'a>,
        entry: usize,
        events: Option<Vec<Event>>,
        consumer: Option<Consumer<'a>>,
    ) -> Self {
        machine.recall_shortcuts();
        let mut recovery =
            Self { consumer, ..Self::new(Reparse::new(machine, entry, events), false) };
        recovery.read_to_end();
        if let Some(consume) = &mut recovery.consumer {
            consume(&mut recovery.reparse, &recovery.skipped, Point::END);
        }
        recovery.reparse.machine.keep_shortcuts();
        recovery
    }

    fn read_to_end(&mut self) {
        let mut reported = None;
        for _ in 0..self.reparse.machine.limits.errors {
            match self.read(false) {
                Ending::Accepted => return,
                Ending::Exceeded(excess, place) => {
                    let span = self.reparse.machine.next(place).span;
                    self.errors.push(exceeded(excess, span));
                    break;
                }
                Ending::Stuck(stuck) => {
                    // After a repair, a guard may decide otherwise and the parse get stuck at the
                    // same token again. That is not reported twice, and gets the last resort in
                    // place of another race.
                    let span = Some(self.reparse.machine.tokens.get(stuck.index).span);
                    // `extern` tokens may all have the same span.
                    let is_new =
                        span > reported || span == reported && stuck.index >= self.unreported;
                    self.anchor_near(stuck.index);
                    if is_new {
                        self.errors.push(self.reparse.report(&stuck));
                        (reported, self.unreported) = (span, stuck.index + 1);
                    }
                    self.repair(stuck.index, is_new);
                    let Reparse { nesting, pairs, machine, .. } = &mut self.reparse;
                    if !machine.program.reads_ahead() {
                        nesting.pass(pairs, &mut machine.tokens, self.editable);
                    }
                }
            }
        }
        // Only a derivation has to be finished.
        let has_events = self.reparse.trail.events.is_some();
        if has_events && !matches!(self.read(false), Ending::Accepted) {
            self.gave_up = true;
            self.skip_to_end();
        }
    }

    fn new(reparse: Reparse<'a>, open_ended: bool) -> Self {
        let (errors, skipped) = (Vec::new(), Vec::new());
        let length = reparse.machine.judge.src.map_or(0, |src| src.len().max(MIN_LENGTH));
        let allowance = length.saturating_mul(MAX_READINGS);
        Self {
            anchors: Anchors::new(&reparse),
            reparse,
            errors,
            gave_up: false,
            skipped,
            consumer: None,
            editable: 0,
            unreported: 0,
            allowance,
            open_ended,
        }
    }

    /// Gets past the error at the token `error`. Unless it `may_race`, it takes the last resort.
    fn repair(&mut self, error: usize, may_race: bool) {
        self.reparse.expected_error = 0;
        self.reparse.lead_up_to(error);
        let winner = may_race.then(|| self.race(error)).flatten();
        match winner.unwrap_or_else(|| Mend::Splice(self.cheapest(error))) {
            Mend::Edit(edit) => self.apply_edit(edit),
            Mend::Closers(insertions) => self.apply_closers(&insertions, error),
            Mend::Requote(requote) => self.apply_requote(requote),
            Mend::Tokens(index, kinds) => self.apply_tokens(index, &kinds),
            Mend::Splice(splice) => self.apply_splice(splice),
        }
        let thread = self.reparse.trail.before(usize::MAX);
        self.reparse.machine.resume_lexing(thread, self.editable);
    }

    fn anchor_near(&mut self, error: usize) {
        let earliest = self.reach(error).start;
        self.anchors.add_near(&mut self.reparse, earliest);
    }

    /// The best repair that passes the error. Of those that get equally far, the first tried wins.
    fn race(&mut self, error: usize) -> Option<Mend> {
        let mut race = Race::new(error, self.reparse.machine.program.token_count());
        let frames = self.reparse.machine.stack.share();
        // Lexing again would go past the end of an input that is cut short.
        if !self.open_ended {
            self.try_quotes(&mut race);
        }
        self.try_keywords(&mut race);
        self.try_closers(&mut race);
        race.widen();
        self.try_edits(&mut race);
        race.widen();
        if !self.is_won(&mut race) {
            self.try_splices(&mut race);
        }
        let winner = self.finish(race);
        self.reparse.machine.stack.release(frames);
        winner
    }

    /// The tokens at which a repair of the error at the token `error` may begin.
    fn reach(&self, error: usize) -> Range<usize> {
        error.saturating_sub(MAX_BACK).max(self.editable).min(error + 1)..error + 1
    }

    /// Pays for reading the tokens from `start` up to `end` again, if enough is left.
    fn afford(&mut self, start: usize, end: usize) -> bool {
        let [start, end] =
            [start, end].map(|index| self.reparse.machine.tokens.get(index).span.start);
        self.allowance = self.allowance.saturating_sub(end.saturating_sub(start));
        self.allowance > 0
    }

    /// Rewinds to before the first decision that looked at the token `index`, since a repair there
    /// may change its outcome.
    fn go_back_to(&mut self, index: usize) {
        let origin = self.reparse.origin(index);
        self.reparse.trail.rewind_for_change(origin.place.index);
    }

    /// Takes tokens out of the input.
    fn skip(&mut self, start: usize, end: usize) {
        let machine = &mut self.reparse.machine;
        for index in start..end {
            if !machine.tokens.supposed.contains(&index) {
                self.skipped.push((start, machine.tokens.get(index)));
            }
        }
        machine.tokens.supposed.retain(|&index| index < start);
        machine.tokens.remove(start, end);
        machine.engine.forget();
        self.unreported -= self.unreported.clamp(start, end) - start;
    }

    /// Puts a token into the input, at a byte offset and before the token `index`.
    fn suppose(&mut self, index: usize, kind: u16, offset: usize) {
        self.reparse.machine.tokens.suppose(index, kind, offset);
        self.reparse.machine.engine.forget();
        let later = self.skipped.iter_mut().rev().take_while(|skipped| skipped.0 > index);
        later.for_each(|skipped| skipped.0 += 1);
        self.unreported += usize::from(index <= self.unreported);
    }

    /// Runs a thread up to the token `limit`. If it stops before, says at which token.
    fn progress(&mut self, thread: &mut Thread, limit: usize) -> Option<usize> {
        self.reparse.machine.stack.share();
        match self.reparse.machine.advance(thread, limit, &mut ()) {
            Outcome::Paused => None,
            Outcome::Accepted => Some(ACCEPTED),
            Outcome::Failed { stuck } => Some(self.failed_at(stuck)),
            Outcome::Exceeded(_) => Some(self.failed_at(thread.place.index)),
        }
    }

    /// The progress of a thread that fails at this token.
    fn failed_at(&mut self, index: usize) -> usize {
        let is_end = self.open_ended && self.reparse.machine.tokens.get(index).kind == END;
        if is_end { ACCEPTED } else { index }
    }
}
