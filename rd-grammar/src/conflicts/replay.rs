//! Runs a plan on the tokens of an example, to see what the parser would make of it.
//!
//! The runtime's machine is out of the compiler's reach, and an example is short. So this simply
//! tries the arms of each prediction in turn, and never goes the same way twice.

use super::reading::Event;
use crate::grammar::{GuardId, Level, Symbol, Test, TokenId, TokenSet};
use crate::plan::{Call, Conflict, Decision, FunctionId, Plan, StateId, Step};
use crate::util::{CollectVec, FastMap};

/// The most steps for one question. An example of 200 tokens with no choice takes a tenth of this.
const MAX_STEPS: usize = 20_000;
/// The most guards that are tested inside each other, each of which takes native stack.
const MAX_GUARD_DEPTH: usize = 32;

/// The answer depends on a Rust condition, or takes too long to find.
pub(super) struct Unknown;

/// The number of the next token and, if it is `split` and partly taken, what is left of it.
type Place = (usize, Option<TokenId>);

/// What a run must come to.
#[derive(Clone, Copy)]
enum Goal<'a> {
    EndOfInput,
    /// The end of a tried rule.
    Anything,
    /// The end of an attempt, and then one of these tokens.
    Before(&'a TokenSet),
}

/// A run that is about to make a decision.
#[derive(Clone, Copy)]
struct Run<'a> {
    state: StateId,
    decision: &'a Decision,
    /// The number of the innermost call, from 1.
    frame: usize,
    place: Place,
    /// How many of the events so far are its own.
    events: usize,
}

pub(super) struct Replay<'a> {
    plan: &'a Plan,
    tokens: &'a [TokenId],
    /// A choice of which every move is tried, whatever an annotation says.
    reopened: Option<&'a Conflict>,
    /// Each call, and the number of the one around it.
    frames: Vec<(&'a Call, usize)>,
    numbers: FastMap<(StateId, usize, usize), usize>,
    guards: FastMap<(GuardId, Place), bool>,
    steps: usize,
    depth: usize,
}

impl<'a> Replay<'a> {
    pub fn new(plan: &'a Plan, tokens: &'a [TokenId], reopened: Option<&'a Conflict>) -> Self {
        let (frames, numbers, guards) = Default::default();
        Self { plan, tokens, reopened, frames, numbers, guards, steps: 0, depth: 0 }
    }

    /// What the parser does with all the tokens, if it accepts them.
    pub fn parse(&mut self, entry: FunctionId) -> Result<Option<Vec<Event>>, Unknown> {
        self.run(entry, (0, None), Goal::EndOfInput)
    }

    /// Whether what the user wrote of a guard holds before the token with this number.
    pub fn allows(&mut self, guard: GuardId, token: usize) -> Result<bool, Unknown> {
        self.all_hold(guard, (token, None), false)
    }

    fn run(
        &mut self,
        function: FunctionId,
        place: Place,
        goal: Goal<'_>,
    ) -> Result<Option<Vec<Event>>, Unknown> {
        let (mut events, mut seen) = (Vec::new(), FastMap::default());
        let mut pending = vec![self.at(self.plan.functions[function].start, 0, place, 0)];
        let mut forced: Vec<(Run<'a>, usize)> = Vec::new();
        loop {
            self.steps += 1;
            if self.steps > MAX_STEPS {
                return Err(Unknown);
            }
            let (run, at) = match pending.pop() {
                Some(run) => {
                    let Some(at) = self.decide(run, &mut pending)? else { continue };
                    let reopened =
                        self.reopened.filter(|it| it.state == run.state && it.moves.contains(&at));
                    let reopened =
                        reopened.filter(|it| it.tokens.contains(self.kind(run.place, 0)));
                    forced
                        .extend(reopened.into_iter().flat_map(|it| &it.moves).map(|&at| (run, at)));
                    (run, at)
                }
                None => match forced.pop() {
                    Some((run, at)) if self.is_below_floor(run, at) => continue,
                    Some(next) => next,
                    None => return Ok(None),
                },
            };
            if seen.insert((run.state, at, run.frame, run.place), ()).is_some() {
                continue;
            }
            events.truncate(run.events);
            match self.plan.states[run.state].moves[at].step {
                Step::Return { .. } if run.frame == 0 => {
                    let next = self.kind(run.place, 0);
                    match goal {
                        Goal::EndOfInput if next != TokenId::END => {}
                        Goal::Before(follow) if !follow.contains(next) => {}
                        _ => return Ok(Some(events)),
                    }
                }
                _ => pending.extend(self.step(run, at, &mut events)?),
            }
        }
    }

    fn at(&self, state: StateId, frame: usize, place: Place, events: usize) -> Run<'a> {
        Run { state, decision: &self.plan.states[state].decision, frame, place, events }
    }

