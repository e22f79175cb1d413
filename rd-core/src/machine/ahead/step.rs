//! Advances the configurations of a search, one instruction at a time.
//!
//! The instructions are those that the machine runs (`machine/run.rs`), with three differences: a fork
//! follows all its arms, a call goes through the memo (`calls`), and nothing is built.

use core::cmp::{Ordering, Reverse};
use core::mem;

use super::guards::Truth;
use super::search::{Configuration, Context, Goal, Order, View};
use super::{Engine, Extent, NOWHERE, Scene, TooComplex};
use crate::lexeme::{Cut, END, Lexeme};
use crate::machine::{Address, Instruction, Place, Program};

impl Engine {
    /// Runs until the outermost search is over, or is about to come to the place `pause`.
    pub(super) fn run(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        pause: Order,
    ) -> Result<(), TooComplex> {
        loop {
            match self.next_configuration(scene) {
                Some(next) if next.place >= pause && self.waiting.is_empty() => {
                    self.search.queue.push(Reverse(next));
                    return Ok(());
                }
                Some(next) => {
                    let steps = self.advance(scene, next) + mem::take(&mut self.memo.links_walked);
                    self.budget
                        .spend(steps, next.place.place().index)
                        .inspect_err(|_| self.forget())?;
                }
                None if self.finish_search() => {}
                None => return Ok(()),
            }
        }
    }

    /// The configuration that is furthest behind, unless the search is over.
    #[inline]
    fn next_configuration(&mut self, scene: &Scene<'_, '_, '_>) -> Option<Configuration> {
        let search = &mut self.search;
        if search.winner.is_some() {
            return None;
        }
        // Under `.prefix`, a candidate that has ended the entry is still a rival of the last one alive,
        // until that has read past the end of it.
        let has_no_rival = search.longest_prefix.is_none_or(|(_, end)| end < search.place);
        // On a hidden cycle, a candidate can stay alive by calling itself with no token taken. So it wins
        // only once it has taken the token at which the others have died.
        if search.survivors == 1
            && search.goal == Goal::Predict
            && has_no_rival
            && (!scene.judge.program.has_hidden_cycles() || search.has_moved_on())
        {
            search.winner = search.first_survivor().map(|candidate| (candidate, NOWHERE));
            return None;
        }
        let Some(next) = search.pop(&mut self.memo) else {
            search.winner = search.longest_prefix.map(|(candidate, _)| (candidate, NOWHERE));
            return None;
        };
        if next.place != search.place {
            self.clock += 1;
            search.come_to(next.place, self.clock, scene.horizon);
        }
        Some(next)
    }

