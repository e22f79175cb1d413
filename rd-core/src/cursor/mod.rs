//! The tokens of an input, as a generated parser takes them.
//!
//! [`Input`] is what rules call. Its [`Supply`] is chosen by what the grammar uses, so that a
//! grammar pays for nothing else.

mod batched;
mod fused;
mod listed;
mod logged;
mod queued;
mod scanner;
mod text;

pub use batched::Batched;
pub use fused::Fused;
pub use listed::{External, List, Repairable};
pub use logged::Logged;
pub use queued::Queued;
pub use scanner::{Scanner, StandIn, StandIns, lexemes, scan_any};

use text::text_between;

use crate::Span;
use crate::control::Failed;
use crate::lex::Reader;
use crate::lexeme::{Cut, END, Lexeme, MAX_LOOKAHEAD, Position, text_start};

/// The most tokens that a decision looks at after the next.
const AHEAD: usize = MAX_LOOKAHEAD - 1;

/// The next token, and the end of the last.
#[derive(Default)]
pub struct Head {
    /// A kind has 16 bits, but a processor reads a wider word back sooner after writing it.
    kind: u32,
    start: usize,
    /// Its end. That is stale if its first byte has determined its kind, and the rest is not yet read.
    limit: usize,
    /// How many earlier tokens start where this one does.
    earlier: u32,
    /// The end of the last token taken that has any text.
    taken: usize,
}

impl Head {
    /// Passes the next token, and puts this one in its place.
    #[inline]
    fn replace(&mut self, Lexeme { kind, span }: Lexeme) {
        if self.limit > self.start {
            self.taken = self.limit;
        }
        self.earlier = if span.start == self.start { self.earlier + 1 } else { 0 };
        (self.kind, self.start, self.limit) = (kind.into(), span.start, span.end);
    }

    #[inline]
    fn first(Lexeme { kind, span }: Lexeme, taken: usize) -> Self {
        Self { kind: kind.into(), start: span.start, limit: span.end, earlier: 0, taken }
    }
}

/// Where the tokens after the head come from.
pub trait Supply {
    /// The grammar's `soft` and `split` tokens.
    type Tokens: StandIns;

    /// Passes the head, which is `token`. For one whose end is known, [`END`] will do.
    fn advance(&mut self, src: &str, head: &mut Head, token: u16) -> Result<(), Failed>;

    /// The kind of the token that is `depth` after the head, from 1 to 3.
    fn kind_at(&mut self, src: &str, head: &Head, depth: usize) -> u16;

    /// Ends the input early, before any token is taken. Returns the text that is left. A supply that lexes
    /// can end in one part of a `split` token; for more, it needs a [`Repairable`] around it.
    fn cut<'src>(&mut self, src: &'src str, head: &mut Head, cut: Cut) -> &'src str;

    /// The end of the head.
    #[inline]
    fn end_of(&mut self, _src: &str, head: &Head) -> usize {
        head.limit
    }
}

/// The parts of a `split` token that come before a cut.
fn parts<T: StandIns>(cut: Cut) -> impl Iterator<Item = Lexeme> {
    cut.parts(|kind| T::STAND_INS.iter().find(|stand_in| stand_in.kind == kind)?.split)
}

/// A supply that lexes a text.
pub trait Lexing<'src>: Supply + Sized {
    /// Starts at `start`, which is the top of `src`.
    fn start(src: &'src str, start: usize) -> (Self, Head);
}

/// A supply that takes its tokens from a [`Reader`].
pub trait FromReader<'src>: Supply + Sized {
    /// Starts with a reader that has given nothing yet.
    fn reading(reader: Reader<'src>) -> (Self, Head);
}

/// A place in the tokens of an input.
pub struct Input<'src, S> {
    src: &'src str,
    head: Head,
    supply: S,
}

impl<'src, S: Lexing<'src>> Input<'src, S> {
    /// Starts at the top of `src`.
    #[inline]
    #[must_use]
    pub fn new(src: &'src str) -> Self {
        let (supply, head) = S::start(src, text_start(src));
        Self { src, head, supply }
    }
}

