//! How a generated parser has the engine read ahead for it.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::ahead::{Callers, Engine, Judge, NEVER, Scene, TooComplex, Verdict};
use super::conditions::{Evaluate, Outcomes, Question};
use super::{Address, Place, Program, Tokens};
use crate::control::Task;
use crate::lexeme::{Cut, END, Lexeme, Position, TokenSource};

/// Starts a lexer at the top of the input.
pub type Lex<'a, 's> = &'a dyn Fn() -> Box<dyn TokenSource + 's>;

/// Where a generated parser stands, and what it reads.
pub struct Standpoint<'a, 's> {
    /// The grammar's tables.
    pub program: &'a Program<'a>,
    /// The place of its next token.
    pub whereabouts: Whereabouts<'a, 's>,
    /// The text, unless the tokens are `extern`.
    pub src: Option<&'a str>,
    /// Evaluates a Rust condition.
    pub evaluate: Evaluate<'a>,
}

/// How a scout finds the parser's next token.
pub enum Whereabouts<'a, 's> {
    /// The parser keeps no tokens, so the scout starts a lexer of its own.
    Apart(Position, Lex<'a, 's>),
    /// They read the same ones.
    Shared(&'a mut Queue<'s>),
}

/// The tokens of a parser, and its place among them.
pub struct Queue<'s> {
    pub(crate) tokens: Tokens<'s>,
    pub(crate) place: Place,
}

/// Reads ahead for one parse. It allocates nothing until it is used.
pub struct Scout<'s> {
    tokens: Tokens<'s>,
    /// The first token that the parser may yet ask about.
    next: usize,
    engine: Engine,
    /// The calls that the parser has open on the way to a prediction, innermost last.
    callers: Vec<Address>,
    entry: usize,
    /// The outcomes of the Rust conditions so far.
    pub outcomes: Outcomes,
    /// How much input the automata of predictions have read.
    pub reread: usize,
    prefix: bool,
    cut: Option<Cut>,
}

impl<'s> Scout<'s> {
    /// For a parse that has not begun.
    #[inline]
    #[must_use]
    pub fn new(Task { entry, limits, is_prefix, .. }: Task) -> Self {
        let (tokens, callers, outcomes) = Default::default();
        let engine = Engine::new(limits.read_ahead);
        Self {
            tokens,
            next: 0,
            engine,
            callers,
            entry,
            outcomes,
            reread: 0,
            prefix: is_prefix,
            cut: None,
        }
    }

    /// For a parse of the tokens of a repaired input.
    #[must_use]
    pub fn over(task: Task, lexemes: &[Lexeme]) -> Self {
        let mut scout = Self::new(task);
        lexemes.iter().for_each(|&lexeme| scout.tokens.push(lexeme));
        scout
    }

    /// Ends the input at `cut`, or else at its own end. Guards still see all the tokens of `whole`.
    pub fn cut(&mut self, cut: Option<Cut>, whole: Box<dyn TokenSource + 's>) {
        (self.cut, self.prefix, self.tokens) = (cut, cut.is_some(), Tokens::new(whole));
    }

    /// The parser makes the call at this address, under which a prediction may be needed.
    #[inline]
    pub fn enter(&mut self, call: u32) {
        self.callers.push(call);
    }

    /// That call has returned `value`, which is passed on.
    #[inline]
    pub fn leave<T>(value: T, scout: &mut Self) -> T {
        scout.callers.pop();
        value
    }

    /// Arm 0 if the guard with this number holds, or else 1.
    pub fn test(
        &mut self,
        guard: u32,
        here: Standpoint<'_, 's>,
    ) -> Result<Option<usize>, TooComplex> {
        self.search(here, &|engine, scene, place| engine.test(scene, guard, place))
    }

    /// The arm of the fork at this address to take, unless the input fits none.
    pub fn predict(
        &mut self,
        fork: u32,
        here: Standpoint<'_, 's>,
    ) -> Result<Option<usize>, TooComplex> {
        self.search(here, &|engine, scene, place| engine.choose(scene, fork, place))
    }

    /// Whether `end_of_input` holds before a token of this kind. A guard sees past the cut of a prefix.
    #[inline]
    #[must_use]
    pub fn is_at_end(&self, next: u16) -> bool {
        next == END && self.cut.is_none()
    }

    /// Logs the outcome of a Rust condition, and passes it on.
    pub fn note(&mut self, condition: u32, position: Position, holds: bool) -> bool {
        self.outcomes.insert(Question { position, condition, is_ahead: false }, holds, position);
        holds
    }

    fn search(
        &mut self,
        here: Standpoint<'_, 's>,
        ask: Ask<'_>,
    ) -> Result<Option<usize>, TooComplex> {
        let Standpoint { program, whereabouts, src, evaluate } = here;
        let (tokens, place, position) = match whereabouts {
            Whereabouts::Shared(Queue { tokens, place }) => (tokens, *place, None),
            Whereabouts::Apart(position, lex) => {
                if self.tokens.source.is_none() && self.tokens.list.is_empty() {
                    self.tokens = Tokens::new(lex());
                }
                let place = self.tokens.seek(program, &mut self.next, position);
                (&mut self.tokens, place, Some(position))
            }
        };
        let answer = &mut |question: Question, text: &str| {
            let holds = evaluate(question.condition, text);
            // A parser that shares its tokens builds a tree. With no action, no outcome can change.
            if let Some(position) = position {
                self.outcomes.insert(question, holds, position);
            }
            Some(holds)
        };
        let judge = &mut Judge { program, src, prefix: self.prefix, cut: self.cut, answer };
        // The entry's own call is number 1.
        let outward = &|number: u32| match number {
            0 => None,
            1 => Some((program.entry(self.entry), 0)),
            _ => Some((self.callers[number as usize - 2], number - 1)),
        };
        let callers = Callers { innermost: self.callers.len() as u32 + 1, outward };
        let scene = &mut Scene { judge, tokens, callers, horizon: NEVER, last_as: None };
        Ok(ask(&mut self.engine, scene, place)?.arm)
    }
}

type Ask<'a> =
    &'a dyn Fn(&mut Engine, &mut Scene<'_, '_, '_>, Place) -> Result<Verdict, TooComplex>;
