//! Turns any input into a sentence, with an error for each change.
//!
//! At each error it first looks for one token to insert, delete or replace (`edit`). Failing
//! that, it skips tokens and closes rules until the parse can go on (`resume`). The result is
//! always a whole derivation, so trees and values never deal with a half-finished rule.

mod close;
mod complete;
mod edit;
mod holes;
mod resume;
mod tree;

use alloc::vec::Vec;

pub(crate) use complete::complete;
pub(crate) use holes::with_holes;

use crate::diagnose::{Ending, Event, Reading, exceeded};
use crate::error::Draft;
use crate::lexeme::{END, Lexeme};
use crate::machine::{Machine, Outcome, Place, Thread};

/// How many tokens must fit after an error for a repair to count.
const CONFIRMING_TOKENS: usize = 3;
/// The progress of a thread that accepts.
const ACCEPTED: usize = usize::MAX;

/// A part of the repaired input, or a step of its derivation.
enum Piece {
    Token(Lexeme),
    Missing(u16),
    Skipped(Lexeme),
    Reduce(u32),
}

pub(crate) struct Recovery<'a> {
    pub reading: Reading<'a>,
    pub errors: Vec<Draft>,
    /// Whether it stopped looking for errors before the end of the input.
    pub gave_up: bool,
    /// The tokens taken out of the list, each with the number of the token that follows it.
    skipped: Vec<(usize, Lexeme)>,
    /// The first token that no earlier repair has settled.
    editable: usize,
    /// Whether the input is only a beginning, so that its end is no error.
    open_ended: bool,
}

impl<'a> Recovery<'a> {
    /// Recovers from every error. With `events`, it can [`replay`](Self::replay) the result.
    pub fn run(machine: Machine<'a>, entry: usize, events: Option<Vec<Event>>) -> Self {
        let mut recovery = Self::new(Reading::new(machine, entry, events), false);
        let mut reported = None;
        for _ in 0..recovery.reading.machine.limits.errors {
            match recovery.reading.read() {
                Ending::Accepted => return recovery,
                Ending::Exceeded(excess, place) => {
                    let span = recovery.reading.machine.next(place).span;
                    recovery.errors.push(exceeded(excess, span));
                    break;
                }
                Ending::Stuck(stuck) => {
                    // Guards may undo a repair. That is no new error, and needs a blunter one.
                    let span = Some(recovery.reading.machine.tokens.get(stuck.index).span);
                    let is_new = span > reported;
                    if is_new {
                        recovery.errors.push(recovery.reading.report(&stuck));
                        reported = span;
                    }
                    recovery.repair(stuck.index, is_new);
                    let Reading { brackets, machine, .. } = &mut recovery.reading;
                    if !machine.program.reads_ahead() {
                        brackets.pass(&machine.tokens, recovery.editable);
                    }
                }
            }
        }
        // Only a derivation has to be finished.
        let has_events = recovery.reading.trail.events.is_some();
        if has_events && !matches!(recovery.reading.read(), Ending::Accepted) {
            recovery.gave_up = true;
            recovery.skip_to_end();
        }
        recovery
    }

    fn new(reading: Reading<'a>, open_ended: bool) -> Self {
        let (errors, skipped) = (Vec::new(), Vec::new());
        Self { reading, errors, gave_up: false, skipped, editable: 0, open_ended }
    }

    /// Gets past the error at the token `error`: by one edit if it `may_edit` and one will do.
    fn repair(&mut self, error: usize, may_edit: bool) {
        self.reading.lead_up_to(error);
        if !(may_edit && self.edit(error)) {
            self.resume(error);
        }
        let thread = self.reading.trail.before(usize::MAX);
        self.reading.machine.resume_lexing(thread, self.editable);
    }

    /// Goes through the derivation and the skipped tokens, in the order of the input.
    fn replay(&self, visit: &mut dyn FnMut(Piece)) {
        let Machine { program, tokens, .. } = &self.reading.machine;
        let (mut place, mut skipped) = (Place::before(0), &self.skipped[..]);
        let mut supposed = &tokens.supposed[..];
        for &event in self.reading.trail.events.iter().flatten() {
            while !matches!(event, Event::Reduce(_))
                && let [(index, lexeme), rest @ ..] = skipped
                && *index <= place.index
            {
                visit(Piece::Skipped(*lexeme));
                skipped = rest;
            }
            visit(match event {
                Event::Reduce(production) => Piece::Reduce(production),
                Event::Missing(kind) => Piece::Missing(kind),
                Event::Match(kind) => {
                    while supposed.first().is_some_and(|&index| index < place.index) {
                        supposed = &supposed[1..];
                    }
                    let is_supposed = supposed.first() == Some(&place.index);
                    match place.take(program, tokens.list[place.index], kind) {
                        Some(lexeme) if !is_supposed => Piece::Token(lexeme),
                        _ => Piece::Missing(kind),
                    }
                }
            });
        }
        skipped.iter().for_each(|&(_, lexeme)| visit(Piece::Skipped(lexeme)));
    }

    /// Takes tokens out of the input.
    fn skip(&mut self, start: usize, end: usize) {
        let machine = &mut self.reading.machine;
        for index in start..end {
            if !machine.tokens.supposed.contains(&index) {
                self.skipped.push((start, machine.tokens.get(index)));
            }
        }
        machine.tokens.supposed.retain(|&index| index < start);
        machine.tokens.remove(start, end);
        machine.engine.forget();
    }

    /// Runs a thread up to the token `limit`. If it stops before, says at which token.
    fn progress(&mut self, thread: &mut Thread, limit: usize) -> Option<usize> {
        self.reading.machine.stack.share();
        match self.reading.machine.advance(thread, limit, &mut ()) {
            Outcome::Paused => None,
            Outcome::Accepted => Some(ACCEPTED),
            Outcome::Failed { stuck } => Some(self.failed_at(stuck)),
            Outcome::Exceeded(_) => Some(self.failed_at(thread.place.index)),
        }
    }

    /// The progress of a thread that fails at this token.
    fn failed_at(&mut self, index: usize) -> usize {
        let is_end = self.open_ended && self.reading.machine.tokens.get(index).kind == END;
        if is_end { ACCEPTED } else { index }
    }
}
