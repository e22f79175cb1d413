//! Tokens as the table-driven machine reads them.

use alloc::string::String;
use alloc::vec::Vec;

pub use rd_common::MAX_LOOKAHEAD;

use crate::machine::Progress;
use crate::{ErrorKind, Span};

/// The kind of the end of the input.
pub const END: u16 = 0;
/// The kind of text that is no token.
pub const INVALID: u16 = u16::MAX;
/// The kind of skipped text, a byte-order mark included.
pub const TRIVIA: u16 = u16::MAX - 1;

/// A piece of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// A token of the grammar, or [`END`], [`INVALID`] or [`TRIVIA`].
    pub kind: u16,
    /// Where it stands.
    pub span: Span,
}

impl Lexeme {
    /// The end of an input that stops before this lexeme.
    pub(crate) fn end_before(self) -> Self {
        Self { kind: END, span: Span { end: self.span.start, ..self.span } }
    }

    /// The end of an input that stops after this lexeme.
    pub(crate) fn end_after(self) -> Self {
        Self { kind: END, span: Span { start: self.span.end, ..self.span } }
    }
}

/// The place of a token, on which a generated parser and the machine agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// Where the token starts. After a `split`, this is inside a lexeme.
    pub offset: usize,
    /// How many earlier tokens start there too, as a `DEDENT` does.
    pub earlier: u32,
}

/// Where `.prefix` ends its input: before the first token with which no sentence continues.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    /// How many whole tokens come before it.
    pub tokens: usize,
    /// How many bytes do.
    pub offset: usize,
    /// The token after those, and how many of its parts come before the cut, if it is `split`.
    pub split: Option<(Lexeme, u8)>,
}

impl Cut {
    /// The parts that come before it. `split` gives a token's first part, its rest, and the length of that.
    pub(crate) fn parts(
        self,
        split: impl Fn(u16) -> Option<(u16, u16, usize)>,
    ) -> impl Iterator<Item = Lexeme> {
        let mut left = self.split;
        core::iter::from_fn(move || {
            let (Lexeme { kind, span }, count) = left?;
            let ((first, rest, length), count) = (split(kind)?, count.checked_sub(1)?);
            let border = span.end.saturating_sub(length).max(span.start);
            left = Some((Lexeme { kind: rest, span: Span { start: border, ..span } }, count));
            Some(Lexeme { kind: first, span: Span { end: border, ..span } })
        })
    }
}

/// Why some text is no token.
#[derive(Clone, Debug)]
pub struct Fault {
    /// The kind of its error.
    pub kind: ErrorKind,
    /// The cause, such as `unfinished string`.
    pub message: String,
    /// What the error points at.
    pub span: Span,
    /// Whether more input could make it a token.
    pub incomplete: bool,
}

/// Drops the lexemes from an offset on, and says where the repaired parse then stands.
pub type Resume<'a> = &'a mut dyn FnMut(usize) -> Progress;

/// A lexer, from the start of its input.
pub trait TokenSource {
    /// Appends the next lexemes: at least one, and a bounded number.
    ///
    /// Those of a built-in lexer cover the input without gap or overlap, and go on after an
    /// [`INVALID`] one. The last is an empty [`END`], after which this is not called again.
    fn fill(&mut self, lexemes: &mut Vec<Lexeme>);

    /// The same, with the trivia in a list of its own if it is wanted. It may append no token.
    fn fill_apart(&mut self, tokens: &mut Vec<Lexeme>, mut trivia: Option<&mut Vec<Lexeme>>) {
        let first = tokens.len();
        self.fill(tokens);
        let mut kept = first;
        for at in first..tokens.len() {
            let lexeme = tokens[at];
            if lexeme.kind != TRIVIA {
                tokens[kept] = lexeme;
                kept += 1;
            } else if let Some(trivia) = &mut trivia {
                trivia.push(lexeme);
            }
        }
        tokens.truncate(kept);
    }

    /// Explains an [`INVALID`] lexeme that [`fill`](Self::fill) gave.
    fn fault(&self, lexeme: Lexeme) -> Fault;

    /// The longest match of each token at an offset, whether or not it would win.
    fn matches_at(&self, _offset: usize) -> Vec<Lexeme> {
        Vec::new()
    }

    /// Takes note that a syntax error has been repaired, if tokens depend on the parse. Those that
    /// start after the offset `kept` may be taken back: `resume` is told from which offset on.
    fn resume(&mut self, _kept: usize, _resume: Resume<'_>) {}

    /// The lexemes of a stretch, were one to begin at its start, up to any text that is no token.
    /// There are none if that depends on the text before.
    fn lex_again(&self, _stretch: Span) -> Vec<Lexeme> {
        Vec::new()
    }
}

/// Where the text starts, after any byte-order mark.
#[inline]
pub(crate) fn text_start(src: &str) -> usize {
    if let [0xEF, 0xBB, 0xBF, ..] = src.as_bytes() { 3 } else { 0 }
}
