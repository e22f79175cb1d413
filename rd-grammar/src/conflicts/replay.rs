//! Runs a plan on the tokens of an example, to see what the parser would make of it.
//!
//! It says which reading wins under a fix, whether a guard rules an example out, and whether a sentence
//! is lost. The compiler does not call the runtime's machine, as every build would then wait for it. But an example
//! is short, so this simply backtracks: it tries the arms of each prediction in order, and skips a move
//! that it has already made with the same calls at the same token.

use rd_bnf::grammar::{GuardId, Level, Symbol, Test, TokenId, TokenSet};
use rd_bnf::util::{CollectVec, FastMap, PushAll};
use rd_plan::plan::{Call, Conflict, Decision, FunctionId, Plan, StateId, Step};

use super::reading::Event;

/// The most steps for one question. An example of 200 tokens with no choice takes a tenth of this.
const MAX_STEPS: usize = 20_000;
/// The most guards that are tested inside each other, each of which takes native stack. The value was
/// picked: an example that needs more only goes without an answer.
const MAX_GUARD_DEPTH: usize = 32;

/// The answer depends on a Rust condition, or takes too long to find.
pub(super) struct Unknown;

/// The number of the next token and, if it is `split` and partly taken, what is left of it.
type Position = (usize, Option<TokenId>);

/// The events of all runs, each with the number of the one before it.
type Log = Vec<(Event, usize)>;

/// The events of the run whose last one has this number.
fn up_to(log: &Log, mut last: usize) -> Vec<Event> {
    let mut events = Vec::new();
    while let Some(&(event, before)) = last.checked_sub(1).map(|index| &log[index]) {
        events.push(event);
        last = before;
    }
    events.reverse();
    events
}

/// Where a run has to end to succeed.
#[derive(Clone, Copy)]
enum Ending<'a> {
    EndOfInput,
    /// Anywhere, as for the rule that a guard tests.
    Anything,
    /// Before one of these tokens, as for an attempt of `#[backtrack]`.
    Before(&'a TokenSet),
}

/// A run that is about to make a decision.
#[derive(Clone, Copy)]
struct Run<'a> {
    state: StateId,
    decision: &'a Decision,
    /// The number of the innermost call, from 1. In the outermost function it is 0.
    frame: usize,
    position: Position,
    /// The number of its last event in the [`Log`], from 1.
    events: usize,
    overruled: Option<Overruled>,
}

/// The first place at which a run has made a move that an annotation rules out.
#[derive(Clone, Copy)]
pub(super) struct Overruled {
    /// The position of that choice among those that are reopened.
    pub choice: usize,
    /// How many events came before it. While the run goes on, it is the number of the last of them.
    pub events: usize,
}

pub(super) struct Replay<'a> {
    plan: &'a Plan,
    tokens: &'a [TokenId],
    /// The choices of which every move is tried, whatever an annotation says.
    reopened: &'a [Conflict],
    /// Where the last run that succeeded needed one of those.
    pub overruled: Option<Overruled>,
    /// Each call, and the number of the one around it.
    frames: Vec<(&'a Call, usize)>,
    /// The number of the call made by a state and move, inside another call. Equal stacks get one number.
    numbers: FastMap<(StateId, usize, usize), usize>,
    guards: FastMap<(GuardId, Position), bool>,
    pub steps: usize,
    depth: usize,
}

impl<'a> Replay<'a> {
    pub fn new(plan: &'a Plan, tokens: &'a [TokenId], reopened: &'a [Conflict]) -> Self {
        let (frames, numbers, guards) = Default::default();
        Self {
            plan,
            tokens,
            reopened,
            overruled: None,
            frames,
            numbers,
            guards,
            steps: 0,
            depth: 0,
        }
    }

    /// What the parser does with all the tokens, if it accepts them.
    pub fn parse(&mut self, entry: FunctionId) -> Result<Option<Vec<Event>>, Unknown> {
        self.run(entry, (0, None), Ending::EndOfInput)
    }

    /// Whether what the user wrote of a guard holds before the token with this number.
    pub fn allows(&mut self, guard: GuardId, token: usize) -> Result<bool, Unknown> {
        self.all_hold(guard, (token, None), false)
    }

    fn run(
        &mut self,
        function: FunctionId,
        position: Position,
        ending: Ending<'_>,
    ) -> Result<Option<Vec<Event>>, Unknown> {
        let (mut events, mut seen) = (Vec::new(), FastMap::default());
        let mut pending = vec![self.enter(self.plan.functions[function].start, 0, position, 0)];
        // The moves of the reopened choices, which are tried once all else has failed.
        let mut forced: Vec<(Run<'a>, usize)> = Vec::new();
        loop {
            self.steps += 1;
            if self.steps > MAX_STEPS {
                return Err(Unknown);
            }
            let (run, move_index) = match pending.pop() {
                Some(run) => {
                    let Some(move_index) = self.decide(run, &mut pending)? else { continue };
                    for (number, choice) in self.reopened.iter().enumerate() {
                        if choice.state == run.state
                            && choice.moves.contains(&move_index)
                            && choice.tokens.contains(self.kind(run.position, 0))
                        {
                            let here = Overruled { choice: number, events: run.events };
                            let run = Run { overruled: run.overruled.or(Some(here)), ..run };
                            forced
                                .push_all(choice.moves.iter().map(|&move_index| (run, move_index)));
                        }
                    }
                    (run, move_index)
                }
                None => match forced.pop() {
                    Some((run, move_index)) if self.is_below_min_precedence(run, move_index) => {
                        continue;
                    }
                    Some(next) => next,
                    None => return Ok(None),
                },
            };
            if seen.insert((run.state, move_index, run.frame, run.position), ()).is_some() {
                continue;
            }
            match self.plan.states[run.state].moves[move_index].step {
                Step::Return { .. } if run.frame == 0 => {
                    let next = self.kind(run.position, 0);
                    match ending {
                        Ending::EndOfInput if next != TokenId::END => {}
                        Ending::Before(follow) if !follow.contains(next) => {}
                        _ => {
                            let counted = |place: Overruled| Overruled {
                                events: up_to(&events, place.events).len(),
                                ..place
                            };
                            self.overruled = run.overruled.map(counted);
                            return Ok(Some(up_to(&events, run.events)));
                        }
                    }
                }
                _ => pending.push_all(self.step(run, move_index, &mut events)?),
            }
        }
    }

    fn enter(&self, state: StateId, frame: usize, position: Position, events: usize) -> Run<'a> {
        Run {
            state,
            decision: &self.plan.states[state].decision,
            frame,
            position,
            events,
            overruled: None,
        }
    }

