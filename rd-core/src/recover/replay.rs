//! Goes through a derivation and the skipped tokens, in the order of the input.

use super::Skipped;
use crate::diagnose::Reparse;
use crate::lexeme::{END, Lexeme};
use crate::machine::{Event, Place, Program, Tokens};

/// A part of the repaired input, or a step of its derivation.
pub(super) enum Piece {
    /// A `soft` or `split` token may be taken as another kind than it was lexed as.
    Token {
        lexeme: Lexeme,
        lexed_as: u16,
    },
    Missing(u16),
    Skipped(Lexeme),
    Reduce(u32),
}

/// The pieces before some token.
pub(super) struct Replay<'a> {
    program: &'a Program<'a>,
    tokens: &'a Tokens<'a>,
    /// The events that are left.
    pub events: &'a [Event],
    place: Place,
    end: usize,
    skipped: &'a [Skipped],
    supposed: &'a [usize],
}

impl<'a> Replay<'a> {
    /// Of the tokens from `start` up to `end`, where the events that the trail has begin at `start`.
    pub fn new(reparse: &'a Reparse<'_>, skipped: &'a [Skipped], start: usize, end: usize) -> Self {
        let (program, tokens) = (reparse.machine.program, &reparse.machine.tokens);
        Self {
            program,
            tokens,
            events: reparse.trail.events.as_deref().unwrap_or_default(),
            place: Place::before(start),
            end,
            skipped: &skipped[skipped.partition_point(|(next, _)| *next < start)..],
            supposed: &tokens.supposed[tokens.supposed.partition_point(|&index| index < start)..],
        }
    }

    /// The next tokens, as far as they are whole and no repair stands among them.
    pub fn unrepaired(&self) -> &'a [Lexeme] {
        let repairs = self
            .supposed
            .first()
            .copied()
            .into_iter()
            .chain(self.skipped.first().map(|(next, _)| *next));
        let end = repairs.fold(self.end.min(self.tokens.end()), usize::min);
        let end = if self.place.rest == END { end.max(self.place.index) } else { self.place.index };
        &self.tokens.list[self.place.index - self.tokens.base..end - self.tokens.base]
    }

    /// Passes so many `events`, which have matched so many of the [`unrepaired`](Self::unrepaired) `tokens`.
    pub fn pass(&mut self, events: usize, tokens: usize) {
        self.events = &self.events[events..];
        self.place.index += tokens;
    }

    fn take(&mut self, kind: u16) -> Piece {
        let (index, whole) =
            (self.place.index, self.tokens.list[self.place.index - self.tokens.base]);
        let taken = self.place.take(self.program, whole, kind);
        if self.supposed.first() != Some(&index) {
            return taken.map_or(Piece::Missing(kind), |lexeme| Piece::Token {
                lexeme,
                lexed_as: whole.kind,
            });
        }
        self.supposed =
            &self.supposed[self.supposed.partition_point(|&other| other < self.place.index)..];
        Piece::Missing(kind)
    }
}

impl Iterator for Replay<'_> {
    type Item = Piece;

    #[inline]
    fn next(&mut self) -> Option<Piece> {
        let (event, later) = self.events.split_first().unzip();
        let piece = match (event.copied(), self.skipped) {
            (Some(Event::Reduce(production)), _) => Piece::Reduce(production.get()),
            _ if self.place.index >= self.end => return None,
            (_, [(next, lexeme), later @ ..]) if *next <= self.place.index || event.is_none() => {
                self.skipped = later;
                return Some(Piece::Skipped(*lexeme));
            }
            (Some(Event::Match(kind)), _) => self.take(kind),
            (Some(Event::Missing(kind)), _) => Piece::Missing(kind),
            (None, _) => return None,
        };
        self.events = later?;
        Some(piece)
    }
}
