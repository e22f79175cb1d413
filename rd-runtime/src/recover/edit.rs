//! Repairs of one token.
//!
//! The mistake often lies before the token that shows it, so edits are tried some way back. Those
//! that pass the error race on through the input, and the one that gets furthest wins. The parse
//! then goes as far as any of them did, which keeps the cost of all races linear.

use alloc::vec::Vec;

use super::{ACCEPTED, CONFIRMING_TOKENS, Recovery};
use crate::Span;
use crate::diagnose::is_near_miss;
use crate::lexeme::{END, Lexeme};
use crate::machine::{Outcome, Thread, Window};

/// How many tokens before the error an edit may stand.
const MAX_BACK: usize = 48;
/// How many tokens from the error on are copied to try an edit.
const AHEAD: usize = 8;
/// How many tokens before an edit a guard or prediction may stand and be made again to try it.
const MAX_RETRY: usize = 8;
/// The most edits in a race.
const MAX_RUNNERS: usize = 32;

/// An insertion, a deletion, or both at one token.
#[derive(Clone, Copy)]
struct Edit {
    index: usize,
    deletes: bool,
    inserts: Option<u16>,
}

/// The best edits so far. Each has a rank: the order in which they were tried, likeliest first.
#[derive(Default)]
struct Race {
    /// Those that have not yet stopped, with their threads in the unedited input.
    running: Vec<(usize, Edit, Thread)>,
    /// The best that has stopped, with its progress first.
    leader: Option<(usize, usize, Edit)>,
    tried: usize,
}

impl Race {
    fn stopped(&mut self, progress: usize, rank: usize, edit: Edit) {
        if self.leader.is_none_or(|best| progress > best.0 || progress == best.0 && rank < best.1) {
            self.leader = Some((progress, rank, edit));
        }
    }
}

