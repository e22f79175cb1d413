//! Tests guards. A tried rule gets a search of its own, whose answer the memo keeps.

use core::mem;

use super::memo::{Call, End, Key};
use super::search::{Goal, Order, View};
use super::stand_ins::StandIns;
use super::{Engine, Extent, NEVER, NOWHERE, Scene};
use crate::lexeme::{END, text_start};
use crate::machine::conditions::Question;
use crate::machine::{Address, Builtin, Place, Test};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Truth {
    Holds,
    Fails,
    /// It depends on tokens beyond the horizon.
    Unknown,
}

/// A rule that has to be tried before a guard can be told.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    start: Address,
    follow: Option<u32>,
    view: View,
}

impl Trial {
    fn key(self, place: Place) -> Key {
        Key {
            at: self.start,
            min_precedence: self.view as u16,
            rest: place.rest,
            view: View::Answer,
        }
    }
}

impl Engine {
    /// The truth of a guard that a search with this `view` has come to, or the trial that it lacks.
    pub(super) fn recall_guard(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        guard: u32,
        place: Place,
        view: View,
        is_ahead: bool,
    ) -> Result<(Truth, Extent), Trial> {
        let whole = if scene.judge.cut.is_none() { View::Parser } else { View::Whole };
        let (program, mut extent) = (scene.judge.program, Extent::default());
        for test in program.tests(guard) {
            let (truth, own) = match test {
                Test::Rust(condition) => scene.ask(condition, place, is_ahead),
                Test::Builtin(builtin, wanted) => scene.look_before(builtin, wanted, place),
                Test::Attempt { start, follow } => {
                    let view = if view == View::Whole { view } else { View::Parser };
                    self.recall(scene, Trial { start, follow: Some(follow), view }, place)?
                }
                Test::Matches(start) | Test::Fails(start) => {
                    let trial = Trial { start, follow: None, view: whole };
                    let (matches, own) = self.recall(scene, trial, place)?;
                    let truth = match (test, matches) {
                        (Test::Fails(_), Truth::Holds) => Truth::Fails,
                        (Test::Fails(_), Truth::Fails) => Truth::Holds,
                        _ => matches,
                    };
                    (truth, Extent { stuck: 0, ..own })
                }
            };
            extent.join(own);
            if truth != Truth::Holds {
                return Ok((truth, extent));
            }
        }
        Ok((Truth::Holds, extent))
    }

    /// A reading dies at the horizon, so a match is certain, and a failure only if none got there.
    fn recall(
        &self,
        scene: &Scene<'_, '_, '_>,
        trial: Trial,
        place: Place,
    ) -> Result<(Truth, Extent), Trial> {
        let entry = self.memo.find(place.index, trial.key(place)).ok_or(trial)?;
        let Call { ends, extent, .. } = self.memo.calls[entry.call];
        let unmatched = if extent.seen < scene.horizon { Truth::Fails } else { Truth::Unknown };
        Ok((if ends == 0 { unmatched } else { Truth::Holds }, extent))
    }

    /// Lets the present search wait, and starts the one for a trial.
    pub(super) fn interrupt(&mut self, scene: &Scene<'_, '_, '_>, trial: Trial, place: Place) {
        let fresh = self.spare.pop().unwrap_or_default();
        self.waiting.push(mem::replace(&mut self.search, fresh));
        self.begin_trial(scene, trial, place);
    }

    /// Its answer is "no" until it is known, which ends a trial that needs its own answer.
    pub(super) fn begin_trial(&mut self, scene: &Scene<'_, '_, '_>, trial: Trial, place: Place) {
        let answer = self.memo.add_call(Call::default(), None);
        self.memo.insert(place.index, trial.key(place), answer, false);
        self.clock += 1;
        let goal = Goal::Match { follow: trial.follow, answer };
        self.search.restart(self.clock, goal, trial.view, 0);
        self.search.add_candidate(trial.start, Order::of(scene.judge.program, place));
    }

    /// Keeps the answer of a search that is over, and says whether another waits for it.
    pub(super) fn finish_search(&mut self) -> bool {
        if let Goal::Match { answer, .. } = self.search.goal {
            let end =
                End { at: NOWHERE, place: self.search.place, stand_ins: StandIns::NONE, next: 0 };
            let ends = self.search.winner.map_or(0, |_| self.memo.ends.push(end));
            let answer = &mut self.memo.calls[answer];
            (answer.ends, answer.extent) = (ends, self.search.extent);
        }
        let Some(outer) = self.waiting.pop() else { return false };
        self.spare.push(mem::replace(&mut self.search, outer));
        true
    }
}

impl Scene<'_, '_, '_> {
    /// Tests `space`, `line_break` or `end_of_input`.
    fn look_before(&mut self, builtin: Builtin, wanted: bool, place: Place) -> (Truth, Extent) {
        let extent = Extent { seen: place.index, stuck: 0 };
        if place.index >= self.horizon {
            return (Truth::Unknown, extent);
        }
        let (next, src) = (self.tokens.get(place.index), self.judge.src.unwrap_or_default());
        let gap = self.tokens.text_end(place.index).max(text_start(src))..next.span.start;
        let answer = match builtin {
            _ if place.rest != END => false,
            Builtin::Space => !gap.is_empty(),
            Builtin::LineBreak => src.get(gap).is_some_and(|trivia| trivia.contains('\n')),
            Builtin::EndOfInput => next.kind == END,
        };
        (if answer == wanted { Truth::Holds } else { Truth::Fails }, extent)
    }

    /// A condition cannot be asked about a token that is only supposed. It then counts as holding,
    /// unless a probe can follow both ways.
    fn ask(&mut self, condition: u32, place: Place, is_ahead: bool) -> (Truth, Extent) {
        let program = self.judge.program;
        let is_real = place.index < self.horizon && !self.tokens.supposed.contains(&place.index);
        let answer = is_real.then(|| {
            let span = place.remainder(program, self.tokens.get(place.index)).span;
            let text = self.judge.src.and_then(|src| src.get(span.range())).unwrap_or_default();
            let position = self.tokens.position(program, place);
            (self.judge.answer)(Question { position, condition, is_ahead }, text)
        });
        let (truth, seen) = match answer.flatten() {
            Some(false) => (Truth::Fails, place.index),
            None if self.horizon != NEVER => (Truth::Unknown, self.horizon),
            _ => (Truth::Holds, place.index),
        };
        (truth, Extent { seen, stuck: 0 })
    }
}
