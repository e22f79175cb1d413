//! The lexer as parsers see it.

use alloc::vec::Vec;

use super::context::{Context, LinkedLexicon};
use super::lexicon::SPECIAL;
use super::matcher::Matcher;
use super::shorter;
use super::tokenizer::{Tokenizer, lexeme};
use crate::Span;
use crate::control::Task;
use crate::lexeme::{END, Fault, INVALID, Lexeme, Resume, TRIVIA};
use crate::machine::{Guide, Program};

/// About how many lexemes one `fill` appends. The value was picked: a batch makes the call cheap,
/// and still fits the first cache.
const BATCH: usize = 256;

/// Where trivia goes.
enum Trivia<'a> {
    Among,
    Apart(Option<&'a mut Vec<Lexeme>>),
}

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
    pub fn fill(&mut self, lexicon: &LinkedLexicon<'_>, lexemes: &mut Vec<Lexeme>) {
        let full = lexemes.len() + BATCH;
        // Nothing is left waiting, so that a batch ends where lexing can be resumed.
        while lexemes.len() < full || self.tokenizer.waiting_count > 0 {
            if self.add_next(lexicon, lexemes, Trivia::Among) == END {
                break;
            }
        }
    }

    /// As [`TokenSource::fill_apart`](crate::lexeme::TokenSource::fill_apart). `scan` is the `code` of
    /// the lexicon, and `skip` is the end of the trivia at an offset, if that is plain to see.
    #[inline]
    pub(crate) fn fill_apart(
        &mut self,
        lexicon: &LinkedLexicon<'_>,
        (skip, scan): (impl Fn(&[u8], usize) -> usize, impl Fn(u8, &[u8], usize) -> (u16, usize)),
        tokens: &mut Vec<Lexeme>,
        mut trivia: Option<&mut Vec<Lexeme>>,
    ) {
        let (is_plain, bytes) = (
            lexicon.offside.is_none() && lexicon.contextual.is_none(),
            self.tokenizer.src.as_bytes(),
        );
        // With `line_end`, trivia takes the long way where it may hold one.
        let ends_line = |kind: u16| {
            lexicon.line_end.is_some_and(|(_, after)| after.get(usize::from(kind)) == Some(&1))
        };
        let mut left = BATCH;
        while left > 0 || self.tokenizer.waiting_count > 0 {
            if is_plain && self.tokenizer.waiting_count == 0 {
                let (mode, mut at) =
                    (self.tokenizer.modes[self.tokenizer.depth], self.tokenizer.at);
                let mut may_end_line = lexicon.line_end.is_some() && self.context.may_end_line;
                while left > 1 {
                    let start = skip(bytes, at);
                    if may_end_line && bytes[at..start].contains(&b'\n') {
                        break;
                    }
                    if let (Some(trivia), true) = (&mut trivia, start > at) {
                        trivia.push(lexeme(TRIVIA, at, start));
                    }
                    at = start;
                    let (kind @ (..SPECIAL | TRIVIA), end) = scan(mode, bytes, start) else {
                        break;
                    };
                    if kind != TRIVIA {
                        tokens.push(lexeme(kind, start, end));
                        may_end_line = ends_line(kind);
                    } else if may_end_line && bytes[start..end].contains(&b'\n') {
                        break;
                    } else if let Some(trivia) = &mut trivia {
                        trivia.push(lexeme(kind, start, end));
                    }
                    (at, left) = (end, left - 1);
                }
                (self.tokenizer.at, self.context.may_end_line) = (at, may_end_line);
            }
            if self.add_next(lexicon, tokens, Trivia::Apart(trivia.as_deref_mut())) == END {
                break;
            }
            left = left.saturating_sub(1);
        }
    }

    /// Appends the next lexeme to its list, and gives its kind.
    #[inline(never)]
    fn add_next(
        &mut self,
        lexicon: &LinkedLexicon<'_>,
        tokens: &mut Vec<Lexeme>,
        trivia: Trivia<'_>,
    ) -> u16 {
        let next = self.next(lexicon);
        let list = match trivia {
            Trivia::Apart(list) if next.kind == TRIVIA => list,
            _ => Some(tokens),
        };
        list.into_iter().for_each(|list| list.push(next));
        next.kind
    }

    /// The next lexeme. The end repeats.
    #[inline]
    pub(crate) fn next(&mut self, lexicon: &LinkedLexicon<'_>) -> Lexeme {
        match lexicon.in_context {
            Some(next) => next(&mut self.context, &mut self.tokenizer, lexicon),
            None => self.tokenizer.next_with(lexicon, None),
        }
    }

    /// Explains an invalid lexeme that this reader gave.
    #[must_use]
    pub fn fault(&self, lexicon: &LinkedLexicon<'_>, invalid: Lexeme) -> Fault {
        self.tokenizer.fault(lexicon, invalid)
    }

    /// As [`TokenSource::matches_at`](crate::lexeme::TokenSource::matches_at), in any mode.
    #[must_use]
    pub fn matches_at(&self, lexicon: &LinkedLexicon<'_>, start: usize) -> Vec<Lexeme> {
        shorter::matches_at(lexicon, self.source(), start)
    }

    /// As [`TokenSource::resume`](crate::lexeme::TokenSource::resume).
    pub fn resume(&mut self, lexicon: &LinkedLexicon<'_>, kept: usize, resume: Resume<'_>) {
        if let Some((_, resume_context)) = lexicon.contextual {
            resume_context(&mut self.context, &mut self.tokenizer, lexicon, kept, resume);
        }
    }

    /// The lexemes of a stretch, as a `TokenSource` gives them.
    #[must_use]
    pub fn lex_again(
        &self,
        lexicon: &LinkedLexicon<'_>,
        Span { mut start, end }: Span,
    ) -> Vec<Lexeme> {
        let (mut matcher, mut lexemes) = (Matcher::default(), Vec::new());
        let is_plain =
            lexicon.modes.len() == 1 && lexicon.offside.is_none() && lexicon.in_context.is_none();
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
