//! Logs the tree of a repaired input.

use alloc::vec::Vec;

use super::{Piece, Recovery};
use crate::Span;
use crate::lexeme::Lexeme;
use crate::tree::{TokenRole, builder::TreeBuilder, layout::Layout};

/// The text that no rule matched and that is not yet logged.
struct Asides<'a> {
    trivia: &'a [Lexeme],
    skipped: &'a [(usize, Lexeme)],
}

impl Asides<'_> {
    /// Logs all that stands between `offset` and the next matched text.
    #[inline(always)]
    fn log_from(&mut self, mut offset: usize, builder: &mut TreeBuilder) {
        loop {
            let (lexeme, role) = match (self.trivia, self.skipped) {
                ([lexeme, rest @ ..], _) if lexeme.span.start <= offset => {
                    self.trivia = rest;
                    (lexeme, TokenRole::Trivia)
                }
                (_, [(_, lexeme), rest @ ..]) if lexeme.span.start <= offset => {
                    self.skipped = rest;
                    (lexeme, TokenRole::Skipped)
                }
                _ => return,
            };
            if !lexeme.span.is_empty() {
                builder.aside(lexeme.kind, lexeme.span.start, role);
                offset = lexeme.span.end;
            }
        }
    }
}

impl Recovery<'_> {
    /// Needs a run that kept its events and trivia.
    pub fn log_tree(&self, layout: &Layout<'_>, builder: &mut TreeBuilder) {
        let trivia = self.reparse.machine.tokens.trivia.as_deref().unwrap_or_default();
        // Few events log more than one entry, and many log none.
        builder
            .expect_entries(self.reparse.trail.event_count() + trivia.len() + self.skipped.len());
        let mut asides = Asides { trivia, skipped: &self.skipped };
        asides.log_from(0, builder);
        // Where each symbol on the value stack starts.
        let mut starts = Vec::new();
        self.replay(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |piece| {
                let position = builder.position();
                match piece {
                    Piece::Token { lexeme, .. } => {
                        starts.push(position);
                        builder.token(lexeme, TokenRole::Matched);
                        if !lexeme.span.is_empty() {
                            asides.log_from(lexeme.span.end, builder);
                        }
                    }
                    Piece::Missing(kind) => {
                        starts.push(position);
                        builder.token(Lexeme { kind, span: Span::default() }, TokenRole::Missing);
                    }
                    Piece::Reduce(production) => {
                        let first = starts.len() - layout.shapes[production as usize].1 as usize;
                        builder.reduce(layout, production as usize, &starts[first..]);
                        if first == starts.len() {
                            starts.push(position);
                        }
                        starts.truncate(first + 1);
                    }
                    Piece::Skipped(_) => {}
                }
            },
        );
    }
}
