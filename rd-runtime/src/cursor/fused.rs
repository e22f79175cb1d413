//! Lexing fused into the decisions, for a grammar with neither modes nor indentation.
//!
//! Where a first byte settles the token, the parser decides on that byte alone. The rest is read
//! when the token is taken, by code that knows which it is.

use core::marker::PhantomData;

use super::scanner::{OPEN, SKIP};
use super::{AHEAD, Head, Lexing, Scanner, Supply};
use crate::control::Failed;
use crate::lex::{Matcher, SPECIAL};
use crate::lexeme::{END, INVALID, Lexeme, TRIVIA};

/// The supply of a lexer that has no state.
pub struct Fused<S> {
    matcher: Matcher,
    /// The start of the head that `ahead` follows, and how many of its entries are filled.
    looked: (usize, usize),
    /// The kinds and ends of the head and the tokens after it.
    ahead: [(u16, usize); AHEAD + 1],
    scanner: PhantomData<S>,
}

impl<S: Scanner> Lexing<'_> for Fused<S> {
    #[inline]
    fn start(src: &str, start: usize) -> (Self, Head) {
        let (matcher, ahead) = (Matcher::default(), [(END, 0); AHEAD + 1]);
        let mut fused = Self { matcher, looked: (0, 0), ahead, scanner: PhantomData };
        let mut head = Head::default();
        fused.arrive(src, &mut head, start);
        (fused, head)
    }
}

impl<S: Scanner> Supply for Fused<S> {
    type Tokens = S;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, src: &str, head: &mut Head, token: u16) -> Result<(), Failed> {
        let end = match S::settled(token, src.as_bytes(), head.start) {
            None => head.limit,
            Some((INVALID, _)) => self.deferred_end(src, head.start)?,
            Some((_, end)) => end,
        };
        self.arrive(src, head, end);
        Ok(())
    }

    fn kind_at(&mut self, src: &str, head: &Head, depth: usize) -> u16 {
        let mut known = if self.looked.0 == head.start { self.looked.1 } else { 0 };
        if known == 0 {
            (self.ahead[0], known) = ((head.kind, self.end_of(src, head)), 1);
        }
        while known <= depth {
            let next = self.matcher.token(S::lexicon(), src, self.ahead[known - 1].1);
            (self.ahead[known], known) = ((next.kind, next.span.end), known + 1);
        }
        self.looked = (head.start, known);
        self.ahead[depth].0
    }

    fn end_of(&mut self, src: &str, head: &Head) -> usize {
        match first::<S>(src.as_bytes(), head.start) {
            Some(..SKIP) => self.matcher.token(S::lexicon(), src, head.start).span.end,
            _ => head.limit,
        }
    }
}

impl<S: Scanner> Fused<S> {
    /// Ends the last token at `at`, and finds the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn arrive(&mut self, src: &str, head: &mut Head, at: usize) {
        head.taken = at;
        (head.kind, head.start) = match first::<S>(src.as_bytes(), at) {
            Some(token @ ..SKIP) => (token as u16, at),
            _ => self.seek(src, head, at),
        };
    }

    /// The kind and start of the first token from `at` on. With no loop, and no call but at its
    /// very end, this has little to set up.
    #[inline(never)]
    fn seek(&mut self, src: &str, head: &mut Head, mut at: usize) -> (u16, usize) {
        let bytes = src.as_bytes();
        if first::<S>(bytes, at) == Some(SKIP)
            && let Some((TRIVIA, end)) = S::settled(TRIVIA, bytes, at)
        {
            at = end;
        }
        match first::<S>(bytes, at) {
            Some(token @ ..SKIP) => return (token as u16, at),
            Some(SKIP) => {}
            Some(OPEN) => match S::open(0, bytes, at) {
                (token @ ..SPECIAL, end) => {
                    head.limit = end;
                    return (token, at);
                }
                (TRIVIA, end) => at = end,
                _ => {}
            },
            None => {
                head.limit = at;
                return (END, at);
            }
        }
        self.seek_on(src, head, at)
    }

    /// Goes on after a comment, or where generated code has deferred.
    #[inline(never)]
    fn seek_on(&mut self, src: &str, head: &mut Head, at: usize) -> (u16, usize) {
        let Lexeme { kind, span } = self.matcher.token(S::lexicon(), src, at);
        head.limit = span.end;
        (kind, span.start)
    }

    /// The end of a settled token that generated code has deferred, unless it is broken.
    #[cold]
    #[inline(never)]
    fn deferred_end(&mut self, src: &str, start: usize) -> Result<usize, Failed> {
        let Lexeme { kind, span } = self.matcher.token(S::lexicon(), src, start);
        if kind == INVALID { Err(Failed) } else { Ok(span.end) }
    }
}

/// What the byte at an offset settles.
#[inline(always)]
fn first<S: Scanner>(bytes: &[u8], at: usize) -> Option<u8> {
    if at < bytes.len() { Some(S::FIRST[bytes[at] as usize]) } else { None }
}
