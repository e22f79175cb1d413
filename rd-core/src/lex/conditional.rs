//! The longest match whose assertions hold, in time linear in the input.
//!
//! Here even a long match may not be taken: a `#[contextual]` token may be out of place, or beat it.
//! So a long run leaves marks that say how it ended, and later runs that come to one stop there.

use alloc::vec::Vec;

use super::lexicon::DEAD;
use super::longest::STRIDE;
use super::surroundings::{Found, Sight};

/// How a run of the automaton ended.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub best: Option<Found>,
    /// The last live state, and where it stood.
    pub stuck: (u16, usize),
}

/// All that decides how a run goes on from an offset: its state, and whether an opener has matched.
type Key = (u16, bool);

/// For the first character boundary of each stride, how the runs from there have ended.
#[derive(Default)]
pub(super) struct Runs(Vec<Vec<(Key, Run)>>);

impl Runs {
    /// Runs the automaton from `state` at `start`. An empty match does not count.
    pub fn longest(&mut self, sight: Sight<'_>, state: u16, start: usize) -> Run {
        let (mut run, mut has_opener, mut passed) =
            (Run { best: None, stuck: (state, start) }, false, Vec::new());
        for character in sight.src[start..].chars() {
            let before = run.stuck.1;
            let (state, at) =
                (sight.lexicon.step(run.stuck.0, character), before + character.len_utf8());
            if state == DEAD {
                break;
            }
            if at / STRIDE != before / STRIDE && at - start > STRIDE {
                if let Some(rest) = self.recall((state, has_opener), at) {
                    run = Run { best: rest.best.or(run.best), ..rest };
                    break;
                }
                passed.push(((state, has_opener), at));
            }
            run.stuck = (state, at);
            if let Some(found) =
                sight.accepted(state, at).filter(|accepted| !(has_opener && accepted.is_regex()))
            {
                (run.best, has_opener) = (Some(found), has_opener || found.is_opener());
            }
        }
        for (key, at) in passed {
            self.0.resize_with(self.0.len().max(at / STRIDE + 1), Vec::new);
            self.0[at / STRIDE]
                .push((key, Run { best: run.best.filter(|best| best.end >= at), ..run }));
        }
        run
    }

    fn recall(&self, key: Key, at: usize) -> Option<Run> {
        Some(self.0.get(at / STRIDE)?.iter().find(|mark| mark.0 == key)?.1)
    }
}