    /// Runs a configuration until it takes a token, forks, waits or dies. Says how many steps that
    /// took.
    fn advance(&mut self, scene: &mut Scene<'_, '_, '_>, mut here: Configuration) -> usize {
        let extent = &mut Extent::default();
        let (program, place) = (scene.judge.program, here.place.place());
        let (is_probe, mut steps) = (self.search.view == View::Probe, 0);
        loop {
            steps += 1;
            if is_probe && place.index >= scene.horizon {
                extent.seen = scene.horizon;
                steps += self.arrive(scene, here);
                break;
            }
            here.at = match program.instruction(here.at) {
                Instruction::Peek { depth } => match self.look(scene, place, depth, extent) {
                    Some(lexeme) => program.arm(here.at, lexeme.kind),
                    None if is_probe => break steps += self.fork(scene, here),
                    // A guard holds if its item can end here, whatever comes next.
                    None if matches!(self.search.goal, Goal::Match { follow: None, .. }) => {
                        program.arm(here.at, END)
                    }
                    None => break,
                },
                Instruction::Fork => break steps += self.fork(scene, here),
                Instruction::Match { token, next } => {
                    break self.take(scene, here, token, next, extent);
                }
                Instruction::Call { start, is_tail, .. } => {
                    if !self.visit(scene, here.context, here.at) {
                        break;
                    }
                    let Some(context) = self.context_within(scene, here, is_tail) else {
                        break steps += self.call(scene, here, start, extent);
                    };
                    here.context = context;
                    start
                }
                Instruction::Reduce { next, repeats: true, .. } => {
                    match self.skip_loop(Configuration { at: next, ..here }, extent) {
                        Some(ends) => break steps += ends,
                        None => next,
                    }
                }
                Instruction::Reduce { next, .. } | Instruction::Check { next } => next,
                Instruction::Return { .. } if !self.visit(scene, here.context, here.at) => break,
                Instruction::Return { goal } => match here.context {
                    Context::Call(call) => break steps += self.end_call(scene, call, here),
                    Context::Caller { candidate, level } => {
                        let call = self.search.level(level, scene.callers).call;
                        if call == NOWHERE {
                            break self.end_trial(scene, place, extent);
                        }
                        here.context = Context::Caller { candidate, level: level + 1 };
                        program.after(call, goal)
                    }
                },
                Instruction::Climb { level, then, otherwise } => {
                    if level >= self.min_precedence(scene, here.context) { then } else { otherwise }
                }
                Instruction::Guard(branch) => {
                    let (view, is_ahead) = (self.search.view, self.search.goal != Goal::Probe);
                    match self.recall_guard(scene, branch.guard, place, view, is_ahead) {
                        Ok((truth, own)) => {
                            extent.join(own);
                            match truth {
                                Truth::Holds => branch.then,
                                Truth::Fails => branch.otherwise,
                                Truth::Unknown if is_probe => {
                                    break steps += self.fork(scene, here);
                                }
                                Truth::Unknown => break,
                            }
                        }
                        Err(trial) => {
                            // It comes back to this guard once the trial is over.
                            self.schedule(here);
                            self.release(here.context, *extent);
                            self.interrupt(scene, trial, place);
                            return steps;
                        }
                    }
                }
                Instruction::Accept => break self.accept(scene, here, extent),
                Instruction::Fail => break extent.stuck = extent.stuck.max(place.index),
            };
        }
        self.release(here.context, *extent);
        steps
    }

    /// What is left of the token that lies `depth` after a place, if it is known.
    #[inline]
    fn look(
        &self,
        scene: &mut Scene<'_, '_, '_>,
        place: Place,
        depth: usize,
        extent: &mut Extent,
    ) -> Option<Lexeme> {
        let index = place.index + depth;
        extent.seen = extent.seen.max(index);
        let lexeme = (index < scene.horizon).then(|| scene.tokens.get(index))?;
        let rest = if depth == 0 { place.rest } else { END };
        Some(match self.cut_at(scene, index) {
            Some(cut) => {
                part_before(scene.judge.program, cut, place, depth).unwrap_or(lexeme.end_before())
            }
            None => Place { index, rest }.remainder(scene.judge.program, lexeme),
        })
    }

    /// The cut of a prefix, if this search heeds it and the token `index` is not wholly before it.
    #[inline]
    fn cut_at(&self, scene: &Scene<'_, '_, '_>, index: usize) -> Option<Cut> {
        scene.judge.cut.filter(|cut| index >= cut.tokens && self.search.view != View::Whole)
    }

    #[inline]
    fn take(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        here: Configuration,
        token: u16,
        mut next: Address,
        extent: &mut Extent,
    ) {
        let (program, before) = (scene.judge.program, here.place.place());
        let Some(lexeme) = self.look(scene, before, 0, extent) else { return };
        let mut after = Place::before(before.index);
        if after.take(program, lexeme, token).is_none() {
            extent.stuck = extent.stuck.max(before.index);
            return;
        }
        if self.cut_at(scene, before.index).is_some() {
            // It has taken a part, and still stands inside the token.
            after = before;
            after.take(program, scene.tokens.get(before.index), lexeme.kind);
        }
        if self.search.view == View::Probe && after.index == scene.horizon {
            if scene.last_as.is_some_and(|kind| kind != token) {
                return;
            }
            next = if program.reads_characters() { here.at } else { NOWHERE };
        }
        if !self.visit(scene, here.context, here.at) {
            return;
        }
        // Only the parser's choices depend on which reading is the best.
        let stand_ins = match self.search.view {
            View::Parser if lexeme.kind != token => {
                self.memo.add_stand_in(here.stand_ins, here.place)
            }
            _ => here.stand_ins,
        };
        self.schedule(Configuration {
            place: Order::of(program, after),
            stand_ins,
            at: next,
            ..here
        });
    }