    /// The token at `depth` after a position.
    fn kind(&self, (index, rest): Position, depth: usize) -> TokenId {
        let whole = || self.tokens.get(index + depth).copied().unwrap_or(TokenId::END);
        rest.filter(|_| depth == 0).unwrap_or_else(whole)
    }

    fn min_precedence(&self, run: Run<'_>) -> Level {
        run.frame.checked_sub(1).map_or(0, |frame| self.frames[frame].0.min_precedence)
    }

    fn is_below_min_precedence(&self, run: Run<'_>, move_index: usize) -> bool {
        self.plan.states[run.state].moves[move_index]
            .level
            .is_some_and(|level| level < self.min_precedence(run))
    }

    /// The move that a run makes, unless it fails or has to try several arms.
    fn decide(
        &mut self,
        mut run: Run<'a>,
        pending: &mut Vec<Run<'a>>,
    ) -> Result<Option<usize>, Unknown> {
        loop {
            run.decision = match run.decision {
                Decision::Take(move_index) => return Ok(Some(*move_index)),
                Decision::Fail => return Ok(None),
                Decision::Peek { depth, arms, otherwise } => {
                    let arm = arms
                        .iter()
                        .find(|(tokens, _)| tokens.contains(self.kind(run.position, *depth)));
                    arm.map_or(otherwise, |(_, arm)| arm)
                }
                Decision::Climb { level, then, .. } if *level >= self.min_precedence(run) => then,
                Decision::Guard { guard, then, .. } if self.holds(*guard, run.position)? => then,
                Decision::Climb { otherwise, .. } | Decision::Guard { otherwise, .. } => otherwise,
                Decision::Predict(arms) => {
                    pending.push_all(arms.iter().rev().map(|decision| Run { decision, ..run }));
                    return Ok(None);
                }
            };
        }
    }

    /// Makes a move that is no return from the outermost function.
    fn step(
        &mut self,
        run: Run<'a>,
        move_index: usize,
        log: &mut Log,
    ) -> Result<Option<Run<'a>>, Unknown> {
        let Run { mut frame, mut position, mut events, .. } = run;
        let mut record = |event: Event| {
            log.push((event, events));
            events = log.len();
        };
        let next = match &self.plan.states[run.state].moves[move_index].step {
            &Step::Match { token, next } => {
                let kind = self.kind(position, 0);
                let entry = &self.plan.grammar.vocabulary.tokens[kind];
                position = match entry.split {
                    _ if kind == token || entry.soft == Some(token) => (position.0 + 1, None),
                    Some(split) if split.first == token => (position.0, Some(split.rest)),
                    _ => return Ok(None),
                };
                record(Event::Take(Symbol::Token(token)));
                next
            }
            &Step::Check { guard, next } => {
                if !self.all_hold(guard, position, false)? {
                    return Ok(None);
                }
                record(Event::Take(Symbol::Guard(guard)));
                next
            }
            &Step::Reduce { production, next } => {
                record(Event::Finish(production));
                next
            }
            Step::Call(call) => {
                frame = *self.numbers.get_or_insert_with((run.state, move_index, frame), || {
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
        Ok(Some(Run { overruled: run.overruled, ..self.enter(next, frame, position, events) }))
    }

    fn holds(&mut self, guard: GuardId, position: Position) -> Result<bool, Unknown> {
        if let Some(&known) = self.guards.get(&(guard, position)) {
            return Ok(known);
        }
        let holds = self.all_hold(guard, position, true)?;
        self.guards.insert((guard, position), holds);
        Ok(holds)
    }

    /// Whether all tests of a guard hold. Those from `#[backtrack]` count only `with_attempts`.
    fn all_hold(
        &mut self,
        guard: GuardId,
        position: Position,
        with_attempts: bool,
    ) -> Result<bool, Unknown> {
        let plan = self.plan;
        let is_wanted = |test: &&Test| with_attempts || !matches!(test, Test::Attempt(..));
        for test in plan.grammar.guards[guard].tests.iter().filter(is_wanted).collect_vec() {
            let trial = test.rule().and_then(|rule| plan.trials.get(&rule));
            let trial = trial.filter(|_| self.depth < MAX_GUARD_DEPTH).ok_or(Unknown)?;
            let reopened = std::mem::take(&mut self.reopened);
            self.depth += 1;
            let ending = trial.follow.as_ref().map_or(Ending::Anything, Ending::Before);
            let matches = self.run(trial.function, position, ending)?.is_some();
            (self.depth, self.reopened) = (self.depth - 1, reopened);
            if matches == matches!(test, Test::Fails(_)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
