//! Reads ahead of the parser, to make the choices that compile time has left open.
//!
//! One engine serves predictions (`#[ordered]`, `soft`, `split`), guards, the attempts of
//! `#[backtrack]`, and the probes that place an error. It runs the machine's instructions with no
//! action, follows every arm of a fork, and keeps all its state on the heap. Take
//!
//! ```text
//! #[ordered] stat ::= list "=" N | list;        list ::= "(" N* ")";        input: ( a b ) = c
//! ```
//!
//! 1. A *search* starts with one *configuration* for each candidate: an instruction, a context and
//!    a place. It advances them in the order of their places, so it reads no further than it must.
//! 2. Both candidates call `list` at token 0. They share one record of that call in the `Memo`, and
//!    wait for its *ends*. Here there is one, at token 4. Later searches step over the call by that.
//! 3. The second candidate leaves `stat`, and goes on in the parser's real callers. None of them
//!    takes `=`, so it dies. One candidate is left, and the search is over before `c` is read.
//!
//! Had the two come to the same instruction in the same caller at the same place, they would have
//! had the same future. Then only the one with the better `stand_ins` lives on, or else the earlier.
//!
//! A prediction asks the `dfa` first, which remembers such steps from parse to parse, and mostly needs no search.

mod budget;
mod calls;
mod counts;
mod dfa;
mod guards;
mod memo;
mod search;
mod stand_ins;
mod step;

use alloc::vec::Vec;

use super::conditions::Answer;
use super::{Address, Instruction, Place, Program, Tokens};
use crate::lexeme::Cut;
use budget::Budget;
pub use budget::TooComplex;
use dfa::MaybePredictor;
pub(super) use dfa::Pool;
use guards::Truth;
use memo::Memo;
use search::{Goal, Order, Search, View};

/// The horizon of an input that has none.
pub(crate) const NEVER: usize = usize::MAX;
/// In place of an address, for none.
const NOWHERE: Address = Address::MAX;

/// What decides guards and the end of the input, beside the tokens.
pub(crate) struct Judge<'a> {
    pub program: &'a Program<'a>,
    pub src: Option<&'a str>,
    /// Whether the entry may end before the input does.
    pub prefix: bool,
    /// Where a prefix ends. Guards alone see what comes after.
    pub cut: Option<Cut>,
    pub answer: Answer<'a>,
}

/// The calls that the parser has open, but for tail calls, which have nothing left to do.
#[derive(Clone, Copy)]
pub(crate) struct Callers<'a> {
    /// The number by which `outward` knows the innermost.
    pub innermost: u32,
    /// The instruction that made a call, and the number of the call around it.
    pub outward: &'a dyn Fn(u32) -> Option<(Address, u32)>,
}

/// All that a search reads.
pub(crate) struct Scene<'e, 'a, 's> {
    pub judge: &'e mut Judge<'a>,
    pub tokens: &'e mut Tokens<'s>,
    pub callers: Callers<'e>,
    /// The first token that is not known. A reading that gets there has succeeded.
    pub horizon: usize,
    /// The kind as which the last known token must be taken: not as a name, nor in parts.
    pub last_as: Option<u16>,
}

/// How far into the input some readings went.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent {
    /// The last token that they looked at.
    pub seen: usize,
    /// The last token at which one of them failed, those of written guards aside.
    pub stuck: usize,
}

impl Extent {
    fn join(&mut self, other: Self) {
        *self = Self { seen: self.seen.max(other.seen), stuck: self.stuck.max(other.stuck) };
    }
}

/// What reading ahead has found.
pub(crate) struct Verdict {
    /// The position of the arm to take, unless every reading fails.
    pub arm: Option<usize>,
    pub extent: Extent,
}

/// A reading that has got to the horizon.
pub(crate) struct Arrival {
    /// The outermost call with a `#[name]` that the last token began. Where there is none, the
    /// match of a character has a name of its own.
    pub named_call: Option<Address>,
}

/// The searches in progress, and what earlier ones have found. It allocates nothing until used.
#[derive(Clone)]
pub(crate) struct Engine {
    memo: Memo,
    budget: Budget,
    /// The search that is being advanced.
    search: Search,
    /// Those that wait for the verdict on a guard, innermost last.
    waiting: Vec<Search>,
    /// Finished ones, whose buffers serve again.
    spare: Vec<Search>,
    /// The calls that have just become complete, and whose waiters do not know yet.
    completed: Vec<u32>,
    /// The decisions that were made at the parser's place, with their arms, if it may come back to them.
    chosen: Vec<(Address, Place, usize)>,
    /// Numbers each search, and each place that one comes to.
    clock: u64,
    predictor: MaybePredictor,
}

impl Engine {
    /// An engine that may take so many steps for each token.
    pub fn new(steps_per_token: usize) -> Self {
        let (memo, search, waiting, spare, completed, chosen) = Default::default();
        let budget = Budget::new(steps_per_token);
        Self {
            memo,
            budget,
            search,
            waiting,
            spare,
            completed,
            chosen,
            clock: 0,
            predictor: MaybePredictor::default(),
        }
    }

