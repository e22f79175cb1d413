//! Lexing fused into the decisions, for a grammar with neither modes nor indentation.
//!
//! Where a first byte settles the token, the parser decides on that byte alone. The rest is read
//! when the token is taken, by code that knows which it is.

use core::marker::PhantomData;

use super::scanner::{OPEN, SKIP};
use super::{AHEAD, Head, Lexing, Scanner, Supply};
use crate::control::Failed;
use crate::lex::{DEFER, Matcher, SPECIAL, byte};
use crate::lexeme::{END, INVALID, TRIVIA};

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
            None => head.end,
            Some((INVALID, _)) => match self.finish(src, head.start, DEFER) {
                (INVALID, _) => return Err(Failed),
                (_, end) => end,
            },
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
            let mut next = (TRIVIA, self.ahead[known - 1].1);
            while next.0 == TRIVIA {
                next = self.lexeme(src, next.1);
            }
            (self.ahead[known], known) = (next, known + 1);
        }
        self.looked = (head.start, known);
        self.ahead[depth].0
    }

    fn end_of(&mut self, src: &str, head: &Head) -> usize {
        match S::settled(head.kind, src.as_bytes(), head.start) {
            None => head.end,
            Some((INVALID, _)) => self.finish(src, head.start, DEFER).1,
            Some((_, end)) => end,
        }
    }
}

impl<S: Scanner> Fused<S> {
    /// Ends the last token at `at`, and finds the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn arrive(&mut self, src: &str, head: &mut Head, at: usize) {
        head.taken = at;
        (head.kind, head.start) = match byte(src.as_bytes(), at).map(|it| S::FIRST[it as usize]) {
            Some(token @ ..SKIP) => (token as u16, at),
            _ => self.seek(src, head, at),
        };
    }

    /// The kind and start of the first token from `at` on.
    #[inline(never)]
    fn seek(&mut self, src: &str, head: &mut Head, mut at: usize) -> (u16, usize) {
        let bytes = src.as_bytes();
        loop {
            let Some(first) = byte(bytes, at) else {
                head.end = at;
                return (END, at);
            };
            let mut found = match S::FIRST[first as usize] {
                SKIP => S::settled(TRIVIA, bytes, at).unwrap_or(DEFER),
                OPEN => S::open(0, bytes, at),
                token => return (token as u16, at),
            };
            if found.0 >= SPECIAL && found.0 != TRIVIA {
                found = self.finish(src, at, found);
            }
            if found.0 != TRIVIA {
                head.end = found.1;
                return (found.0, at);
            }
            at = found.1;
        }
    }

    fn lexeme(&mut self, src: &str, start: usize) -> (u16, usize) {
        let matched = self.matcher.lexeme(S::lexicon(), 0, src, start);
        (matched.kind, matched.end)
    }

    #[cold]
    #[inline(never)]
    fn finish(&mut self, src: &str, start: usize, begun: (u16, usize)) -> (u16, usize) {
        let matched = self.matcher.finish(S::lexicon(), 0, src, start, begun);
        (matched.kind, matched.end)
    }
}
