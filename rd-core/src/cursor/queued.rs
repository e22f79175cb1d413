//! Lexing a token ahead, for a grammar whose tokens depend on more than their own text.

use core::marker::PhantomData;

use super::{AHEAD, FromReader, Head, Lexing, Scanner, Supply, parts};
use crate::control::Failed;
use crate::lex::Reader;
use crate::lexeme::{Cut, Lexeme, TRIVIA, text_start};

/// The supply of a lexer whose tokens depend on those before.
pub struct Queued<'src, S> {
    reader: Reader<'src>,
    /// The tokens after the head that a decision has looked at.
    ahead: [Lexeme; AHEAD],
    count: usize,
    /// How many more tokens the reader may give.
    tokens_left: usize,
    /// What stands in the place of the last of those.
    part: Option<Lexeme>,
    scanner: PhantomData<S>,
}

impl<'src, S: Scanner> Lexing<'src> for Queued<'src, S> {
    fn start(src: &'src str, _: usize) -> (Self, Head) {
        Self::reading(Reader::new(src))
    }
}

impl<'src, S: Scanner> FromReader<'src> for Queued<'src, S> {
    fn reading(mut reader: Reader<'src>) -> (Self, Head) {
        let start = text_start(reader.source());
        let first = next_token::<S>(&mut reader);
        let (ahead, tokens_left) = ([first; AHEAD], usize::MAX);
        let queued =
            Self { reader, ahead, count: 0, tokens_left, part: None, scanner: PhantomData };
        (queued, Head::first(first, start))
    }
}

impl<S: Scanner> Supply for Queued<'_, S> {
    type Tokens = S;

    fn advance(&mut self, _: &str, head: &mut Head, _: u16) -> Result<(), Failed> {
        if self.count == 0 {
            head.replace(self.next());
        } else {
            head.replace(self.ahead[0]);
            self.ahead.copy_within(1.., 0);
            self.count -= 1;
        }
        Ok(())
    }

    fn kind_at(&mut self, _: &str, _: &Head, depth: usize) -> u16 {
        while self.count < depth {
            self.ahead[self.count] = self.next();
            self.count += 1;
        }
        self.ahead[depth - 1].kind
    }

    /// The text stays whole, since its end would close the open blocks of `#[indent]`.
    fn cut<'src>(&mut self, src: &'src str, _: &mut Head, cut: Cut) -> &'src str {
        self.part = parts::<S>(cut).next();
        self.tokens_left = (cut.tokens + usize::from(self.part.is_some())).saturating_sub(1);
        src
    }
}

impl<S: Scanner> Queued<'_, S> {
    fn next(&mut self) -> Lexeme {
        let next = next_token::<S>(&mut self.reader);
        let Some(left) = self.tokens_left.checked_sub(1) else {
            return self.part.map_or(next.end_before(), Lexeme::end_after);
        };
        self.tokens_left = left;
        self.part.filter(|_| left == 0).unwrap_or(next)
    }
}

fn next_token<S: Scanner>(reader: &mut Reader<'_>) -> Lexeme {
    loop {
        let next = reader.next(S::lexicon());
        if next.kind != TRIVIA {
            return next;
        }
    }
}
