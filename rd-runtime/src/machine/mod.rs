//! The table-driven parser. It runs no action and keeps its stack on the heap.
//!
//! A generated parser only finds that it has failed. This one follows the same plan, and can be
//! stopped, copied and sent over other tokens, as errors, recovery and completion need.

mod conditions;
mod guards;
mod memo;
mod program;
mod run;
mod stack;
mod tokens;
mod trials;

use crate::lexeme::Lexeme;
pub use conditions::Evaluate;
pub(crate) use conditions::{Answer, Outcomes, Question};
pub(crate) use guards::Judge;
pub(crate) use memo::Memo;
pub use program::Program;
pub(crate) use program::{Address, Branch, Instruction, Symbol, Test};
pub(crate) use run::{Halt, Observer, close, run};
pub(crate) use stack::{Frame, Stack, Thread};
pub(crate) use tokens::{Place, Tokens};
pub use trials::{Lex, Trials};

/// All that the threads over one input share.
pub(crate) struct Machine<'a> {
    pub program: &'a Program<'a>,
    pub tokens: Tokens<'a>,
    pub stack: Stack,
    pub judge: Judge<'a>,
    pub memo: Memo,
    pub nesting: usize,
}

/// Why [`Machine::advance`] came back.
#[derive(Clone, Copy)]
pub(crate) enum Outcome {
    Accepted,
    Failed,
    TooDeep,
    /// The thread needs the token at the limit.
    Paused,
    /// An attempt of `#[backtrack]` failed at the token `stuck`. The thread is set to go on
    /// without it; `then` is where it would go on with it.
    Declined {
        stuck: usize,
        then: Address,
    },
}

impl Machine<'_> {
    /// A thread at the start of an entry.
    pub fn start(&self, entry: usize) -> Thread {
        Thread { at: self.program.entry(entry), frame: 0, place: Place::before(0) }
    }

    /// The token, or the rest of one, that follows a place.
    pub fn next(&mut self, place: Place) -> Lexeme {
        place.remainder(self.program, self.tokens.get(place.index))
    }

    /// Runs a thread over the tokens before `limit`, reading them and testing guards.
    pub fn advance<O: Observer>(
        &mut self,
        thread: &mut Thread,
        limit: usize,
        observer: &mut O,
    ) -> Outcome {
        loop {
            let Tokens { base, ref list, .. } = self.tokens;
            let at_hand = (&list[..list.len().min(limit - base)], base);
            match run(self.program, at_hand, &mut self.stack, self.nesting, thread, observer) {
                Halt::Accepted => return Outcome::Accepted,
                Halt::Failed => return Outcome::Failed,
                Halt::TooDeep => return Outcome::TooDeep,
                Halt::Starved if self.tokens.end() < limit && self.tokens.fill() => {}
                Halt::Starved => return Outcome::Paused,
                Halt::Guard(Branch { guard, then, otherwise }) => {
                    let verdict =
                        self.judge.test(guard, thread.place, &mut self.tokens, &mut self.memo);
                    thread.at = if verdict.holds { then } else { otherwise };
                    if !verdict.holds && verdict.extent.stuck > thread.place.index {
                        return Outcome::Declined { stuck: verdict.extent.stuck, then };
                    }
                }
            }
        }
    }

    /// Says whether the input is a sentence. Unless guards need them, it keeps few tokens.
    pub fn stream<O: Observer>(&mut self, entry: usize, observer: &mut O) -> bool {
        let mut thread = self.start(entry);
        loop {
            match self.advance(&mut thread, self.tokens.end(), observer) {
                Outcome::Accepted => return true,
                Outcome::Failed | Outcome::TooDeep => return false,
                Outcome::Declined { .. } => {}
                Outcome::Paused => {
                    if !self.program.has_guards() {
                        self.tokens.release(thread.place.index);
                    }
                    self.tokens.fill();
                }
            }
        }
    }
}
