//! Tries a prediction on the next few tokens first, where the `cache` can remember what came of it.
//!
//! A short search starts with an empty memo and a budget of its own, and sees no text. So it does the
//! same each time, and leaves nothing behind: to find its outcome in the cache is just as good as to run it.

use alloc::boxed::Box;

use super::budget::Budget;
use super::cache::{Evidence, Outcome, Walk};
use super::guards::Text;
use super::search::{Goal, Order};
use super::{Engine, Extent, NEVER, Scene, Verdict};
use crate::lexeme::END;
use crate::machine::{Address, Place};

/// The tokens that a short search may take. In ANTLR's Java grammar, 99 predictions in 100 need no more.
const MAX_TOKENS: usize = 12;
/// Its limit on reading ahead, which only a guard that reads far, or a great ambiguity, comes to.
const STEPS_PER_TOKEN: usize = 10;

impl Engine {
    /// The verdict on a fork, if a short search finds an arm.
    #[inline]
    pub(super) fn choose_shortly(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        fork: Address,
        place: Place,
    ) -> Option<Verdict> {
        let slots = scene.judge.program.cache;
        let is_plain = scene.horizon == NEVER && scene.judge.cut.is_none() && !scene.judge.prefix;
        (is_plain && place.rest == END && !slots.is_empty()).then_some(())?;
        let mut walk = Walk::new(slots, scene, fork, place.index);
        let outcome = walk.descend(scene).unwrap_or_else(|| {
            let short = self.short.get_or_insert_with(|| Box::new(Self::new(STEPS_PER_TOKEN)));
            let (evidence, outcome) = short.search_afresh(scene, fork, place);
            walk.extend(scene, evidence, outcome);
            outcome
        });
        let Outcome::Decided { arm, seen, stuck } = outcome else { return None };
        let [seen, stuck] = [seen, stuck].map(|count| place.index + usize::from(count));
        Some(Verdict { arm: Some(arm.into()), extent: Extent { seen, stuck } })
    }

    #[inline(never)]
    fn search_afresh(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        fork: Address,
        place: Place,
    ) -> (Evidence, Outcome) {
        let program = scene.judge.program;
        self.memo.clear(place.index);
        (self.budget, self.text) = (Budget::new(STEPS_PER_TOKEN), Text::Hidden);
        self.begin(scene, Goal::Predict, &mut program.arms(fork), place);
        let is_over =
            self.run(scene, Order::of(program, Place::before(place.index + MAX_TOKENS))).is_ok();
        let (mut extent, outermost) =
            (self.search.extent, self.waiting.first().unwrap_or(&self.search));
        self.waiting.iter().for_each(|search| extent.join(search.extent));
        let [seen, stuck] =
            [extent.seen, extent.stuck].map(|token| token.saturating_sub(place.index));
        let evidence = Evidence { tokens: seen + 1, callers: outermost.callers_seen() };
        let winner = outermost.winner.filter(|_| is_over && self.text == Text::Hidden);
        let outcome = match (winner.map(|(arm, _)| u8::try_from(arm)), u8::try_from(seen)) {
            (Some(Ok(arm)), Ok(seen)) => Outcome::Decided { arm, seen, stuck: stuck as u8 },
            _ => Outcome::Open,
        };
        (evidence, outcome)
    }
}
