//! Makes the tokens of an `extern` lexer cover their text, as a tree needs.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::Span;
use crate::lexeme::{END, Fault, Lexeme, TRIVIA, TokenSource};

/// The tokens of a source, with trivia for the text between them.
pub(crate) struct Gaps<'a> {
    source: Box<dyn TokenSource + 'a>,
    src: &'a str,
    /// The end of the last lexeme.
    offset: usize,
}

impl<'a> Gaps<'a> {
    pub fn new(source: Box<dyn TokenSource + 'a>, src: &'a str) -> Self {
        Self { source, src, offset: 0 }
    }

    /// Nothing makes the user's lexer keep its spans within the text, or between characters.
    fn boundary(&self, offset: usize) -> usize {
        (offset..self.src.len()).find(|&at| self.src.is_char_boundary(at)).unwrap_or(self.src.len())
    }
}

impl TokenSource for Gaps<'_> {
    fn fill(&mut self, lexemes: &mut Vec<Lexeme>) {
        let mut tokens = Vec::new();
        self.source.fill(&mut tokens);
        for Lexeme { kind, span } in tokens {
            let span = Span { start: self.boundary(span.start), end: self.boundary(span.end) };
            let gap_end = if kind == END { self.src.len() } else { span.start };
            if self.offset < gap_end {
                lexemes
                    .push(Lexeme { kind: TRIVIA, span: Span { start: self.offset, end: gap_end } });
            }
            lexemes.push(Lexeme { kind, span });
            self.offset = span.end;
        }
    }

    fn fault(&self, lexeme: Lexeme) -> Fault {
        Fault { span: lexeme.span, ..self.source.fault(lexeme) }
    }
}
