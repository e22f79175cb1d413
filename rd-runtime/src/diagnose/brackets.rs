//! Brackets: the literals that hold one of `([{` or of `)]}`, such as `(`, `${` and `.)`.

use alloc::vec::Vec;

use super::Choice;
use crate::lexeme::{END, Lexeme};
use crate::machine::{Program, Tokens};

/// How far ahead a closer is looked for.
const MAX_DISTANCE: usize = 512;

/// An opener or closer, and which of the three shapes it has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    Open(usize),
    Close(usize),
}

pub(crate) struct Brackets {
    /// Which tokens are brackets.
    kinds: Vec<Option<Bracket>>,
    /// The openers that are not closed among the tokens that were passed.
    open: Vec<Lexeme>,
    /// The first token that was not passed.
    passed: usize,
}

impl Brackets {
    pub fn new(program: &Program<'_>) -> Self {
        let classify = |literal: &str| {
            let mut found = literal.chars().filter_map(|it| {
                "([{".find(it).map(Bracket::Open).or(")]}".find(it).map(Bracket::Close))
            });
            let first = found.next()?;
            found.all(|it| it == first).then_some(first)
        };
        let last = program.tokens().max().unwrap_or(END);
        let kinds = (0..=last).map(|kind| program.literal(kind).and_then(classify)).collect();
        Self { kinds, open: Vec::new(), passed: 0 }
    }

    /// Takes note of the tokens before `end`, which no later error may stand among. They can then
    /// be released, and are not read again for each error.
    pub fn pass(&mut self, tokens: &Tokens<'_>, end: usize) {
        let start = self.passed;
        self.passed = end.max(start);
        for &lexeme in &tokens.list[start - tokens.base..self.passed - tokens.base] {
            match self.of(lexeme.kind) {
                Some(Bracket::Open(_)) => self.open.push(lexeme),
                Some(Bracket::Close(_)) => drop(self.open.pop()),
                None => {}
            }
        }
    }

    fn of(&self, kind: u16) -> Option<Bracket> {
        *self.kinds.get(usize::from(kind))?
    }

    /// The token after this one or, if it opens a bracket that is closed nearby, after that.
    pub fn skip(&self, tokens: &mut Tokens<'_>, index: usize) -> usize {
        if let Some(Bracket::Open(shape)) = self.of(tokens.get(index).kind)
            && let Some(last) = self.closer(tokens, index + 1)
            && self.of(tokens.get(last).kind) == Some(Bracket::Close(shape))
        {
            return last + 1;
        }
        index + 1
    }

    /// The innermost open bracket, if the error at `index` may be that it is never closed.
    pub(super) fn unclosed(
        &self,
        tokens: &mut Tokens<'_>,
        index: usize,
        choices: &[Choice<'_>],
    ) -> Option<Lexeme> {
        let last = self.closer(tokens, index)?;
        let expects = |bracket| choices.iter().any(|it| self.of(it.kind) == Some(bracket));
        if last != index && !(0..3).map(Bracket::Close).any(expects) {
            return None;
        }
        let (opener, shape) =
            self.opener(&tokens.list[self.passed.min(index) - tokens.base..index - tokens.base])?;
        let closer = Bracket::Close(shape);
        let is_closed = self.of(tokens.get(last).kind) == Some(closer);
        (!is_closed && (last == index || expects(closer))).then_some(opener)
    }

    /// The first closer from `start` on that closes nothing after `start`, or else the end.
    fn closer(&self, tokens: &mut Tokens<'_>, start: usize) -> Option<usize> {
        let mut depth = 0usize;
        for index in start..start + MAX_DISTANCE {
            let kind = tokens.get(index).kind;
            match self.of(kind) {
                Some(Bracket::Open(_)) => depth += 1,
                Some(Bracket::Close(_)) if depth > 0 => depth -= 1,
                None if kind != END => {}
                _ => return Some(index),
            }
        }
        None
    }

    /// The last opener that none of these tokens closes, and its shape.
    fn opener(&self, tokens: &[Lexeme]) -> Option<(Lexeme, usize)> {
        let mut depth = 0usize;
        for &lexeme in self.open.iter().chain(tokens).rev() {
            match self.of(lexeme.kind) {
                Some(Bracket::Close(_)) => depth += 1,
                Some(Bracket::Open(_)) if depth > 0 => depth -= 1,
                // One that recovery supposed is not there to point at.
                Some(Bracket::Open(shape)) => {
                    return (!lexeme.span.is_empty()).then_some((lexeme, shape));
                }
                None => {}
            }
        }
        None
    }
}