    /// Forgets what it has found, as a change to the tokens requires.
    pub fn forget(&mut self) {
        self.memo.clear(0);
        self.chosen.clear();
    }

    /// Picks the first arm of the decision `at` with which the input can be finished. Once only one
    /// is left, that is picked unseen. A guard that can be told picks its arm by itself.
    pub fn choose(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        at: Address,
        place: Place,
    ) -> Result<Verdict, TooComplex> {
        let (program, mut extent) = (scene.judge.program, Extent::default());
        if let Instruction::Guard(branch) = program.instruction(at) {
            let verdict = self.test(scene, branch.guard, place)?;
            if verdict.arm.is_some() {
                return Ok(verdict);
            }
            extent = verdict.extent;
        } else if let Some(verdict) = self.choose_by_dfa(scene, at, place)? {
            return Ok(verdict);
        }
        let (first, count) = (self.first_arm(at, place), program.arms(at).count());
        let mut arms = program.arms(at).skip(first).chain(program.arms(at).take(first));
        self.begin(scene, Goal::Predict, &mut arms, place);
        self.run(scene, Order::LAST)?;
        extent.join(self.search.extent);
        let arm = self.search.winner.map(|(candidate, _)| (candidate + first) % count);
        if scene.horizon != NEVER && program.has_hidden_cycles() {
            self.chosen.extend(arm.map(|arm| (at, place, arm)));
        }
        Ok(Verdict { arm, extent })
    }

    /// Whether all the candidates of the last search but one have died.
    pub fn has_one_survivor(&self) -> bool {
        self.search.survivors == 1
    }

    /// The arm to start with. In `a ::= b? a "x" | "y"`, where only `y` is known, calling `a` once more always
    /// gets to the horizon, and the parser would do so for ever. So when a decision comes up again at one
    /// place, the arm that it took before is tried last.
    fn first_arm(&mut self, at: Address, place: Place) -> usize {
        self.chosen.retain(|&(_, made_at, _)| made_at == place);
        self.chosen.iter().rfind(|&&(decision, ..)| decision == at).map_or(0, |&(.., arm)| arm + 1)
    }

    /// Tests a guard: arm 0 if it holds, 1 if not, and none if that lies beyond the horizon.
    pub fn test(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        guard: u32,
        place: Place,
    ) -> Result<Verdict, TooComplex> {
        self.pass_to(place);
        self.try_guard(scene, guard, place, false)
    }

    /// The same, at the parser's place or, if it `is_ahead`, at a later one.
    fn try_guard(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        guard: u32,
        place: Place,
        is_ahead: bool,
    ) -> Result<Verdict, TooComplex> {
        loop {
            match self.recall_guard(scene, guard, place, View::Parser, is_ahead) {
                Ok((truth, extent)) => {
                    let arm = (truth != Truth::Unknown).then(|| usize::from(truth == Truth::Fails));
                    return Ok(Verdict { arm, extent });
                }
                Err(trial) => {
                    self.begin_trial(scene, trial, place);
                    self.run(scene, Order::LAST)?;
                }
            }
        }
    }

    /// Looks for a reading from the instruction `at` that gets to the horizon, or accepts.
    pub fn probe(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        at: Address,
        place: Place,
    ) -> Result<Option<Arrival>, TooComplex> {
        self.begin(scene, Goal::Probe, &mut [at].into_iter(), place);
        self.resume_probe(scene)
    }

    /// Takes a [`probe`](Self::probe) as far as it goes without a look at the horizon. Copies of the
    /// engine can then [`resume`](Self::resume_probe) it, each with another token there.
    pub fn pause_probe(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        at: Address,
        place: Place,
    ) -> Result<(), TooComplex> {
        let mut scout = self.clone();
        scout.probe(scene, at, place)?;
        scene.horizon += 1;
        self.begin(scene, Goal::Probe, &mut [at].into_iter(), place);
        self.run(scene, scout.search.last_sure_place)
    }

    /// Finishes a probe.
    pub fn resume_probe(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
    ) -> Result<Option<Arrival>, TooComplex> {
        self.run(scene, Order::LAST)?;
        let named = |(_, call): (usize, Address)| Some(call).filter(|&call| call != NOWHERE);
        Ok(self.search.winner.map(|winner| Arrival { named_call: named(winner) }))
    }

    fn begin(
        &mut self,
        scene: &Scene<'_, '_, '_>,
        goal: Goal,
        candidates: &mut dyn Iterator<Item = Address>,
        place: Place,
    ) {
        self.pass_to(place);
        let view = if scene.horizon == NEVER { View::Parser } else { View::Probe };
        self.clock += 1;
        self.search.restart(self.clock, goal, view, scene.callers.innermost);
        let order = Order::of(scene.judge.program, place);
        candidates.for_each(|at| self.search.add_candidate(at, order));
    }

    /// The parser has come to this place, and asks nothing about earlier ones unless it goes back.
    fn pass_to(&mut self, place: Place) {
        self.waiting.clear();
        self.memo.pass_to(place.index);
        self.budget.pass_to(place.index);
    }
}
