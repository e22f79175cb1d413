//! The lexer as parsers see it.

use alloc::vec::Vec;

use super::context::Context;
use super::lexicon::Lexicon;
use super::matcher::Matcher;
use super::shorter;
use super::tokenizer::{Tokenizer, lexeme};
use crate::Span;
use crate::control::Task;
use crate::lexeme::{END, Fault, INVALID, Lexeme, Resume};
use crate::machine::{Guide, Program};

/// About how many lexemes one `fill` appends.
const BATCH: usize = 256;

/// A lexer, from the start of its input. Each call must be given the same lexicon.
pub struct Reader<'src> {
    tokenizer: Tokenizer<'src>,
    context: Context<'src>,
}

impl<'src> Reader<'src> {
    /// Starts at the top of `src`.
    #[must_use]
    pub fn new(src: &'src str) -> Self {
        Self { tokenizer: Tokenizer::new(src), context: Context::default() }
    }

    /// The same, for a grammar with `#[contextual]` tokens. Any other reader takes one wherever it
    /// may follow the token before.
    #[must_use]
    pub fn guided(src: &'src str, program: &'src Program<'src>, task: Task) -> Self {
        let context = Context::guided(Guide::new(program, src, task));
        Self { tokenizer: Tokenizer::new(src), context }
    }

    /// The whole text.
    pub(crate) fn source(&self) -> &'src str {
        self.tokenizer.src
    }

    /// Appends the next lexemes, as a `TokenSource` does.
    pub fn fill(&mut self, lexicon: &Lexicon<'_>, lexemes: &mut Vec<Lexeme>) {
        let full = lexemes.len() + BATCH;
        // Nothing is left waiting, so that a batch ends where lexing can be resumed.
        while lexemes.len() < full || self.tokenizer.waiting_count > 0 {
            if lexicon.offside.is_none()
                && !lexicon.has_context()
                && self.tokenizer.waiting_count == 0
            {
                self.tokenizer.fill_plainly(lexicon, lexemes, full);
            }
            let next = self.next(lexicon);
            lexemes.push(next);
            if next.kind == END {
                break;
            }
        }
    }

    /// The next lexeme. The end repeats.
    #[inline]
    pub(crate) fn next(&mut self, lexicon: &Lexicon<'_>) -> Lexeme {
        if lexicon.has_context() {
            self.context.next(&mut self.tokenizer, lexicon)
        } else {
            self.tokenizer.next_with(lexicon, None)
        }
    }

    /// Explains an invalid lexeme that this reader gave.
    #[must_use]
    pub fn fault(&self, lexicon: &Lexicon<'_>, invalid: Lexeme) -> Fault {
        self.tokenizer.fault(lexicon, invalid)
    }

    /// As [`TokenSource::matches_at`](crate::lexeme::TokenSource::matches_at), in any mode.
    #[must_use]
    pub fn matches_at(&self, lexicon: &Lexicon<'_>, start: usize) -> Vec<Lexeme> {
        shorter::matches_at(lexicon, self.source(), start)
    }

    /// As [`TokenSource::resume`](crate::lexeme::TokenSource::resume).
    pub fn resume(&mut self, lexicon: &Lexicon<'_>, kept: usize, resume: Resume<'_>) {
        self.context.resume(&mut self.tokenizer, lexicon, kept, resume);
    }

    /// The lexemes of a stretch, as a `TokenSource` gives them.
    #[must_use]
    pub fn lex_again(&self, lexicon: &Lexicon<'_>, Span { mut start, end }: Span) -> Vec<Lexeme> {
        let (mut matcher, mut lexemes) = (Matcher::default(), Vec::new());
        let is_plain =
            lexicon.modes.len() == 1 && lexicon.offside.is_none() && !lexicon.has_context();
        while is_plain && start < end {
            let matched = matcher.lexeme(lexicon, 0, self.tokenizer.src, start);
            if matches!(matched.kind, INVALID | END) {
                break;
            }
            lexemes.push(lexeme(matched.kind, start, matched.end));
            start = matched.end;
        }
        lexemes
    }
}
