//! Works out an edge of the DFA: runs each reading of a state until it takes the token, or dies.
//!
//! On the way a decision may peek at a later token, or test a guard. The edge then leads to that
//! [`Dependency`], whose answers lead on:
//!
//! ```text
//! state --NAME--> token 1? --"="--> the next state
//!                          --"("--> guard 0? --holds--> another
//! ```

use alloc::vec::Vec;

use super::states::{Configuration, Dfa, MAX_WORK, StateId, Top, ranked};
use super::table::Table;
use crate::lexeme::END;
use crate::machine::{Branch, Instruction, Program, Test, TooComplex};

/// The instructions that count as one step of the DFA's budget, whether the edge is known or not.
const WORK_PER_STEP: usize = 128;

/// What an edge does.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Effect {
    /// Takes the token.
    Take,
    /// Takes it, and a tag dies.
    Narrow,
    /// Takes an opening bracket. The target becomes an enclosure.
    Open,
    /// Takes a closing bracket, which ends the innermost enclosure.
    Close,
    /// Takes nothing: a reading returns, or asks for its minimum precedence, at the bottom of its stack.
    NeedsCaller,
    /// The target is the number of a dependency.
    Ask,
    #[default]
    GiveUp,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub effect: Effect,
    pub target: StateId,
    pub steps: u16,
}

/// What an edge can depend on, beside the next token.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dependency {
    /// The kind of a later token.
    Token { depth: u8 },
    /// Whether a guard holds, 1 or 0, before the next token or the `rest` of it.
    Guard { guard: u32, rest: u16 },
}

type Ask<'a> = &'a mut dyn FnMut(Dependency) -> Result<u16, TooComplex>;

/// Why a closure stops early.
enum Stop {
    With(Effect),
    TooComplex,
}

const GIVE_UP: Stop = Stop::With(Effect::GiveUp);

impl Dfa {
    /// The edge that a token and the answers to its dependencies lead to. It is added if it is not known.
    #[inline]
    pub fn edge(
        &mut self,
        program: &Program<'_>,
        (state, kind): (StateId, u16),
        mut ask: impl FnMut(Dependency) -> Result<u16, TooComplex>,
    ) -> Result<Edge, TooComplex> {
        let mut known = self.edges.get((state, kind.into()));
        while let Some(Edge { effect: Effect::Ask, target, .. }) = known {
            known = self.answers.get((target, ask(self.dependencies[target as usize])?.into()));
        }
        known.map_or_else(|| self.add_edge(program, (state, kind), &mut ask), Ok)
    }

    #[cold]
    fn add_edge(
        &mut self,
        program: &Program<'_>,
        (state, kind): (StateId, u16),
        ask: Ask<'_>,
    ) -> Result<Edge, TooComplex> {
        if self.is_full() {
            return Ok(Edge::default());
        }
        let mut closure = Closure { dfa: self, program, ask, asked: Vec::new(), work: 0 };
        let (effect, target) = match closure.take(state, kind) {
            Ok(taken) => taken,
            Err(Stop::With(effect)) => (effect, state),
            Err(Stop::TooComplex) => return Err(TooComplex),
        };
        let edge = Edge { effect, target, steps: (1 + closure.work / WORK_PER_STEP) as u16 };
        // The closure has asked the known dependencies again, in the same order, so it follows their chain.
        let mut parent = None;
        for (dependency, answer) in closure.asked {
            let fresh =
                Edge { effect: Effect::Ask, target: self.dependencies.len() as u32, steps: 0 };
            let number = self.link(parent, (state, kind.into()), fresh).target;
            if number == fresh.target {
                self.dependencies.push(dependency);
            }
            parent = Some((number, answer.into()));
        }
        self.link(parent, (state, kind.into()), edge);
        Ok(edge)
    }

    /// The edge under an answer, or else under `start`. If there is none, it becomes `fresh`.
    fn link(&mut self, answer: Option<(u32, u32)>, start: (u32, u32), fresh: Edge) -> Edge {
        let table = if answer.is_some() { &mut self.answers } else { &mut self.edges };
        table.add(answer.unwrap_or(start), fresh);
        table.get(answer.unwrap_or(start)).unwrap_or(fresh)
    }
}

struct Closure<'c, 'a> {
    dfa: &'c mut Dfa,
    program: &'c Program<'a>,
    ask: Ask<'c>,
    /// The dependencies so far, in order, with their answers.
    asked: Vec<(Dependency, u16)>,
    /// The instructions so far.
    work: usize,
}

/// A reading, under the key that gives its next rank: its rank, and 1 if it has just taken a stand-in.
type Keyed = ([u16; 2], Configuration);

