//! Tests guards.
//!
//! A trial remembers how each function ended from its start and from the head of each loop, so
//! all trials together take linear time. Trials within trials use the heap, not recursion.

use alloc::vec::Vec;
use core::mem;

use super::conditions::{Answer, Question};
use super::memo::{Extent, Found, Memo};
use super::{Address, Branch, Instruction, Place, Program, Test, Tokens};
use crate::lexeme::END;

/// What decides guards, beside the tokens.
pub(crate) struct Judge<'a> {
    pub program: &'a Program<'a>,
    pub src: Option<&'a str>,
    /// Whether the entry may end before the input does.
    pub prefix: bool,
    pub answer: Answer<'a>,
}

pub(crate) struct Verdict {
    pub holds: bool,
    pub extent: Extent,
}

impl Judge<'_> {
    pub fn test(
        &mut self,
        guard: u32,
        place: Place,
        tokens: &mut Tokens<'_>,
        memo: &mut Memo,
    ) -> Verdict {
        let (calls, marks, extent) = (Vec::new(), Vec::new(), Extent::default());
        let mut trial = Trial { judge: self, tokens, memo, calls, marks, place, extent };
        let branch = Branch { guard, ..Branch::default() };
        let mut task = Task::Test(Testing { branch, test: 0, place });
        loop {
            task = match task {
                Task::Test(testing) => trial.test(testing),
                Task::Decide(_, holds) if trial.calls.is_empty() => {
                    return Verdict { holds, extent: trial.extent };
                }
                Task::Decide(branch, holds) => {
                    Task::Run(if holds { branch.then } else { branch.otherwise })
                }
                Task::Recall(at) => trial.recall(at),
                Task::Run(at) => trial.step(at),
                Task::Finish(found) => trial.finish(found),
            };
        }
    }
}

/// One test of a guard, and where the guard stands.
#[derive(Clone, Copy)]
struct Testing {
    branch: Branch,
    test: u32,
    place: Place,
}

enum Task {
    Test(Testing),
    Decide(Branch, bool),
    /// Runs from an instruction, unless the memo knows how that ends.
    Recall(Address),
    Run(Address),
    /// Ends the innermost call.
    Finish(Found),
}

enum Caller {
    Call(Address),
    /// A test, and the extent of what came before it.
    Test(Testing, Extent),
}

struct Call {
    caller: Caller,
    floor: u16,
    /// How many marks belong to the calls around it.
    marks: usize,
}

struct Trial<'t, 'a, 's> {
    judge: &'t mut Judge<'a>,
    tokens: &'t mut Tokens<'s>,
    memo: &'t mut Memo,
    calls: Vec<Call>,
    /// The entries that wait for their function to end, each with the extent before it.
    marks: Vec<(usize, Extent)>,
    place: Place,
    /// The extent since the last mark.
    extent: Extent,
}

