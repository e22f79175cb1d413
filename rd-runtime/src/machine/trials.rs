//! The guards of a generated parser.

use alloc::boxed::Box;

use super::conditions::{Evaluate, Outcomes, Question};
use super::{Judge, Memo, Program, Tokens};
use crate::lexeme::{Lexeme, Position, TokenSource};

/// Starts a lexer at the top of the input.
pub type Lex<'a, 's> = &'a dyn Fn() -> Box<dyn TokenSource + 's>;

/// What one parse has learnt about its guards. It allocates nothing until one is tested.
#[derive(Default)]
pub struct Trials<'s> {
    tokens: Tokens<'s>,
    memo: Memo,
    pub(crate) outcomes: Outcomes,
    pub(crate) prefix: bool,
}

impl<'s> Trials<'s> {
    /// For a parse of the whole input, or of a `prefix`.
    #[inline]
    #[must_use]
    pub fn new(prefix: bool) -> Self {
        Self { prefix, ..Self::default() }
    }

    /// For a parse of the tokens of a repaired input.
    #[must_use]
    pub fn over(lexemes: &[Lexeme]) -> Self {
        let mut trials = Self::default();
        lexemes.iter().for_each(|&lexeme| trials.tokens.push(lexeme));
        trials
    }

    /// Tests a guard at a position.
    pub fn holds(
        &mut self,
        program: &Program<'_>,
        guard: u32,
        position: Position,
        src: Option<&str>,
        lex: Lex<'_, 's>,
        evaluate: Evaluate<'_>,
    ) -> bool {
        if self.tokens.list.is_empty() {
            self.tokens = Tokens::new(lex());
        }
        let answer = &mut |question: Question, text: &str| {
            let holds = evaluate(question.condition, text);
            self.outcomes.insert(question, holds);
            Some(holds)
        };
        let place = self.tokens.place(program, position);
        let mut judge = Judge { program, src, prefix: self.prefix, answer };
        judge.test(guard, place, &mut self.tokens, &mut self.memo).holds
    }

    /// Logs the outcome of a Rust condition, and passes it on.
    pub fn note(&mut self, condition: u32, position: Position, holds: bool) -> bool {
        self.outcomes.insert(Question { position, condition, in_trial: false }, holds);
        holds
    }
}
