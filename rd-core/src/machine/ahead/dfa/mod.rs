//! Makes most predictions with one lookup for each token, by a DFA that is built as it is needed.
//!
//! A *state* is all the readings that are alive between two tokens, each with its own stack of calls and the
//! candidate that it began as. An *edge* says what a token makes of them. `edges` works one out the first
//! time that it is needed, and it then serves all later parses. This is the lookahead DFA of ALL(*), but exact:
//! it asks for the parser's real callers where a reading returns to them.
//!
//! Whole stacks would make a new state for each way to nest. So after an opening bracket the state is put
//! aside as an *enclosure*, and the scan goes on in a state that knows only what is open in the brackets:
//!
//! ```text
//! #[ordered] stat ::= list "=" N | list ";";        list ::= "(" item* ")";        input: ( a b ) = c
//!
//! token    state after it                             enclosures
//! (        "(" • item* ")"                            one: both candidates, each in its call of `list`
//! a b      "(" item* • ")"
//! )        `list` has ended, for both candidates      none: the enclosure's stacks are put under the state's
//! =        only candidate 0 takes it
//! ```
//!
//! An enclosure ends at the next closer, or earlier if a reading needs what lies under its stack. The memo keeps that
//! *passage*, so the next prediction steps over the brackets. Which tokens count as brackets changes the number
//! of states, and never the arm.
//!
//! The DFA gives up where readings multiply or all die, at a Rust condition or a hidden cycle, when it is full, and
//! once it has used up its own budget. The search then makes the prediction.

mod edges;
mod pool;
mod states;
mod table;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::budget::Budget;
use super::memo::Key;
use super::search::View;
use super::{Engine, Extent, NEVER, Scene, TooComplex, Verdict};
use crate::lexeme::END;
use crate::machine::{Address, Place};
use edges::{Dependency, Edge, Effect};
use pool::Lease;
pub(crate) use pool::Pool;
use states::{Dfa, StateId, Tags};

/// A step of the DFA is a known edge, or else up to `edges::WORK_PER_STEP` instructions. So it gets this
/// part of the limit on reading ahead.
const SHARE_OF_LIMIT: usize = 32;
/// And no more steps than this for each token. Where each prediction scans the same long stretch anew, the
/// search is the faster, since it remembers calls. The grammar of Go's specification takes 45 million steps
/// for 61 MB, which is a few for each token.
const MAX_STEPS_PER_TOKEN: usize = 64;

/// What one parse needs to run the DFA.
pub(super) struct Predictor {
    lease: Lease,
    budget: Budget,
    /// The open brackets, innermost last.
    enclosures: Vec<Enclosure>,
}

/// A state that is put aside while the inside of its brackets is read.
#[derive(Clone, Copy)]
struct Enclosure {
    state: StateId,
    /// The tags of the inside that are still alive.
    alive: Tags,
    /// The first token inside.
    start: usize,
}

/// How the inside of an enclosure ended.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    state: StateId,
    /// The first token after it.
    end: usize,
    extent: Extent,
}

/// The [`Predictor`] of an engine, once it has made a prediction.
#[derive(Default)]
pub(super) struct MaybePredictor(Option<Box<Predictor>>);

/// Only probes copy an engine, and they use no DFA.
impl Clone for MaybePredictor {
    fn clone(&self) -> Self {
        Self(None)
    }
}

impl Engine {
    /// The verdict on a fork, if the DFA finds an arm.
    #[inline]
    pub(super) fn choose_by_dfa(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        fork: Address,
        place: Place,
    ) -> Result<Option<Verdict>, TooComplex> {
        let is_plain = scene.horizon == NEVER && scene.judge.cut.is_none() && !scene.judge.prefix;
        let predictor = (is_plain && place.rest == END)
            .then(|| self.predictor.0.take().or_else(|| self.new_predictor(scene)));
        let Some(mut predictor) = predictor.flatten() else { return Ok(None) };
        let verdict = self.scan(&mut predictor, scene, fork, place.index);
        self.predictor.0 = Some(predictor);
        verdict
    }

    #[cold]
    fn new_predictor(&self, scene: &Scene<'_, '_, '_>) -> Option<Box<Predictor>> {
        let lease = scene.judge.program.cache?.dfas.lease()?;
        let steps = MAX_STEPS_PER_TOKEN.min(self.budget.steps_per_token / SHARE_OF_LIMIT);
        Some(Predictor { lease, budget: Budget::new(steps), enclosures: Vec::new() }.into())
    }