impl Recovery<'_> {
    /// Mends the error at the token `error` by one edit, if any will do.
    pub(super) fn edit(&mut self, error: usize) -> bool {
        let frames = self.reading.machine.stack.share();
        let first = error.saturating_sub(MAX_BACK).max(self.editable);
        let kinds: Vec<u16> =
            self.reading.machine.program.tokens().filter(|&it| it != END).collect();
        let mut race = Race::default();
        for index in (first..=error).rev() {
            self.try_keywords(index, error, &kinds, &mut race);
        }
        for index in (first..=error).rev() {
            let edit = |deletes, inserts| Edit { index, deletes, inserts };
            let kinds = kinds.iter().copied().map(Some);
            self.try_edits(&mut kinds.clone().map(|kind| edit(false, kind)), error, &mut race);
            if self.reading.machine.tokens.get(index).kind != END {
                self.try_edits(&mut [edit(true, None)].into_iter(), error, &mut race);
                self.try_edits(&mut kinds.map(|kind| edit(true, kind)), error, &mut race);
            }
        }
        let winner = self.finish(race, error);
        self.reading.machine.stack.release(frames);
        winner.inspect(|&edit| self.apply(edit)).is_some()
    }

    /// Tries the keywords that a word nearly is.
    fn try_keywords(&mut self, index: usize, error: usize, kinds: &[u16], race: &mut Race) {
        let (program, lexeme) =
            (self.reading.machine.program, self.reading.machine.tokens.get(index));
        if program.literal(lexeme.kind).is_some() {
            return;
        }
        let word = self.reading.text(lexeme);
        let is_near =
            |&&kind: &&u16| program.literal(kind).is_some_and(|it| is_near_miss(word, it));
        let replace = |&kind| Edit { index, deletes: true, inserts: Some(kind) };
        self.try_edits(&mut kinds.iter().filter(is_near).map(replace), error, race);
    }

    /// Tries edits that differ only in the kind that they insert.
    fn try_edits(&mut self, edits: &mut dyn Iterator<Item = Edit>, error: usize, race: &mut Race) {
        let mut edited = None;
        for edit in edits {
            let origin = self.origin_of_edit(edit.index);
            let window = edited.get_or_insert_with(|| self.edited(origin, edit, error));
            if let Some(kind) = edit.inserts {
                window.tokens.list[edit.index - window.tokens.base].kind = kind;
                window.engine.forget();
            }
            race.tried += 1;
            let frames = self.reading.machine.stack.share();
            let mut thread = origin;
            let outcome = self.reading.machine.advance_in(window, &mut thread, &mut ());
            let unedited = |index: usize| {
                (index + usize::from(edit.deletes)).saturating_sub(edit.inserts.map_or(0, |_| 1))
            };
            thread.place.index = unedited(thread.place.index);
            let stuck = match outcome {
                Outcome::Failed { stuck } => unedited(stuck),
                _ => thread.place.index,
            };
            let progress = match outcome {
                Outcome::Paused if self.enter(race, edit, thread) => continue,
                Outcome::Accepted => ACCEPTED,
                Outcome::Failed { .. } | Outcome::Exceeded(_) if stuck > error => {
                    self.failed_at(stuck)
                }
                _ => 0,
            };
            if progress >= error + CONFIRMING_TOKENS {
                race.stopped(progress, race.tried, edit);
            }
            self.reading.machine.stack.release(frames);
        }
    }

    /// The thread from which an edit is tried. A choice further back keeps the outcome that led to
    /// the error, so that trying an edit takes bounded time.
    fn origin_of_edit(&self, index: usize) -> Thread {
        let origin = self.reading.origin(index).place.index;
        self.reading.trail.before(origin.max(index.saturating_sub(MAX_RETRY)))
    }

    /// The tokens from `origin` to a little after the error, with the edit made.
    fn edited(&mut self, origin: Thread, edit: Edit, error: usize) -> Window {
        let mut edited = self.reading.machine.window(origin.place.index, error + AHEAD);
        let window = &mut edited.tokens;
        let at = edit.index - window.base;
        match (edit.deletes, edit.inserts) {
            (true, None) => drop(window.list.remove(at)),
            (true, Some(_)) => window.supposed.push(edit.index),
            (false, _) => {
                window.list.insert(at, window.list[at]);
                window.supposed.push(edit.index);
            }
        }
        edited
    }

    /// Lets a thread into the race, unless that is full or a likelier edit has the same future.
    fn enter(&self, race: &mut Race, edit: Edit, thread: Thread) -> bool {
        let stack = &self.reading.machine.stack;
        let enters = race.running.len() < MAX_RUNNERS
            && !race.running.iter().any(|runner| stack.alike(runner.2, thread));
        if enters {
            race.running.push((race.tried, edit, thread));
        }
        enters
    }

    /// Runs the race in ever longer legs, until at most one edit is left.
    fn finish(&mut self, mut race: Race, error: usize) -> Option<Edit> {
        let mut leg = AHEAD;
        while race.running.len() > 1
            || race.running.len() == 1 && race.leader.is_some_and(|it| it.0 >= error + leg)
        {
            leg *= 2;
            for (rank, edit, mut thread) in core::mem::take(&mut race.running) {
                race.tried = rank;
                match self.progress(&mut thread, error + leg) {
                    Some(progress) => race.stopped(progress, rank, edit),
                    None => drop(self.enter(&mut race, edit, thread)),
                }
            }
        }
        race.running.first().map(|runner| runner.1).or(race.leader.map(|leader| leader.2))
    }

    fn apply(&mut self, Edit { index, deletes, inserts }: Edit) {
        let start = self.reading.machine.tokens.get(index).span.start;
        self.skip(index, index + usize::from(deletes));
        if let Some(kind) = inserts {
            let tokens = &mut self.reading.machine.tokens;
            tokens.insert(index, Lexeme { kind, span: Span { start, end: start } });
            tokens.supposed.push(index);
        }
        self.editable = index + usize::from(inserts.is_some());
        // Every choice that saw the token is made again.
        let origin = self.reading.origin(index);
        self.reading.trail.rewind(origin.place.index);
    }
}