impl Trial<'_, '_, '_> {
    fn test(&mut self, testing: Testing) -> Task {
        self.place = testing.place;
        match self.judge.program.test(testing.branch.guard, testing.test) {
            None => Task::Decide(testing.branch, true),
            Some(Test::Rust(condition)) => {
                let holds = self.ask(condition);
                self.tested(testing, holds)
            }
            Some(Test::Matches(start) | Test::Fails(start) | Test::Attempt { start, .. }) => {
                let caller = Caller::Test(testing, mem::take(&mut self.extent));
                self.calls.push(Call { caller, floor: 0, marks: self.marks.len() });
                Task::Recall(start)
            }
        }
    }

    fn tested(&mut self, testing: Testing, holds: bool) -> Task {
        self.place = testing.place;
        match holds {
            true => Task::Test(Testing { test: testing.test + 1, ..testing }),
            false => Task::Decide(testing.branch, false),
        }
    }

    fn ask(&mut self, condition: u32) -> bool {
        let (program, place) = (self.judge.program, self.place);
        self.peek(0);
        let span = place.remainder(program, self.tokens.get(place.index)).span;
        let text = self.judge.src.and_then(|src| src.get(span.range())).unwrap_or_default();
        let position = self.tokens.position(program, place);
        let question = Question { position, condition, in_trial: !self.calls.is_empty() };
        let is_real =
            place.index < self.tokens.end() && !self.tokens.supposed.contains(&place.index);
        let answer = if is_real { (self.judge.answer)(question, text) } else { None };
        if answer.is_none() {
            self.extent.seen = usize::MAX;
        }
        answer.unwrap_or(true)
    }

    fn peek(&mut self, depth: usize) -> u16 {
        let Place { index, rest } = self.place;
        self.extent.seen = self.extent.seen.max(index + depth);
        if depth == 0 && rest != END { rest } else { self.tokens.get(index + depth).kind }
    }

    fn floor(&self) -> u16 {
        self.calls.last().map_or(0, |call| call.floor)
    }

    fn recall(&mut self, at: Address) -> Task {
        match self.memo.find((at, self.floor(), self.place), self.tokens.base) {
            Ok(entry) => {
                self.extent.join(entry.extent);
                Task::Finish(entry.found)
            }
            Err(entry) => {
                self.marks.push((entry, mem::take(&mut self.extent)));
                Task::Run(at)
            }
        }
    }

    fn step(&mut self, at: Address) -> Task {
        let program = self.judge.program;
        match program.instruction(at) {
            Instruction::Peek { depth } => Task::Run(program.arm(at, self.peek(depth))),
            Instruction::Match { token, next } => {
                self.peek(0);
                match self.place.take(program, self.tokens.get(self.place.index), token) {
                    Some(_) => Task::Run(next),
                    None => self.fail(),
                }
            }
            Instruction::Call { start, .. } => {
                let (caller, floor) = (Caller::Call(at), program.floor(at));
                self.calls.push(Call { caller, floor, marks: self.marks.len() });
                Task::Recall(start)
            }
            Instruction::Reduce { next, repeats: true, .. } => Task::Recall(next),
            Instruction::Reduce { next, .. } | Instruction::Check { next } => Task::Run(next),
            Instruction::Return { goal } => Task::Finish(Some((goal, self.place))),
            Instruction::Climb { level, then, otherwise } => {
                Task::Run(if level >= self.floor() { then } else { otherwise })
            }
            Instruction::Guard(branch) => {
                Task::Test(Testing { branch, test: 0, place: self.place })
            }
            Instruction::Accept | Instruction::Fail => self.fail(),
        }
    }

    fn fail(&mut self) -> Task {
        self.extent.stuck = self.extent.stuck.max(self.place.index);
        Task::Finish(None)
    }

    fn finish(&mut self, found: Found) -> Task {
        let call = self.calls.pop().expect("a trial runs inside a call");
        while self.marks.len() > call.marks
            && let Some((entry, before)) = self.marks.pop()
        {
            let entry = &mut self.memo.entries[entry];
            (entry.found, entry.extent) = (found, self.extent);
            self.extent.join(before);
        }
        if let Some((_, place)) = found {
            self.place = place;
        }
        match (call.caller, found) {
            (Caller::Call(at), Some((goal, _))) => Task::Run(self.judge.program.after(at, goal)),
            (Caller::Call(_), None) => Task::Finish(None),
            (Caller::Test(testing, before), _) => {
                let holds = self.holds(testing, found.is_some());
                self.extent.join(before);
                self.tested(testing, holds)
            }
        }
    }

    /// Whether a test holds, now that its rule has or has not `matched`.
    fn holds(&mut self, testing: Testing, matched: bool) -> bool {
        let program = self.judge.program;
        let test = program.test(testing.branch.guard, testing.test);
        let Some(Test::Attempt { follow, .. }) = test else {
            self.extent.stuck = 0;
            return matched != matches!(test, Some(Test::Fails(_)));
        };
        if !matched || self.judge.prefix && program.cell(follow, END) != 0 {
            return matched;
        }
        let follows = program.cell(follow, self.peek(0)) != 0;
        if !follows {
            self.fail();
        }
        follows
    }
}
