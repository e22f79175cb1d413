//! Logs the tree of a repaired input, a stretch at a time.

use alloc::vec::Vec;

use super::asides::Asides;
use super::replay::{Piece, Replay};
use super::{Skipped, beginning};
use crate::Span;
use crate::diagnose::{Point, Reparse, Trail};
use crate::lexeme::Lexeme;
use crate::machine::{Event, Tokens};
use crate::tree::{builder::TreeBuilder, layout::Layout};

/// A settled stretch that ends in so many tokens with no text is left until the next.
const MAX_WITHOUT_TEXT: usize = 64;

/// Turns a derivation into a tree, as far as it is settled.
pub(crate) struct TreeLog<'a> {
    pub builder: TreeBuilder,
    layout: Layout<'a>,
    /// The first token that is not logged.
    start: usize,
    /// The end of the text whose entries are kept from a generated parser.
    offset: usize,
    /// While the builder is as a generated parser has left it: the number of events before `start`.
    inherited: Option<usize>,
    /// The positions of each symbol on the value stack.
    symbols: Vec<Span>,
    /// How many of the reparse's trivia, and of the skipped tokens, are logged.
    trivia: usize,
    skipped: usize,
}

impl<'a> TreeLog<'a> {
    /// The builder may hold what a generated parser had logged when it failed.
    pub fn new(builder: TreeBuilder, layout: Layout<'a>) -> Self {
        Self {
            builder,
            layout,
            start: 0,
            offset: 0,
            inherited: Some(0),
            symbols: Vec::new(),
            trivia: 0,
            skipped: 0,
        }
    }

    /// Logs what is `settled`, or nearly all of it, or else all. It has the reparse forget those tokens and
    /// their trivia, and their events once the log is its own. So few of them leave the processor's caches.
    pub fn consume(&mut self, reparse: &mut Reparse<'_>, skipped: &[Skipped], settled: Point) {
        if let Some(mut events) = self.inherited {
            let change = reparse.trail.first_change.filter(|&change| change <= settled);
            let point = change.unwrap_or(settled);
            if self.inherit_up_to(point.tokens, &mut reparse.machine.tokens) {
                (events, self.inherited) = (point.events, Some(point.events));
                if change.is_none() {
                    return;
                }
            }
            self.take_over(&mut reparse.trail, events);
        }
        // The asides after a token are logged with it, so the text after them must be settled too.
        // It is looked for only nearby, since all `extern` tokens may lack text.
        let tokens = &mut reparse.machine.tokens;
        let end = match settled {
            Point::END => Some(usize::MAX),
            _ => (self.start..settled.tokens)
                .rev()
                .take(MAX_WITHOUT_TEXT)
                .find(|&index| !tokens.get(index).span.is_empty()),
        };
        if let Some(end) = end.filter(|&end| end > self.start) {
            self.log_up_to(end, reparse, skipped);
        }
    }

    /// Passes the tokens before `end`, if the generated parser has logged them.
    fn inherit_up_to(&mut self, end: usize, tokens: &mut Tokens<'_>) -> bool {
        let last = tokens.list.get(..end - tokens.base).and_then(<[_]>::last).map(|last| last.span);
        let Some(last) = last.filter(|last| !last.is_empty() && last.end <= self.builder.offset())
        else {
            return end == self.start;
        };
        (self.start, self.offset) = (end, last.end);
        let trivia = tokens.trivia.as_deref().unwrap_or_default();
        self.trivia = trivia.partition_point(|piece| piece.span.start < last.end);
        tokens.release_with_trivia(end, &mut self.trivia);
        true
    }

    /// Goes on from the generated parser's log, as it was after the last match among so many events.
    fn take_over(&mut self, trail: &mut Trail, count: usize) {
        let events = trail.events.as_deref().unwrap_or_default();
        let last = events[..count].iter().rposition(|event| matches!(event, Event::Match(_)));
        let (before, after) = events.split_at(last.map_or(0, |last| last + 1));
        self.symbols = beginning::keep(&mut self.builder, &self.layout, before, self.offset);
        self.inherited = None;
        trail.keep_last_events(after.len());
    }

    fn log_up_to(&mut self, end: usize, reparse: &mut Reparse<'_>, skipped: &[Skipped]) {
        let trivia = reparse.machine.tokens.trivia.as_deref().unwrap_or_default();
        let mut asides =
            Asides { trivia: &trivia[self.trivia..], skipped: &skipped[self.skipped..] };
        let mut replay = Replay::new(reparse, skipped, self.start, end);
        asides.log_from(self.builder.offset(), &mut self.builder);
        loop {
            let (events, tokens) =
                self.log_unrepaired(replay.events, replay.unrepaired(), &mut asides);
            replay.pass(events, tokens);
            let Some(piece) = replay.next() else { break };
            self.log(piece, &mut asides);
        }
        if end < usize::MAX {
            (self.start, self.trivia) = (end, trivia.len() - asides.trivia.len());
            self.skipped = skipped.len() - asides.skipped.len();
            reparse.trail.keep_last_events(replay.events.len());
            reparse.machine.tokens.release_with_trivia(end, &mut self.trivia);
        }
    }

    /// Logs events while they are reductions, or match these tokens as they are. Returns how many
    /// events and tokens it has passed.
    #[inline(never)]
    fn log_unrepaired(
        &mut self,
        events: &[Event],
        tokens: &[Lexeme],
        asides: &mut Asides<'_>,
    ) -> (usize, usize) {
        let (mut events_left, mut tokens_left) = (events, tokens);
        while let [event, later @ ..] = events_left {
            match (*event, tokens_left) {
                (Event::Reduce(production), _) => self.reduce(production.get()),
                (Event::Match(kind), [token, later @ ..])
                    if token.kind == kind && !token.span.is_empty() =>
                {
                    let start = self.builder.position();
                    asides.log_after(*token, &mut self.builder);
                    self.symbols.push(Span { start, end: start + 1 });
                    tokens_left = later;
                }
                _ => break,
            }
            events_left = later;
        }
        (events.len() - events_left.len(), tokens.len() - tokens_left.len())
    }

    fn log(&mut self, piece: Piece, asides: &mut Asides<'_>) {
        let (start, builder) = (self.builder.position(), &mut self.builder);
        match piece {
            Piece::Token { lexeme, .. } if lexeme.span.is_empty() => builder.token(lexeme),
            Piece::Token { lexeme, .. } => asides.log_after(lexeme, builder),
            Piece::Missing(kind) => builder.missing(kind),
            Piece::Reduce(production) => return self.reduce(production),
            Piece::Skipped(_) => return,
        }
        self.symbols.push(Span { start, end: start + 1 });
    }

    #[inline(always)]
    fn reduce(&mut self, production: u32) {
        let first = self.symbols.len() - self.layout.shapes[production as usize].1 as usize;
        let symbol = self.builder.build(&self.layout, production as usize, &self.symbols[first..]);
        self.symbols.truncate(first);
        self.symbols.push(symbol);
    }
}
