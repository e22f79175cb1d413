//! Lexing fused into the decisions, for a grammar with neither modes nor indentation.
//!
//! Where a first byte determines the token, the parser decides on that byte alone. The rest is read
//! when the token is taken, by code that knows which it is.

use core::marker::PhantomData;

use super::scanner::{OPEN, SKIP, skip};
use super::{AHEAD, Head, Input, Lexing, Scanner, Supply};
use crate::Span;
use crate::control::{Control, Failed, Stop};
use crate::lex::{Matcher, SPECIAL};
use crate::lexeme::{Cut, END, INVALID, Lexeme, TRIVIA, text_start};
use crate::machine::{Program, may_reread};

/// The supply of a lexer that has no state.
pub struct Fused<S> {
    matcher: Matcher,
    ahead: Option<Ahead>,
    /// Whether it makes [`TRIVIA`] the next token, where it would pass more than one piece of that or ask the matcher.
    stops_in_trivia: bool,
    scanner: PhantomData<S>,
}

/// The tokens that a decision has looked at.
struct Ahead {
    /// The start of the head that they follow.
    start: usize,
    /// The kinds and ends of that head and the tokens after it.
    tokens: [(u16, usize); AHEAD + 1],
    /// How many of them are filled in.
    known: usize,
}

impl<S: Scanner> Lexing<'_> for Fused<S> {
    #[inline]
    fn start(src: &str, start: usize) -> (Self, Head) {
        let token = match first::<S>(src.as_bytes(), start) {
            Some(kind @ ..SKIP) => Lexeme { kind: kind.into(), span: Span { start, end: start } },
            _ => Self::first_token(src, start),
        };
        (Self::new(), Head::first(token, start))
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
        self.ahead.take_if(|ahead| ahead.start != head.start);
        let Ahead { tokens, known, .. } = match &mut self.ahead {
            Some(ahead) => ahead,
            None => {
                let tokens = [(head.kind as u16, self.end_of(src, head)); AHEAD + 1];
                self.ahead.insert(Ahead { start: head.start, tokens, known: 1 })
            }
        };
        while *known <= depth {
            let next = self.matcher.token(S::lexicon(), src, tokens[*known - 1].1);
            (tokens[*known], *known) = ((next.kind, next.span.end), *known + 1);
        }
        tokens[depth].0
    }

    fn cut<'src>(&mut self, src: &'src str, _: &mut Head, cut: Cut) -> &'src str {
        &src[..cut.offset]
    }

    fn end_of(&mut self, src: &str, head: &Head) -> usize {
        match first::<S>(src.as_bytes(), head.start) {
            Some(..SKIP) => self.matcher.token(S::lexicon(), src, head.start).span.end,
            _ => head.limit,
        }
    }
}

impl<S: Scanner> Fused<S> {
    #[inline]
    fn new() -> Self {
        Self {
            matcher: Matcher::default(),
            ahead: None,
            stops_in_trivia: false,
            scanner: PhantomData,
        }
    }

    /// This has a supply of its own. If it borrowed the parser's, that would be built aside and
    /// then copied, at a cost that shows in a short parse.
    #[inline(never)]
    fn first_token(src: &str, at: usize) -> Lexeme {
        let mut head = Head::default();
        let (kind, start) = Self::new().seek(src, &mut head, at);
        Lexeme { kind, span: Span { start, end: head.limit } }
    }

    /// Ends the last token at `at`, and finds the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn arrive(&mut self, src: &str, head: &mut Head, at: usize) {
        head.taken = at;
        let bytes = src.as_bytes();
        (head.kind, head.start) = match first::<S>(bytes, at) {
            Some(token @ ..SKIP) => (token as u32, at),
            Some(_)
                if S::STEPS_OVER_SPACE
                    && bytes[at] == b' '
                    && let Some(token @ ..SKIP) = first::<S>(bytes, at + 1) =>
            {
                (token as u32, at + 1)
            }
            _ => {
                let (kind, start) = self.seek(src, head, at);
                (kind as u32, start)
            }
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
        if self.stops_in_trivia {
            return (TRIVIA, at);
        }
        let Lexeme { kind, span } = self.matcher.token(S::lexicon(), src, at);
        head.limit = span.end;
        (kind, span.start)
    }

    /// The end of a determined token that generated code has deferred, unless it is broken.
    #[cold]
    #[inline(never)]
    fn deferred_end(&mut self, src: &str, start: usize) -> Result<usize, Failed> {
        let Lexeme { kind, span } = self.matcher.token(S::lexicon(), src, start);
        if kind == INVALID { Err(Failed) } else { Ok(span.end) }
    }
}

impl<'src, S: Scanner> Input<'src, Fused<S>> {
    /// Starts at the top of `src`. Whenever the next token is [`TRIVIA`], [`pass_trivia`](Self::pass_trivia) must be called.
    pub(super) fn stopping_in_trivia(src: &'src str) -> Self {
        let (mut supply, mut head) =
            (Fused { stops_in_trivia: true, ..Fused::new() }, Head::default());
        supply.arrive(src, &mut head, text_start(src));
        Self { src, head, supply }
    }

    /// Goes on to the next token, and tells where each piece of the trivia before it starts.
    pub(super) fn pass_trivia(&mut self, mut found: impl FnMut(usize)) {
        let Head { taken, start, .. } = self.head;
        // `seek` has passed white space, a comment, both or neither.
        if taken < start {
            found(taken);
            let second = skip::<S>(self.src.as_bytes(), taken);
            if taken < second && second < start {
                found(second);
            }
        }
        if self.peek() == TRIVIA {
            let Lexeme { kind, span } =
                self.supply.matcher.token_after(S::lexicon(), self.src, start, found);
            (self.head.kind, self.head.start, self.head.limit) =
                (kind.into(), span.start, span.end);
        }
    }

    /// Passes the characters that the scan at this offset takes, or fails.
    #[inline]
    pub fn scan(
        &mut self,
        program: &Program<'_>,
        automaton: u32,
        control: &mut Control,
    ) -> Result<(), Failed> {
        let (verdict, end) =
            program.run_on_text(automaton, self.src, self.head.start, control.levels_left);
        self.supply.arrive(self.src, &mut self.head, end);
        if verdict.is_none() {
            control.stop = Some(Stop::TooDeep);
        }
        if let Some(1..) = verdict { Ok(()) } else { Err(Failed) }
    }

    /// The arm that the automaton at this offset picks, if it can tell. It adds to the bytes `reread`.
    #[inline]
    pub fn predict(
        &self,
        program: &Program<'_>,
        automaton: u32,
        reread: &mut usize,
    ) -> Option<usize> {
        may_reread(*reread, self.src.len()).then_some(())?;
        let (verdict, end) = program.run_on_text(automaton, self.src, self.head.start, usize::MAX);
        *reread += end - self.head.start;
        verdict?.checked_sub(1)
    }

    /// Passes the bytes that `run` marks. Each must be a token of its own, with no trivia between.
    #[inline]
    pub fn skip_run(&mut self, run: &[u8; 256]) {
        let rest = &self.src.as_bytes()[self.head.start..];
        let length = rest.iter().take_while(|&&byte| run[usize::from(byte)] != 0).count();
        if length > 0 {
            let end = self.head.start + length;
            self.supply.arrive(self.src, &mut self.head, end);
        }
    }
}

/// What the byte at an offset determines.
#[inline(always)]
fn first<S: Scanner>(bytes: &[u8], at: usize) -> Option<u8> {
    if at < bytes.len() { Some(S::FIRST[bytes[at] as usize]) } else { None }
}