impl<'src, S: FromReader<'src>> Input<'src, S> {
    /// Starts with a reader that has given nothing yet.
    #[must_use]
    pub fn reading(reader: Reader<'src>) -> Self {
        let src = reader.source();
        let (supply, head) = S::reading(reader);
        Self { src, head, supply }
    }
}

impl<'src, S: Supply> Input<'src, S> {
    /// The kind of the next token. If it is broken, that may show only on taking it.
    #[inline(always)]
    pub fn peek(&self) -> u16 {
        self.head.kind as u16
    }

    /// The kind of the token that is `depth` after the next, from 1 to 3.
    pub fn peek_at(&mut self, depth: usize) -> u16 {
        self.supply.kind_at(self.src, &self.head, depth)
    }

    /// The text of the next token.
    pub fn peek_text(&mut self) -> &'src str {
        let end = self.supply.end_of(self.src, &self.head);
        self.text(Span { start: self.head.start, end })
    }

    /// Passes `token`, or fails.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect(&mut self, token: u16) -> Result<(), Failed> {
        if self.peek() == token {
            self.supply.advance(self.src, &mut self.head, token)
        } else if const { S::Tokens::STAND_INS.is_empty() } {
            Err(Failed)
        } else {
            self.expect_stand_in(token)
        }
    }

    /// Passes `token` and returns its text, or fails.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, token: u16) -> Result<&'src str, Failed> {
        let start = self.head.start;
        self.expect(token)?;
        Ok(text_between(self.src, start, self.head.taken))
    }

    /// The start of the next token.
    #[inline(always)]
    pub fn start(&self) -> usize {
        self.head.start
    }

    /// The end of the last token taken.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.head.taken
    }

    /// Whether trivia stands before the next token.
    #[inline]
    pub fn is_after_space(&self) -> bool {
        self.head.taken < self.head.start
    }

    /// Whether that trivia holds a line end.
    #[inline]
    pub fn is_after_line_break(&self) -> bool {
        self.src
            .as_bytes()
            .get(self.head.taken..self.head.start)
            .is_some_and(|gap| gap.contains(&b'\n'))
    }

    /// From `start` to the end of the last token taken; empty if none was taken since.
    #[inline]
    pub fn span_from(&self, start: usize) -> Span {
        Span { start, end: self.head.taken.max(start) }
    }

    /// The whole text; none for `extern` tokens.
    #[inline]
    pub fn source(&self) -> &'src str {
        self.src
    }

    /// The text of a span; none for `extern` tokens.
    #[inline]
    pub fn text(&self, span: Span) -> &'src str {
        text_between(self.src, span.start, span.end)
    }

    /// The place of the next token.
    #[inline]
    pub fn position(&self) -> Position {
        Position { offset: self.head.start, earlier: self.head.earlier }
    }

    /// Ends the input early, before any token is taken. Returns the whole text.
    pub fn cut(&mut self, cut: Cut) -> &'src str {
        let left = self.supply.cut(self.src, &mut self.head, cut);
        match parts::<S::Tokens>(cut).next() {
            _ if cut.tokens > 0 => {}
            Some(part) => self.head = Head::first(part, self.head.taken),
            None => self.head.kind = END.into(),
        }
        core::mem::replace(&mut self.src, left)
    }

    /// Takes back the `whole` text once a parse up to a [`cut`](Self::cut) is over. The parse fails
    /// if it has stopped short of the cut.
    pub fn uncut(&mut self, whole: &'src str) -> Result<(), Failed> {
        self.src = whole;
        if self.peek() == END { Ok(()) } else { Err(Failed) }
    }

    fn expect_stand_in(&mut self, token: u16) -> Result<(), Failed> {
        let (head, all) = (&mut self.head, S::Tokens::STAND_INS);
        let found = all
            .binary_search_by_key(&head.kind, |stand_in| stand_in.kind.into())
            .map_err(|_| Failed)?;
        match all[found] {
            StandIn { soft: Some(name), .. } if name == token => {
                self.supply.advance(self.src, head, END)
            }
            StandIn { split: Some((first, rest, rest_length)), .. } if first == token => {
                let cut = head.limit.saturating_sub(rest_length).max(head.start);
                (head.kind, head.start, head.taken, head.earlier) = (rest.into(), cut, cut, 0);
                Ok(())
            }
            _ => Err(Failed),
        }
    }
}
