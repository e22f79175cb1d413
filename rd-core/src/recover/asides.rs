//! Gives a tree the trivia and the skipped tokens of a repaired input, in their order.

use core::hint::select_unpredictable;

use super::Skipped;
use crate::lexeme::Lexeme;
use crate::tree::{TokenRole, builder::TreeBuilder};

/// The text that no rule matched and that is not yet logged.
pub(super) struct Asides<'a> {
    pub trivia: &'a [Lexeme],
    pub skipped: &'a [Skipped],
}

impl Asides<'_> {
    /// Logs a matched token with text, and the asides after it.
    #[inline(always)]
    pub fn log_after(&mut self, Lexeme { kind, span }: Lexeme, builder: &mut TreeBuilder) {
        let (mut end, mut has_trivia) = (span.end, false);
        // Most tokens have one piece of trivia or none, and a processor cannot guess which.
        if let [Lexeme { span: next, .. }, ..] = *self.trivia {
            has_trivia = next.start <= end;
            end = select_unpredictable(has_trivia, next.end, end);
            self.trivia = &self.trivia[usize::from(has_trivia)..];
        }
        builder.text(kind, span, has_trivia);
        if self.next_at(end).is_some() {
            self.log_from(end, builder);
        }
    }

    #[inline(always)]
    fn next_at(&self, offset: usize) -> Option<(Lexeme, TokenRole)> {
        match (self.trivia, self.skipped) {
            ([lexeme, ..], _) if lexeme.span.start <= offset => Some((*lexeme, TokenRole::Trivia)),
            (_, [(_, lexeme), ..]) if lexeme.span.start <= offset => {
                Some((*lexeme, TokenRole::Skipped))
            }
            _ => None,
        }
    }

    /// Logs all that stands between `offset` and the next matched text.
    pub fn log_from(&mut self, mut offset: usize, builder: &mut TreeBuilder) {
        while let Some((Lexeme { kind, span }, role)) = self.next_at(offset) {
            match role {
                TokenRole::Trivia => self.trivia = &self.trivia[1..],
                _ => self.skipped = &self.skipped[1..],
            }
            if !span.is_empty() {
                builder.aside(kind, span.start, role);
                offset = span.end;
            }
        }
    }
}
