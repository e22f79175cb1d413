//! Advances the configurations of a search.
//!
//! Each configuration, and each waiter, counts once towards what is `live` in its context. Left
//! recursion is a loop, or else one group of calls, so groups never wait for each other in a circle.
//! Each is complete just when its count is 0.

use core::cmp::Reverse;
use core::mem;

use super::guards::Truth;
use super::memo::{Call, End, Entry, Key, Waiter};
use super::search::{Configuration, Context, Goal, Order, View};
use super::stand_ins::StandIns;
use super::{Engine, Extent, NOWHERE, Scene, TooComplex};
use crate::lexeme::{Cut, END, Lexeme};
use crate::machine::{Address, Instruction, Place};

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
        // The last one alive beats a prefix that could end only once it has gone further.
        let has_no_rival = search.longest_prefix.is_none_or(|(_, end)| end < search.place);
        // One that recurses must take the token at which the others have died, or it would always win.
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
                    if level >= self.floor(scene, here.context) { then } else { otherwise }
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
        Some(match scene.judge.cut.filter(|_| self.search.view != View::Whole) {
            Some(Cut { tokens, part: Some(part), .. }) if index + 1 == tokens => {
                if rest == END {
                    part
                } else {
                    lexeme.end_before()
                }
            }
            Some(cut) if index >= cut.tokens => lexeme.end_before(),
            _ => Place { index, rest }.remainder(scene.judge.program, lexeme),
        })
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

    /// The context in which a candidate runs a callee itself, so that it can meet others inside.
    ///
    /// That holds for a tail call, and for a call that the parser has open too: in `batch*` of
    /// `statement+`, the reading that begins a new batch must meet the one that goes on.
    #[inline]
    fn context_within(
        &mut self,
        scene: &Scene<'_, '_, '_>,
        here: Configuration,
        is_tail: bool,
    ) -> Option<Context> {
        let Context::Caller { candidate, level } = here.context else { return None };
        if self.search.goal != Goal::Predict {
            return None;
        }
        if scene.judge.program.hidden_cycle(here.at).is_some() {
            return None;
        }
        if is_tail {
            return Some(here.context);
        }
        let level = level.checked_sub(1)?;
        let open = self.search.level(level, scene.callers).call;
        let is_alike = scene.judge.program.calls_return_alike(open, here.at);
        is_alike.then_some(Context::Caller { candidate, level })
    }

    /// Goes on at the known ends of a callee, and waits for the others.
    fn call(
        &mut self,
        scene: &Scene<'_, '_, '_>,
        here: Configuration,
        start: Address,
        extent: &mut Extent,
    ) -> usize {
        let (place, floor) = (here.place.place(), scene.judge.program.floor(here.at));
        let key = Key { at: start, floor, rest: place.rest, view: self.search.view };
        let known = self.memo.find(place.index, key).map(|entry| entry.call);
        let callee = known.filter(|&it| self.is_usable(it)).unwrap_or_else(|| {
            let fresh =
                Call { search: self.search.id, start: place.index, floor, ..Call::default() };
            let cycle = scene.judge.program.hidden_cycle(here.at);
            let group = cycle.map(|cycle| self.group_of(cycle, place));
            let callee = self.memo.add_call(fresh, group);
            self.memo.insert(place.index, key, callee, known.is_some());
            let (context, stand_ins) = (Context::Call(callee), StandIns::NONE);
            self.schedule(Configuration { at: start, context, stand_ins, ..here });
            callee
        });
        let Call { waiters, ends, .. } = self.memo.calls[callee];
        let Configuration { at: instruction, context, stand_ins, .. } = here;
        let waiter = Waiter { instruction, context, stand_ins, next: waiters };
        if self.memo.group(callee).live == 0 {
            extent.join(self.memo.group(callee).extent);
        } else {
            self.memo.calls[callee].waiters = self.memo.waiters.push(waiter);
            if !self.memo.is_in_group(here.context, callee) {
                self.hold(here.context);
            }
        }
        let (mut number, mut steps) = (ends, 0);
        while number != 0 {
            let end = self.memo.ends[number];
            self.resume(scene, waiter, callee, end);
            (number, steps) = (end.next, steps + 1);
        }
        steps
    }

    /// Whether a call is complete, or this search is running it.
    fn is_usable(&self, call: u32) -> bool {
        let group = self.memo.group(call);
        group.live == 0 || group.search == self.search.id
    }

    /// The group that this search is running for a hidden cycle at a place.
    fn group_of(&mut self, cycle: u32, place: Place) -> u32 {
        let key =
            Key { at: cycle, floor: self.search.view as u16, rest: place.rest, view: View::Group };
        let known = self.memo.find(place.index, key).map(|entry| entry.call);
        let is_running = |&it: &u32| self.memo.calls[it].live > 0 && self.is_usable(it);
        known.filter(is_running).unwrap_or_else(|| {
            let group =
                self.memo.add_call(Call { search: self.search.id, ..Call::default() }, None);
            self.memo.insert(place.index, key, group, known.is_some());
            group
        })
    }

    /// Adds an end to a call, and lets those who wait for it go on.
    fn end_call(&mut self, scene: &Scene<'_, '_, '_>, call: u32, here: Configuration) -> usize {
        let Configuration { at, place, stand_ins, .. } = here;
        let end = End { at, place, stand_ins, next: self.memo.calls[call].ends };
        self.memo.calls[call].ends = self.memo.ends.push(end);
        let (mut number, mut steps) = (self.memo.calls[call].waiters, 0);
        while number != 0 {
            let waiter = self.memo.waiters[number];
            self.resume(scene, waiter, call, end);
            (number, steps) = (waiter.next, steps + 1);
        }
        steps
    }

    #[inline]
    fn resume(&mut self, scene: &Scene<'_, '_, '_>, waiter: Waiter, callee: u32, end: End) {
        let (program, call) = (scene.judge.program, waiter.instruction);
        let at = if self.search.view != View::Probe || end.place.place().index < scene.horizon {
            program.after(call, program.goal(end.at))
        } else if self.memo.calls[callee].start + 1 == scene.horizon {
            program.rule_name(call).map_or(end.at, |_| call)
        } else {
            end.at
        };
        let stand_ins = self.memo.join_stand_ins(waiter.stand_ins, end.stand_ins, Order::default());
        self.schedule(Configuration { place: end.place, stand_ins, context: waiter.context, at });
    }

    /// At the head of a loop, goes to the ends that an earlier call found from here on. Without
    /// this, `&(a* "!")` before each `a` would take quadratic time.
    fn skip_loop(&mut self, here: Configuration, extent: &mut Extent) -> Option<usize> {
        let (Context::Call(call), place) = (here.context, here.place.place()) else { return None };
        let Call { floor, group, live, visits, .. } = self.memo.calls[call];
        let key = Key { at: here.at, floor, rest: place.rest, view: self.search.view };
        let known = self.memo.find(place.index, key);
        let is_complete = |entry: &Entry| self.memo.group(entry.call).live == 0;
        let Some(Entry { call: earlier, after_end, .. }) = known.filter(is_complete) else {
            // All later ends of the call come from here only if this is its one configuration.
            if group == call && live == 1 && visits.time != self.search.time {
                self.memo.insert(place.index, key, call, known.is_some());
            }
            return None;
        };
        extent.join(self.memo.group(earlier).extent);
        let (mut number, mut steps) = (self.memo.calls[earlier].ends, 0);
        while number > after_end {
            let End { at, place, stand_ins, next } = self.memo.ends[number];
            let stand_ins = self.memo.join_stand_ins(here.stand_ins, stand_ins, here.place);
            self.schedule(Configuration { place, stand_ins, at, ..here });
            (number, steps) = (next, steps + 1);
        }
        Some(steps)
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
    fn floor(&mut self, scene: &Scene<'_, '_, '_>, context: Context) -> u16 {
        match context {
            Context::Call(call) => self.memo.calls[call].floor,
            Context::Caller { level, .. } => match self.search.level(level, scene.callers).call {
                NOWHERE => 0,
                call => scene.judge.program.floor(call),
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

    #[inline]
    fn schedule(&mut self, configuration: Configuration) {
        self.hold(configuration.context);
        match configuration.context {
            Context::Call(_)
                if configuration.place == self.search.place
                    && configuration.stand_ins == StandIns::NONE =>
            {
                self.search.ready.push(configuration);
            }
            _ => self.search.queue.push(Reverse(configuration)),
        }
    }

    #[inline]
    fn hold(&mut self, context: Context) {
        match context {
            Context::Call(call) => {
                let group = self.memo.calls[call].group;
                self.memo.calls[group].live += 1;
            }
            Context::Caller { candidate, .. } => self.search.hold(candidate),
        }
    }

    /// A configuration is done with. That may complete its call, and so those that wait for it.
    #[inline]
    fn release(&mut self, context: Context, extent: Extent) {
        self.search.extent.join(extent);
        self.release_one(context, extent);
        while let Some(group) = self.completed.pop() {
            let (mut member, extent) = (group, self.memo.calls[group].extent);
            while member != 0 {
                let mut number = self.memo.calls[member].waiters;
                while number != 0 {
                    let Waiter { context, next, .. } = self.memo.waiters[number];
                    if !self.memo.is_in_group(context, group) {
                        self.release_one(context, extent);
                    }
                    number = next;
                }
                member = self.memo.calls[member].next_member;
            }
        }
    }

    #[inline]
    fn release_one(&mut self, context: Context, extent: Extent) {
        match context {
            Context::Caller { candidate, .. } => self.search.release(candidate),
            Context::Call(member) => {
                let number = self.memo.calls[member].group;
                let call = &mut self.memo.calls[number];
                call.extent.join(extent);
                call.live -= 1;
                if call.live == 0 {
                    self.completed.push(number);
                }
            }
        }
    }
}
