//! Probes for a grammar that reads ahead. There the ways through a window can be exponentially many,
//! so the engine follows them, all at once.

use super::{Choice, Reparse};
use crate::machine::{Callers, Outcome, ReadAhead, Scene, Thread, TooComplex, Window};

impl<'a> Reparse<'a> {
    /// Whether any reading from `origin` takes all the tokens of a window.
    pub(super) fn gets_through(&mut self, origin: Thread, window: &mut Window) -> bool {
        let Thread { at, place, .. } = origin;
        self.search(origin, window, None, |engine, scene| engine.probe(scene, at, place))
            .is_some_and(|arrival| arrival.is_some())
    }

    /// Does once what is the same for every token that may be put at the end of a window.
    pub(super) fn read_up_to_end(&mut self, origin: Thread, window: &mut Window) {
        let Thread { at, place, .. } = origin;
        self.search(origin, window, None, |engine, scene| engine.pause_probe(scene, at, place));
    }

    /// Goes on from [`read_up_to_end`](Self::read_up_to_end), over a last token of this kind.
    pub(super) fn read_last(
        &mut self,
        origin: Thread,
        window: &mut Window,
        kind: u16,
    ) -> Option<Choice<'a>> {
        let arrival =
            self.search(origin, window, Some(kind), |engine, scene| engine.resume_probe(scene))??;
        let begins = arrival.named_call.and_then(|call| self.machine.program.rule_name(call));
        Some(Choice { kind, begins })
    }

    /// Makes the trail lead up to the token `index`, by the first of the readings that get there.
    /// The parse itself may have failed long before, on seeing that no reading gets past it.
    pub fn lead_up_to(&mut self, index: usize) {
        if !self.machine.program.reads_ahead() {
            return;
        }
        let (program, origin) = (self.machine.program, self.origin(index));
        let mut thread = self.trail.rewind_for_change(origin.place.index);
        let mut window = self.machine.window(thread.place.index, index);
        // The snapshots need their frames.
        self.machine.stack.shared = usize::MAX;
        while let Outcome::Paused =
            self.machine.advance_in(&mut window, &mut thread, &mut self.trail)
            && thread.place.index < index
            && let Thread { at, place, .. } = thread
            && let Some(verdict) = self
                .search(thread, &mut window, None, |engine, scene| engine.choose(scene, at, place))
            && let Some(arm) = verdict.arm.and_then(|arm| program.arms(at).nth(arm))
        {
            thread.at = arm;
        }
        self.is_exhausted = false;
    }

    fn search<T>(
        &mut self,
        origin: Thread,
        Window { tokens, engine }: &mut Window,
        last_as: Option<u16>,
        ask: impl FnOnce(&mut dyn ReadAhead, &mut Scene<'_, '_, '_>) -> Result<T, TooComplex>,
    ) -> Option<T> {
        let (judge, stack) = (&mut self.machine.judge, &self.machine.stack);
        let callers = Callers { innermost: origin.frame, outward: &|frame| stack.caller(frame) };
        let horizon = tokens.end();
        let result =
            ask(engine.0.as_deref_mut()?, &mut Scene { judge, tokens, callers, horizon, last_as });
        self.is_exhausted |= result.is_err();
        result.ok()
    }
}
