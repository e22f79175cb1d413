//! What is generated for the tokens of a grammar.

use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::Span;
use crate::lex::{DEFER, LinkedLexicon, Reader};
use crate::lexeme::{Fault, Lexeme, Resume, TRIVIA, TokenSource};

/// In [`Scanner::FIRST`], a byte that begins only trivia.
pub(super) const SKIP: u8 = 254;
/// In [`Scanner::FIRST`], a byte that does not determine what it begins.
pub(super) const OPEN: u8 = 255;

/// A token that may be taken as another.
#[derive(Clone, Copy)]
pub struct StandIn {
    /// The token.
    pub kind: u16,
    /// What it would be were it no keyword.
    pub soft: Option<u16>,
    /// Its first part, the rest, and the length of the rest.
    pub split: Option<(u16, u16, usize)>,
}

/// The `soft` and `split` tokens of a grammar.
pub trait StandIns {
    /// In the order of their kinds.
    const STAND_INS: &'static [StandIn];
}

/// A lexer as code. Its functions return an outcome and an end, or [`DEFER`].
pub trait Scanner: StandIns {
    /// For each byte, the only token that it can begin, if that is determined. A token is determined by
    /// all of its first bytes or by none.
    const FIRST: &'static [u8; 256];

    /// Whether a lone space before a determined token is passed in line, without a search. It must
    /// then be all of its trivia.
    const STEPS_OVER_SPACE: bool;

    /// The tables.
    fn lexicon() -> &'static LinkedLexicon<'static>;

    /// Matches a token, or trivia, that its first byte has determined. There is none for other kinds.
    fn settled(kind: u16, bytes: &[u8], start: usize) -> Option<(u16, usize)>;

    /// Matches what its first byte leaves open.
    fn open(mode: u8, bytes: &[u8], start: usize) -> (u16, usize);
}

/// Matches whatever stands at `start`: the `code` of a generated lexicon.
pub fn scan_any<S: Scanner>(mode: u8, bytes: &[u8], start: usize) -> (u16, usize) {
    scan::<S>(mode, bytes, start)
}

/// The end of the trivia at `start`, if its first byte determines it and generated code finishes it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn skip<S: Scanner>(bytes: &[u8], start: usize) -> usize {
    match bytes.get(start) {
        Some(&byte)
            if S::FIRST[usize::from(byte)] == SKIP
                && let Some((TRIVIA, end)) = S::settled(TRIVIA, bytes, start) =>
        {
            end
        }
        _ => start,
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn scan<S: Scanner>(mode: u8, bytes: &[u8], start: usize) -> (u16, usize) {
    let Some(&byte) = bytes.get(start) else { return DEFER };
    let kind = match S::FIRST[usize::from(byte)] {
        OPEN => return S::open(mode, bytes, start),
        SKIP => TRIVIA,
        token => token.into(),
    };
    S::settled(kind, bytes, start).unwrap_or(DEFER)
}

/// All lexemes of a reader, for the machine.
#[must_use]
pub fn lexemes<'src, S: Scanner + 'src>(reader: Reader<'src>) -> impl TokenSource + 'src {
    Lexemes::<S> { reader, scanner: PhantomData }
}

struct Lexemes<'src, S> {
    reader: Reader<'src>,
    scanner: PhantomData<S>,
}

impl<S: Scanner> TokenSource for Lexemes<'_, S> {
    fn fill(&mut self, lexemes: &mut Vec<Lexeme>) {
        self.reader.fill(S::lexicon(), lexemes);
    }

    fn fill_apart(&mut self, tokens: &mut Vec<Lexeme>, trivia: Option<&mut Vec<Lexeme>>) {
        self.reader.fill_apart(S::lexicon(), (skip::<S>, scan::<S>), tokens, trivia);
    }

    fn fault(&self, lexeme: Lexeme) -> Fault {
        self.reader.fault(S::lexicon(), lexeme)
    }

    fn matches_at(&self, offset: usize) -> Vec<Lexeme> {
        self.reader.matches_at(S::lexicon(), offset)
    }

    fn resume(&mut self, kept: usize, resume: Resume<'_>) {
        self.reader.resume(S::lexicon(), kept, resume);
    }

    fn lex_again(&self, stretch: Span) -> Vec<Lexeme> {
        self.reader.lex_again(S::lexicon(), stretch)
    }
}
