//! Lexing a token ahead, for a grammar with modes or indentation.

use core::marker::PhantomData;

use super::{AHEAD, Head, Lexing, Scanner, Supply};
use crate::control::Failed;
use crate::lex::Reader;
use crate::lexeme::{Lexeme, TRIVIA};

/// The supply of a lexer whose tokens depend on those before.
pub struct Queued<'src, S> {
    reader: Reader<'src>,
    /// The tokens after the head that a decision has looked at.
    ahead: [Lexeme; AHEAD],
    count: usize,
    scanner: PhantomData<S>,
}

impl<'src, S: Scanner> Lexing<'src> for Queued<'src, S> {
    fn start(src: &'src str, start: usize) -> (Self, Head) {
        let mut reader = Reader::new(src);
        let first = next_token::<S>(&mut reader);
        let queued = Self { reader, ahead: [first; AHEAD], count: 0, scanner: PhantomData };
        (queued, Head::first(first, start))
    }
}

impl<S: Scanner> Supply for Queued<'_, S> {
    type Tokens = S;

    fn advance(&mut self, _: &str, head: &mut Head, _: u16) -> Result<(), Failed> {
        if self.count == 0 {
            head.replace(next_token::<S>(&mut self.reader));
        } else {
            head.replace(self.ahead[0]);
            self.ahead.copy_within(1.., 0);
            self.count -= 1;
        }
        Ok(())
    }

    fn kind_at(&mut self, _: &str, _: &Head, depth: usize) -> u16 {
        while self.count < depth {
            self.ahead[self.count] = next_token::<S>(&mut self.reader);
            self.count += 1;
        }
        self.ahead[depth - 1].kind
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
