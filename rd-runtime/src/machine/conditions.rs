//! The outcomes of Rust conditions.
//!
//! A condition may read state that actions change, and the machine runs no action. So the
//! generated parser logs each outcome, and a later reading of the input replays the log.

use alloc::vec::Vec;

use crate::lexeme::Position;

/// Evaluates the Rust condition with this number, given the next token's text.
pub type Evaluate<'a> = &'a mut dyn FnMut(u32, &str) -> bool;

/// Where a condition was asked about.
#[derive(Clone, Copy)]
pub(crate) struct Question {
    pub position: Position,
    pub condition: u32,
    /// A trial asks ahead of the actions, so it may get another answer than the parse.
    pub in_trial: bool,
}

/// Outcomes in the order of their positions, outside trials and inside them.
#[derive(Default)]
pub(crate) struct Outcomes([Vec<((Position, u32), bool)>; 2]);

impl Outcomes {
    pub fn insert(&mut self, question: Question, holds: bool) {
        let list = &mut self.0[usize::from(question.in_trial)];
        let key = (question.position, question.condition);
        let is_last = list.last().is_none_or(|last| last.0 < key);
        match if is_last { Err(list.len()) } else { list.binary_search_by(|it| it.0.cmp(&key)) } {
            Ok(at) => list[at].1 = holds,
            Err(at) => list.insert(at, (key, holds)),
        }
    }

    pub fn get(&self, question: Question) -> Option<bool> {
        let list = &self.0[usize::from(question.in_trial)];
        let key = (question.position, question.condition);
        list.binary_search_by(|it| it.0.cmp(&key)).ok().map(|at| list[at].1)
    }
}

/// Answers a question, given the next token's text; `None` if the answer cannot be known.
pub(crate) type Answer<'a> = &'a mut dyn FnMut(Question, &str) -> Option<bool>;
