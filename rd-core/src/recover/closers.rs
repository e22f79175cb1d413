//! Puts in missing closers where the indentation ends their pairs, however far back that is.
//!
//! ```text
//! function f()
//!   if a then
//!     b()
//!   c()        <- the `end` of `if` is put before this line,
//! end          <- though the error shows only after this one
//! ```
//!
//! `diagnose/nesting.rs` names the *suspect*: the opener that seems to lack its closer.

use alloc::vec;
use alloc::vec::Vec;

use super::Recovery;
use super::race::{AHEAD, Mend, Race};
use crate::diagnose::{Opener, Reparse};
use crate::lexeme::END;
use crate::machine::{Thread, Window};

/// The most closers in one repair. More would mend deeper unclosed nesting as one error, but the
/// input from an anchor on is read again for each.
const MAX_CLOSERS: usize = 16;

/// A token to put before the one with this number, counted after the insertions before it.
#[derive(Clone, Copy)]
pub(super) struct Insertion {
    index: usize,
    kind: u16,
}

impl Recovery<'_> {
    /// Closes one suspect after another, until the error is gone or a closer does harm.
    pub(super) fn try_closers(&mut self, race: &mut Race) {
        let (reparse, anchor, error) = (&mut self.reparse, &self.anchors.first, race.error);
        let tokens = &mut reparse.machine.tokens;
        let suspect = reparse.nesting.at(&reparse.pairs, tokens, error).suspect();
        let (start, found) = (anchor.thread.place.index, tokens.get(error).kind);
        let is_at_closer = found == END || reparse.pairs.is_closer(found);
        if !suspect.is_some_and(|suspect| suspect.dedent.is_some() || is_at_closer)
            || anchor.nesting.passed > error
            || !self.afford(start, error)
        {
            return;
        }
        let mut made = Vec::new();
        while made.len() < MAX_CLOSERS
            && let Some(harmless) = self.try_closer(&made, race)
        {
            made.extend(harmless);
        }
    }

    /// Tries the ways to close the next suspect, with the insertions `made`. If none mends the
    /// error, gives the first that at least gets to it.
    fn try_closer(&mut self, made: &[Insertion], race: &mut Race) -> Option<Vec<Insertion>> {
        let (error, moved_error) = (race.error, race.error + made.len());
        let first_of =
            |all: &[Insertion]| all.iter().fold(error, |first, one| first.min(one.index));
        let anchor = self.anchors.before(first_of(made));
        let mut window = with_insertions(&mut self.reparse, anchor.thread, made, error);
        let nesting = anchor.nesting.at(&self.reparse.pairs, &mut window.tokens, moved_error);
        let mut harmless = None;
        for way in self.ways_to_close(nesting.suspect()?, moved_error) {
            self.afford(self.anchors.first.thread.place.index, error).then_some(())?;
            let all = [made, &way].concat();
            let thread = self.anchors.origin(&self.reparse, first_of(&all));
            let mut window = with_insertions(&mut self.reparse, thread, &all, error);
            let (frames, count) = (self.reparse.machine.stack.share(), all.len());
            let trial =
                self.trial(thread, &mut window, &|index| index.saturating_sub(count), error);
            let reaches_error = trial.progress() >= error;
            if self.enter(race, Mend::Closers(all), trial, error, frames) {
                return None;
            } else if reaches_error && way.len() == 1 {
                harmless.get_or_insert(way);
            }
        }
        harmless
    }

    fn ways_to_close(&self, suspect: Opener, error: usize) -> Vec<Vec<Insertion>> {
        let (program, pairs) = (self.reparse.machine.program, &self.reparse.pairs);
        let index = suspect.dedent.unwrap_or(error);
        let first = self.anchors.first.nesting.passed.max(suspect.index + 1);
        let is_separator = |&kind: &u16| {
            let literal = program.literal(kind);
            pairs.role(kind).is_none() && literal.is_some_and(|text| matches!(text, "," | ";"))
        };
        let mut ways = Vec::new();
        for kind in pairs.closers(suspect.pair).filter(|_| index >= first) {
            let closer = Insertion { index, kind };
            ways.push(vec![closer]);
            // The line before may end with the comma that was to follow the closer.
            if suspect.dedent.is_some() && index > first {
                ways.push(vec![Insertion { index: index - 1, kind }]);
            }
            // Or the separator after the closer is missing too. The parse would then fail within a
            // token or two, so this is tried only that near the error.
            for kind in program.tokens().filter(is_separator).filter(|_| index + 2 >= error) {
                ways.push(vec![closer, Insertion { index: index + 1, kind }]);
            }
        }
        ways
    }

    pub(super) fn apply_closers(&mut self, insertions: &[Insertion], error: usize) {
        for &Insertion { index, kind } in insertions {
            let offset = self.reparse.machine.tokens.get(index).span.start;
            self.suppose(index, kind, offset);
        }
        self.editable = self.editable.max(error + insertions.len());
        self.anchors.return_to_first(&mut self.reparse);
    }
}

/// The tokens from `origin` to a little after the error, with some insertions made.
fn with_insertions(
    reparse: &mut Reparse<'_>,
    origin: Thread,
    insertions: &[Insertion],
    error: usize,
) -> Window {
    let mut window = reparse.machine.window(origin.place.index, error + AHEAD);
    for &Insertion { index, kind } in insertions {
        let offset = window.tokens.get(index).span.start;
        window.tokens.suppose(index, kind, offset);
    }
    window
}
