//! Makes most predictions with one lookup for each token, by a DFA that is built as it is needed.
//!
//! A *state* is all the readings that are alive between two tokens, each with its own stack of calls and the
//! candidate that it began as. An *edge* says what a token makes of them. `closure` works one out the first
//! time that it is needed, and it then serves all later parses. This is the lookahead DFA of ALL(*), but exact:
//! it asks for the parser's real callers where a reading returns to them.
//!
//! Whole stacks would make a new state for each way to nest. So after an opening bracket the state is put
//! aside as a *frame*, and the scan goes on in a state that knows only what is open in the brackets:
//!
//! ```text
//! #[ordered] stat ::= list "=" N | list ";";        list ::= "(" item* ")";        input: ( a b ) = c
//!
//! token    state after it                             frames
//! (        "(" • item* ")"                            one: both candidates, each in its call of `list`
//! a b      "(" item* • ")"
//! )        "(" item* ")" •
//! =        it must return, so it is put on the frame's stacks; then only candidate 0 takes the token
//! ```
//!
//! The memo keeps how the brackets were left, so the next prediction steps over them. Which tokens count as
//! brackets changes the number of states, and never a verdict.
//!
//! The DFA gives up where readings multiply, where all of them die, and once it has used up its own budget.
//! The search then makes the prediction. None of that depends on which edges were known before, so a parse
//! gives the same result with a new DFA as with an old one.

mod closure;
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
use closure::{Edge, Effect, Question};
pub use pool::Cache;
use pool::Lease;
use states::{Dfa, StateId, Tags};

/// A step of the DFA is a known edge, or else up to `closure::WORK_PER_STEP` instructions. So it gets this
/// part of the limit on reading ahead.
const SHARE_OF_LIMIT: usize = 32;
/// And no more steps than this for each token. Where each prediction scans the same long stretch anew, the
/// search is the faster, since it remembers calls. Go's grammar, as its specification has it, takes less than
/// one for each byte.
const MAX_STEPS_PER_TOKEN: usize = 64;

/// What one parse needs to run the DFA.
pub(super) struct Scanner {
    lease: Lease,
    budget: Budget,
    /// The open brackets, innermost last.
    frames: Vec<Frame>,
}

/// A state that is put aside while the inside of its brackets is read.
#[derive(Clone, Copy)]
struct Frame {
    state: StateId,
    /// Those of its tags that still have a reading inside.
    alive: Tags,
    /// The first token inside.
    start: usize,
}

/// How the inside of some brackets was left.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    state: StateId,
    /// The token on which it had to return.
    end: usize,
    extent: Extent,
}

/// The [`Scanner`] of an engine, once it has made a prediction.
#[derive(Default)]
pub(super) struct MaybeScanner(Option<Box<Scanner>>);

/// Only probes copy an engine, and they use no DFA.
impl Clone for MaybeScanner {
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
        let scanner = (is_plain && place.rest == END)
            .then(|| self.scanner.0.take().or_else(|| self.new_scanner(scene)));
        let Some(mut scanner) = scanner.flatten() else { return Ok(None) };
        let verdict = self.scan(&mut scanner, scene, fork, place.index);
        self.scanner.0 = Some(scanner);
        verdict
    }

    #[cold]
    fn new_scanner(&self, scene: &Scene<'_, '_, '_>) -> Option<Box<Scanner>> {
        let lease = scene.judge.program.cache?.lease()?;
        let steps = MAX_STEPS_PER_TOKEN.min(self.budget.steps_per_token / SHARE_OF_LIMIT);
        Some(Scanner { lease, budget: Budget::new(steps), frames: Vec::new() }.into())
    }

    #[inline]
    fn scan(
        &mut self,
        Scanner { lease, budget, frames }: &mut Scanner,
        scene: &mut Scene<'_, '_, '_>,
        fork: Address,
        first: usize,
    ) -> Result<Option<Verdict>, TooComplex> {
        let (program, dfa) = (scene.judge.program, &mut lease.dfa);
        self.memo.pass_to(first);
        budget.pass_to(first);
        // Passages name states, so the DFA can start afresh only while there are none.
        if self.memo.passages.is_empty() {
            dfa.shrink();
        }
        frames.clear();
        let Some(mut state) = dfa.start(program, fork) else { return Ok(None) };
        let (mut index, mut caller) = (first, scene.callers.innermost);
        let mut extent = Extent { seen: first, stuck: first };
        loop {
            let kind = scene.tokens.get(index).kind;
            let ask = |question| self.answer(scene, question, (first, index), &mut extent);
            let Edge { effect, target, steps } = dfa.edge(program, (state, kind), ask)?;
            if budget.spend(steps.into(), index).is_err() {
                return Ok(None);
            }
            extent.seen = extent.seen.max(index);
            index += usize::from(effect != Effect::Return);
            let next = match effect {
                Effect::Take => {
                    state = target;
                    continue;
                }
                Effect::Narrow => Some(target),
                Effect::Open => {
                    if let Some(arm) = winner(dfa, frames, target) {
                        return Ok(Some(Verdict { arm: Some(arm), extent }));
                    }
                    let inside = dfa.inside(target);
                    let Some(known) = self.memo.find(index, passage_key(inside)) else {
                        frames.push(Frame { state: target, alive: dfa.tags(target), start: index });
                        state = inside;
                        continue;
                    };
                    let passage = self.memo.passages[known.call];
                    extent.join(passage.extent);
                    index = passage.end;
                    dfa.put_on_frame(passage.state, target)
                }
                Effect::Return => match frames.pop() {
                    Some(frame) => {
                        let passage =
                            self.memo.passages.push(Passage { state, end: index, extent });
                        let key = passage_key(dfa.inside(frame.state));
                        self.memo.insert_number(frame.start, key, passage);
                        dfa.put_on_frame(state, frame.state)
                    }
                    None => (scene.callers.outward)(caller).and_then(|(call, outer)| {
                        caller = outer;
                        dfa.put_on_caller(program, state, call)
                    }),
                },
                Effect::Ask | Effect::GiveUp => None,
            };
            let Some(next) = next else { return Ok(None) };
            if let Some(arm) = winner(dfa, frames, next) {
                return Ok(Some(Verdict { arm: Some(arm), extent }));
            }
            state = next;
        }
    }

    /// Answers a question about the token `index`, for a parser that stands before the token `first`.
    #[inline(always)]
    fn answer(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        question: Question,
        (first, index): (usize, usize),
        extent: &mut Extent,
    ) -> Result<u16, TooComplex> {
        match question {
            Question::Token { depth } => {
                let later = index + usize::from(depth);
                extent.seen = extent.seen.max(later);
                Ok(scene.tokens.get(later).kind)
            }
            Question::Guard { guard, rest } => {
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

/// Tells the frames which tags are left in `state`, and gives the candidate if only one is.
#[inline]
fn winner(dfa: &Dfa, frames: &mut [Frame], state: StateId) -> Option<usize> {
    let mut alive = dfa.tags(state);
    for frame in frames.iter_mut().rev() {
        alive = dfa.tags_behind(frame.state, alive);
        (core::mem::replace(&mut frame.alive, alive) != alive).then_some(())?;
    }
    alive.is_power_of_two().then(|| alive.trailing_zeros() as usize)
}
