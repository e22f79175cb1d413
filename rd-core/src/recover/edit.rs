//! Repairs of one token. The mistake often lies before the token that shows it, so they are tried
//! some way back.
//!
//! ```text
//! whlie x do      `whlie` is a sound name, so the parse is stuck only at `x`
//! while x do      the repair replaces the token before the error
//! ```

use alloc::vec::Vec;

use super::Recovery;
use super::race::{AHEAD, Mend, Race};
use crate::diagnose::is_near_miss;
use crate::lexeme::{END, MAX_LOOKAHEAD};
use crate::machine::{Outcome, Place, Thread, Window};

/// To try an edit, guards and predictions are made again up to so many tokens before it. More would
/// find edits that change an earlier choice, but each trial would read that much more.
const MAX_RETRY: usize = 8;

/// Most edits that fit make no difference after so many tokens, as when one name replaces another.
/// Their trials end there. With fewer, a thread could still stand before the edit, at a peek.
const REJOINING: usize = MAX_LOOKAHEAD;

/// An insertion, a deletion, or both at one token.
#[derive(Clone, Copy)]
pub(super) struct Edit {
    index: usize,
    deletes: bool,
    inserts: Option<u16>,
}

impl Recovery<'_> {
    /// Tries, for each word, the keywords that it nearly is.
    pub(super) fn try_keywords(&mut self, race: &mut Race) {
        let program = self.reparse.machine.program;
        let literals = program.tokens().filter_map(|kind| Some((kind, program.literal(kind)?)));
        let keywords: Vec<(u16, &str)> =
            literals.filter(|(_, text)| text.starts_with(char::is_alphabetic)).collect();
        for index in self.reach(race.error).rev() {
            let lexeme = self.reparse.machine.tokens.get(index);
            if program.literal(lexeme.kind).is_some() {
                continue;
            }
            let word = self.reparse.text(lexeme);
            let near = keywords.iter().filter(|(_, keyword)| is_near_miss(word, keyword));
            let replace =
                |&(kind, _): &(u16, &str)| Edit { index, deletes: true, inserts: Some(kind) };
            self.try_kinds(&mut near.map(replace), race);
        }
    }

    /// Tries every edit, nearest first.
    pub(super) fn try_edits(&mut self, race: &mut Race) {
        let kinds: Vec<u16> =
            self.reparse.machine.program.tokens().filter(|&kind| kind != END).collect();
        for index in self.reach(race.error).rev() {
            let edit = |deletes, inserts| Edit { index, deletes, inserts };
            let kinds = kinds.iter().copied().map(Some);
            let families: [&mut dyn Iterator<Item = Edit>; 3] = [
                &mut kinds.clone().map(|kind| edit(false, kind)),
                &mut [edit(true, None)].into_iter(),
                &mut kinds.map(|kind| edit(true, kind)),
            ];
            let is_end = self.reparse.machine.tokens.get(index).kind == END;
            for edits in families.into_iter().take(if is_end { 1 } else { 3 }) {
                if self.is_won(race) {
                    return;
                }
                self.try_kinds(edits, race);
            }
        }
    }

    /// Tries edits that differ only in the kind that they insert.
    fn try_kinds(&mut self, edits: &mut dyn Iterator<Item = Edit>, race: &mut Race) {
        let (mut edited, error) = (None, race.error);
        for edit in edits {
            let (origin, unedited_thread, window) = edited.get_or_insert_with(|| {
                let origin = self.up_to_edit(edit.index);
                (
                    origin,
                    self.unedited_after(origin, edit.index, error),
                    self.edited(origin, edit, error),
                )
            });
            if let Some(kind) = edit.inserts {
                window.tokens.list[edit.index - window.tokens.base].kind = kind;
                window.engine.forget();
            }
            let unedited = |index: usize| {
                (index + usize::from(edit.deletes)).saturating_sub(edit.inserts.map_or(0, |_| 1))
            };
            let frames = self.reparse.machine.stack.share();
            let (mut thread, machine) = (*origin, &mut self.reparse.machine);
            if let Some(unedited_thread) = *unedited_thread {
                let end = edit.index + REJOINING + usize::from(edit.inserts.is_some())
                    - usize::from(edit.deletes);
                let outcome = machine.advance_in_part(window, end, &mut thread, &mut ());
                let place = Place { index: unedited(thread.place.index), ..thread.place };
                // It has failed, or will where the input fails with no edit.
                if !matches!(outcome, Outcome::Paused)
                    || machine.stack.alike(Thread { place, ..thread }, unedited_thread)
                {
                    machine.stack.release(frames);
                    continue;
                }
            }
            let trial = self.trial(thread, window, &unedited, error);
            self.enter(race, Mend::Edit(edit), trial, error, frames);
        }
    }

    /// The thread from which an edit is tried. A choice further back keeps the outcome that led to
    /// the error, so that trying an edit takes bounded time.
    pub(super) fn origin_of_edit(&self, index: usize) -> Thread {
        let origin = self.reparse.origin(index).place.index;
        self.reparse.trail.before(origin.max(index.saturating_sub(MAX_RETRY)))
    }

    /// The thread of `origin_of_edit`, run on as far as it can go without seeing the token `index`.
    /// All edits of that token then share this work.
    fn up_to_edit(&mut self, index: usize) -> Thread {
        let (mut thread, machine) = (self.origin_of_edit(index), &mut self.reparse.machine);
        if !machine.program.reads_ahead() {
            machine.stack.share();
            machine.advance(&mut thread, index, &mut ());
        }
        thread
    }

    /// Where the thread at `origin` gets with no edit, a few tokens after the token `index`, if that is before the error.
    fn unedited_after(&mut self, mut origin: Thread, index: usize, error: usize) -> Option<Thread> {
        let machine = &mut self.reparse.machine;
        (!machine.program.reads_ahead() && index + REJOINING <= error).then_some(())?;
        machine.stack.share();
        matches!(machine.advance(&mut origin, index + REJOINING, &mut ()), Outcome::Paused)
            .then_some(origin)
    }

    /// The tokens from `origin` to a little after the error, with the edit made.
    fn edited(&mut self, origin: Thread, edit: Edit, error: usize) -> Window {
        let mut edited = self.reparse.machine.window(origin.place.index, error + AHEAD);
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

    pub(super) fn apply_edit(&mut self, Edit { index, deletes, inserts }: Edit) {
        let offset = self.reparse.machine.tokens.get(index).span.start;
        self.skip(index, index + usize::from(deletes));
        if let Some(kind) = inserts {
            self.suppose(index, kind, offset);
        }
        self.editable = index + usize::from(inserts.is_some());
        self.go_back_to(index);
    }
}