    fn kind(&self, (index, rest): Place, depth: usize) -> TokenId {
        let whole = || self.tokens.get(index + depth).copied().unwrap_or(TokenId::END);
        rest.filter(|_| depth == 0).unwrap_or_else(whole)
    }

    fn floor(&self, run: Run<'_>) -> Level {
        run.frame.checked_sub(1).map_or(0, |frame| self.frames[frame].0.floor)
    }

    fn is_below_floor(&self, run: Run<'_>, at: usize) -> bool {
        self.plan.states[run.state].moves[at].level.is_some_and(|level| level < self.floor(run))
    }

    /// The move that a run makes, unless it fails or has to try several arms.
    fn decide(
        &mut self,
        mut run: Run<'a>,
        pending: &mut Vec<Run<'a>>,
    ) -> Result<Option<usize>, Unknown> {
        loop {
            run.decision = match run.decision {
                Decision::Take(at) => return Ok(Some(*at)),
                Decision::Fail => return Ok(None),
                Decision::Peek { depth, arms, otherwise } => {
                    let arm = arms.iter().find(|arm| arm.0.contains(self.kind(run.place, *depth)));
                    arm.map_or(otherwise, |arm| &arm.1)
                }
                Decision::Climb { level, then, .. } if *level >= self.floor(run) => then,
                Decision::Guard { guard, then, .. } if self.holds(*guard, run.place)? => then,
                Decision::Climb { otherwise, .. } | Decision::Guard { otherwise, .. } => otherwise,
                Decision::Predict(arms) => {
                    pending.extend(arms.iter().rev().map(|decision| Run { decision, ..run }));
                    return Ok(None);
                }
            };
        }
    }

    /// Makes a move that is no return from the outermost function.
    fn step(
        &mut self,
        run: Run<'a>,
        at: usize,
        events: &mut Vec<Event>,
    ) -> Result<Option<Run<'a>>, Unknown> {
        let Run { mut frame, mut place, .. } = run;
        let next = match &self.plan.states[run.state].moves[at].step {
            &Step::Match { token, next } => {
                let kind = self.kind(place, 0);
                let entry = &self.plan.grammar.vocabulary.tokens[kind];
                place = match entry.split {
                    _ if kind == token || entry.soft == Some(token) => (place.0 + 1, None),
                    Some(split) if split.first == token => (place.0, Some(split.rest)),
                    _ => return Ok(None),
                };
                events.push(Event::Take(Symbol::Token(token)));
                next
            }
            &Step::Check { guard, next } => {
                if !self.all_hold(guard, place, false)? {
                    return Ok(None);
                }
                events.push(Event::Take(Symbol::Guard(guard)));
                next
            }
            &Step::Reduce { production, next } => {
                events.push(Event::Finish(production));
                next
            }
            Step::Call(call) => {
                frame = *self.numbers.entry((run.state, at, frame)).or_insert_with(|| {
                    self.frames.push((call, frame));
                    self.frames.len()
                });
                self.plan.functions[call.function].start
            }
            Step::Return { goal } => {
                let (call, outer) = self.frames[frame - 1];
                frame = outer;
                call.next[*goal]
            }
        };
        Ok(Some(self.at(next, frame, place, events.len())))
    }

    fn holds(&mut self, guard: GuardId, place: Place) -> Result<bool, Unknown> {
        if let Some(&known) = self.guards.get(&(guard, place)) {
            return Ok(known);
        }
        let holds = self.all_hold(guard, place, true)?;
        self.guards.insert((guard, place), holds);
        Ok(holds)
    }

    fn all_hold(
        &mut self,
        guard: GuardId,
        place: Place,
        with_attempts: bool,
    ) -> Result<bool, Unknown> {
        let plan = self.plan;
        let is_wanted = |test: &&Test| with_attempts || !matches!(test, Test::Attempt(..));
        for test in plan.grammar.guards[guard].tests.iter().filter(is_wanted).collect_vec() {
            let trial = test.rule().and_then(|rule| plan.trials.get(&rule));
            let trial = trial.filter(|_| self.depth < MAX_GUARD_DEPTH).ok_or(Unknown)?;
            let reopened = self.reopened.take();
            self.depth += 1;
            let goal = trial.follow.as_ref().map_or(Goal::Anything, Goal::Before);
            let matches = self.run(trial.function, place, goal)?.is_some();
            (self.depth, self.reopened) = (self.depth - 1, reopened);
            if matches == matches!(test, Test::Fails(_)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