impl Closure<'_, '_> {
    /// The state after a token, and the effect of going there.
    fn take(&mut self, state: StateId, kind: u16) -> Result<(Effect, StateId), Stop> {
        let (mut readings, mut taken) = (self.dfa.readings(state).to_vec(), Vec::new());
        // A `split` token is taken part by part. Those who have taken only a part go on with the rest, and
        // rank below the equals that they had, which have taken the whole.
        let (mut part, mut rest, mut parts) = (kind, END, 0);
        while !readings.is_empty() {
            let (mut passed, mut halfway) = (Table::default(), Vec::new());
            let split = self.program.split(part);
            // A name and a first part would be stand-ins at one place, which these keys cannot tie.
            (split.is_none() || self.program.soft(part).is_none()).then_some(()).ok_or(GIVE_UP)?;
            for reading in readings {
                for (token, next) in self.advance(reading, (part, rest), &mut passed)? {
                    let key = [next.rank, 2 * parts + u16::from(token != part)];
                    if token == part || self.program.soft(part) == Some(token) {
                        taken.push((key, next));
                    } else if split.is_some_and(|(first, _)| first == token) {
                        halfway.push(next);
                    }
                }
            }
            rest = split.map_or(END, |(_, rest)| rest);
            (readings, part, parts) = (halfway, rest, parts + 1);
        }
        self.arrive(state, kind, taken)
    }

    fn arrive(
        &mut self,
        from: StateId,
        kind: u16,
        taken: Vec<Keyed>,
    ) -> Result<(Effect, StateId), Stop> {
        (!taken.is_empty()).then_some(()).ok_or(GIVE_UP)?;
        let state = self.dfa.state_of(ranked(taken));
        let effect = if self.program.opens_pair(kind) && self.dfa.make_enclosure(state) {
            Effect::Open
        } else if self.program.closes_pair(kind) {
            Effect::Close
        } else if self.dfa.tags(state) == self.dfa.tags(from) {
            Effect::Take
        } else {
            Effect::Narrow
        };
        Ok((effect, state))
    }

    /// Follows a reading down every arm, before the token `kind` or that `rest` of one. Gives the token that
    /// each arm would match, and where it then stands. Arms end at what a better reading has `passed`.
    fn advance(
        &mut self,
        reading: Configuration,
        (kind, rest): (u16, u16),
        passed: &mut Table<()>,
    ) -> Result<Vec<(u16, Configuration)>, Stop> {
        let (program, mut pending, mut matches) = (self.program, alloc::vec![reading], Vec::new());
        while let Some(mut here) = pending.pop() {
            self.work += 1;
            (self.work <= MAX_WORK).then_some(()).ok_or(GIVE_UP)?;
            let top = self.dfa.top(here.stack).ok_or(Stop::With(Effect::NeedsCaller));
            here.at = match program.instruction(here.at) {
                Instruction::Fork | Instruction::Call { .. } | Instruction::Return { .. }
                    if !passed.add((here.stack, here.at), ()) =>
                {
                    continue;
                }
                Instruction::Peek { depth: 0 } => program.arm(here.at, kind),
                Instruction::Peek { depth } => {
                    program.arm(here.at, self.answer(Dependency::Token { depth: depth as u8 })?)
                }
                Instruction::Fork => {
                    pending.extend(program.arms(here.at).map(|at| here.moved_to(at)));
                    continue;
                }
                Instruction::Match { token, next } => {
                    matches.push((token, here.moved_to(next)));
                    continue;
                }
                // Its stacks would grow without end.
                Instruction::Call { .. } if program.hidden_cycle(here.at).is_some() => {
                    return Err(GIVE_UP);
                }
                Instruction::Call { start, is_tail, .. } => {
                    if !is_tail {
                        here.stack = self.dfa.call(program, here.stack, here.at).ok_or(GIVE_UP)?;
                    }
                    start
                }
                Instruction::Reduce { next, .. } | Instruction::Check { next } => next,
                Instruction::Return { goal } => {
                    let Top { call, below, .. } = top?;
                    here.stack = below;
                    program.after(call, goal)
                }
                Instruction::Climb { level, then, otherwise } => {
                    if level >= program.min_precedence(top?.call) { then } else { otherwise }
                }
                // Its answer changes as actions run, so it is asked only where the search would ask.
                Instruction::Guard(Branch { guard, .. })
                    if program.tests(guard).any(|test| matches!(test, Test::Rust(_))) =>
                {
                    return Err(GIVE_UP);
                }
                Instruction::Guard(Branch { guard, then, otherwise }) => {
                    if self.answer(Dependency::Guard { guard, rest })? == 1 {
                        then
                    } else {
                        otherwise
                    }
                }
                // All who take the end meet here, so the best is left.
                Instruction::Accept => {
                    matches.push((END, here));
                    continue;
                }
                Instruction::Fail => continue,
            };
            pending.push(here);
        }
        Ok(matches)
    }

    fn answer(&mut self, dependency: Dependency) -> Result<u16, Stop> {
        if let Some(&(_, answer)) = self.asked.iter().find(|(asked, _)| *asked == dependency) {
            return Ok(answer);
        }
        let answer = (self.ask)(dependency).map_err(|TooComplex| Stop::TooComplex)?;
        self.asked.push((dependency, answer));
        Ok(answer)
    }
}
