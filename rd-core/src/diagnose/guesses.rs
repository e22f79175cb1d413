//! What a probe has supposed about the tokens that it cannot see.
//!
//! Two decisions may look at the same token, and one may rely on what the other will do, as after a
//! `nonassoc` operator. So a probe follows only the arms that agree with its earlier ones.
//!
//! ```text
//! first peek     "<" => A, _ => B      the probe follows B, so the token is not "<"
//! second peek    "<" => C, _ => D      at the same token, only D is left to follow
//! ```

use alloc::vec::Vec;
use core::iter::successors;

use crate::machine::{Address, Instruction, Program, Thread};

/// The last guess of a fork, if it has made any.
pub(super) type Latest = Option<usize>;

/// The supposition that the token with the number `token` sends the decision at `peek` to `arm`.
#[derive(Clone, Copy)]
struct Guess {
    token: usize,
    peek: Address,
    arm: Address,
    before: Latest,
}

/// The guesses of all forks, each pointing at the one before it.
#[derive(Default)]
pub(super) struct Guesses(Vec<Guess>);

impl Guesses {
    /// Calls `fork` with each arm that a thread, stopped at a peek, can still take.
    pub fn branch(
        &mut self,
        program: &Program<'_>,
        thread: Thread,
        before: Latest,
        fork: &mut dyn FnMut(Address, Latest),
    ) {
        let Instruction::Peek { depth } = program.instruction(thread.at) else { return };
        let (token, peek, first_new) = (thread.place.index + depth, thread.at, self.0.len());
        for arm in program.arms(peek) {
            let guess = Guess { token, peek, arm, before };
            if self.0[first_new..].iter().all(|made| made.arm != arm)
                && self.can_hold(program, guess)
            {
                fork(arm, Some(self.0.len()));
                self.0.push(guess);
            }
        }
    }

    /// Whether some kind of token bears out this guess and the earlier ones about its token.
    fn can_hold(&self, program: &Program<'_>, guess: Guess) -> bool {
        let all = successors(Some(guess), |later| Some(self.0[later.before?]));
        let about_it = all.filter(|earlier| earlier.token == guess.token);
        let bears_out =
            |kind| about_it.clone().all(|made| program.arm(made.peek, kind) == made.arm);
        about_it.clone().count() == 1 || program.tokens().any(bears_out)
    }
}