    #[inline]
    fn scan(
        &mut self,
        Predictor { lease, budget, enclosures }: &mut Predictor,
        scene: &mut Scene<'_, '_, '_>,
        fork: Address,
        first: usize,
    ) -> Result<Option<Verdict>, TooComplex> {
        let (program, dfa) = (scene.judge.program, &mut lease.dfa);
        self.memo.pass_to(first);
        budget.pass_to(first);
        if dfa.is_full() {
            // Passages name its states.
            self.memo.clear(first);
            *dfa = Dfa::default();
        }
        enclosures.clear();
        let Some(mut state) = dfa.start(program, fork) else { return Ok(None) };
        let (mut index, mut caller) = (first, scene.callers.innermost);
        let mut extent = Extent { seen: first, stuck: first };
        loop {
            let kind = scene.tokens.get(index).kind;
            let ask = |dependency| self.answer(scene, dependency, (first, index), &mut extent);
            let Edge { effect, target, steps } = dfa.edge(program, (state, kind), ask)?;
            if budget.spend(steps.into(), index).is_err() {
                return Ok(None);
            }
            extent.seen = extent.seen.max(index);
            index += usize::from(effect != Effect::NeedsCaller);
            let next = match effect {
                Effect::Take => {
                    state = target;
                    continue;
                }
                Effect::Narrow => Some(target),
                Effect::Open => {
                    if let Some(arm) = winner(dfa, enclosures, target) {
                        return Ok(Some(Verdict { arm: Some(arm), extent }));
                    }
                    let inside = dfa.inside(target);
                    let Some(known) = self.memo.find(index, passage_key(inside)) else {
                        enclosures.push(Enclosure {
                            state: target,
                            alive: dfa.tags(inside),
                            start: index,
                        });
                        state = inside;
                        continue;
                    };
                    let passage = self.memo.passages[known.call];
                    extent.join(passage.extent);
                    index = passage.end;
                    dfa.put_on_enclosure(passage.state, target)
                }
                Effect::Close | Effect::NeedsCaller => match enclosures.pop() {
                    Some(enclosure) => {
                        let passage = Passage { state: target, end: index, extent };
                        let number = self.memo.passages.push(passage);
                        let key = passage_key(dfa.inside(enclosure.state));
                        self.memo.insert_number(enclosure.start, key, number);
                        dfa.put_on_enclosure(target, enclosure.state)
                    }
                    None if effect == Effect::Close => Some(target),
                    None => (scene.callers.outward)(caller).and_then(|(call, outer)| {
                        caller = outer;
                        dfa.put_on_caller(program, state, call)
                    }),
                },
                Effect::Ask | Effect::GiveUp => None,
            };
            let Some(next) = next else { return Ok(None) };
            if let Some(arm) = winner(dfa, enclosures, next) {
                return Ok(Some(Verdict { arm: Some(arm), extent }));
            }
            state = next;
        }
    }

    /// What an edge depends on at the token `index`, for a parser that stands before the token `first`.
    #[inline(always)]
    fn answer(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        dependency: Dependency,
        (first, index): (usize, usize),
        extent: &mut Extent,
    ) -> Result<u16, TooComplex> {
        match dependency {
            Dependency::Token { depth } => {
                let later = index + usize::from(depth);
                extent.seen = extent.seen.max(later);
                Ok(scene.tokens.get(later).kind)
            }
            Dependency::Guard { guard, rest } => {
                self.pass_to(Place::before(first));
                let verdict = self.try_guard(scene, guard, Place { index, rest }, true)?;
                extent.join(verdict.extent);
                Ok(u16::from(verdict.arm == Some(0)))
            }
        }
    }
}

fn passage_key(inside: StateId) -> Key {
    Key { at: inside, min_precedence: 0, rest: END, view: View::Passage }
}

/// Tells the enclosures which tags are left in `state`, and gives the candidate if only one is.
#[inline]
fn winner(dfa: &Dfa, enclosures: &mut [Enclosure], state: StateId) -> Option<usize> {
    let mut alive = dfa.tags(state);
    for enclosure in enclosures.iter_mut().rev() {
        (core::mem::replace(&mut enclosure.alive, alive) != alive).then_some(())?;
        alive = dfa.tags_behind(enclosure.state, alive);
    }
    alive.is_power_of_two().then(|| alive.trailing_zeros() as usize)
}