    fn fork(&mut self, scene: &Scene<'_, '_, '_>, here: Configuration) -> usize {
        if !self.visit(scene, here.context, here.at) {
            return 0;
        }
        let arms = scene.judge.program.arms(here.at);
        arms.map(|at| self.schedule(Configuration { at, ..here })).count()
    }

    /// A reading has taken all that is known, and so have all who wait for it.
    fn arrive(&mut self, scene: &Scene<'_, '_, '_>, here: Configuration) -> usize {
        match here.context {
            Context::Call(call) if self.visit(scene, here.context, NOWHERE) => {
                return self.end_call(scene, call, here);
            }
            Context::Call(_) => {}
            Context::Caller { candidate, .. } => {
                self.search.winner = Some((candidate as usize, here.at));
            }
        }
        0
    }

    /// The tried rule has returned.
    fn end_trial(&mut self, scene: &mut Scene<'_, '_, '_>, place: Place, extent: &mut Extent) {
        let program = scene.judge.program;
        if let Goal::Match { follow: Some(follow), .. } = self.search.goal {
            let Some(next) = self.look(scene, place, 0, extent) else { return };
            // Where a prefix will end is not known, so any token may.
            let may_end = scene.judge.prefix && scene.judge.cut.is_none();
            let follows = |kind: u16| program.cell(follow, kind) != 0;
            if !(follows(next.kind) || may_end && follows(END)) {
                extent.stuck = extent.stuck.max(place.index);
                return;
            }
        }
        self.search.winner = Some((0, NOWHERE));
    }

    /// The entry has returned.
    fn accept(&mut self, scene: &mut Scene<'_, '_, '_>, here: Configuration, extent: &mut Extent) {
        let (Context::Caller { candidate, .. }, place) = (here.context, here.place.place()) else {
            return;
        };
        let is_further = self.search.longest_prefix.is_none_or(|(_, end)| end < here.place);
        if self.look(scene, place, 0, extent).is_some_and(|next| next.kind == END) {
            self.search.winner = Some((candidate as usize, NOWHERE));
        } else if scene.judge.prefix && is_further && self.search.goal == Goal::Predict {
            self.search.longest_prefix = Some((candidate as usize, here.place));
        } else {
            extent.stuck = extent.stuck.max(place.index);
        }
    }

    #[inline]
    fn min_precedence(&mut self, scene: &Scene<'_, '_, '_>, context: Context) -> u16 {
        match context {
            Context::Call(call) => self.memo.calls[call].min_precedence,
            Context::Caller { level, .. } => match self.search.level(level, scene.callers).call {
                NOWHERE => 0,
                call => scene.judge.program.min_precedence(call),
            },
        }
    }

    /// Whether no reading has passed this instruction in this context and place before. Better
    /// readings go first, so of two that meet the better lives on.
    #[inline]
    fn visit(&mut self, scene: &Scene<'_, '_, '_>, context: Context, at: Address) -> bool {
        match context {
            Context::Call(call) => {
                let visits = &mut self.memo.calls[call].visits;
                self.search.visit(*visits, at).map(|more| *visits = more).is_some()
            }
            Context::Caller { level, .. } => {
                let visits = self.search.level(level, scene.callers).visits;
                let more = self.search.visit(visits, at);
                more.map(|more| self.search.level(level, scene.callers).visits = more).is_some()
            }
        }
    }
}

/// The part of a `split` token that lies `depth` after a place, if it comes before the cut.
#[cold]
fn part_before(program: &Program<'_>, cut: Cut, place: Place, depth: usize) -> Option<Lexeme> {
    let rest_of = |&kind: &u16| Some(program.split(kind)?.1);
    let mut rests = core::iter::successors(Some(cut.split?.0.kind), rest_of);
    let taken = match place.index.cmp(&cut.tokens) {
        Ordering::Greater => return None,
        Ordering::Equal if place.rest != END => rests.position(|rest| rest == place.rest)?,
        _ => 0,
    };
    let split = |kind: u16| {
        let (first, rest) = program.split(kind)?;
        Some((first, rest, program.literal(rest)?.len()))
    };
    cut.parts(split).nth(place.index + depth - cut.tokens + taken)
}
