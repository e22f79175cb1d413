//! Logs the tree of a repaired input, a stretch at a time.

use alloc::vec::Vec;

use super::asides::Asides;
use super::replay::{Piece, Replay};
use super::{Settled, Skipped, beginning};
use crate::Span;
use crate::diagnose::Reparse;
use crate::lexeme::Lexeme;
use crate::machine::{Event, Tokens};
use crate::tree::{TokenRole, builder::TreeBuilder, layout::Layout};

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
    /// How many of the skipped tokens are logged.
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
            skipped: 0,
        }
    }

    /// Logs what is settled, or nearly all of it, and has the reparse forget those tokens, with their
    /// events and trivia. So these stay in the processor's caches, however long the input is.
    pub fn consume(&mut self, reparse: &mut Reparse<'_>, settled: Settled<'_>) {
        let tokens = &mut reparse.machine.tokens;
        let settled_tokens = tokens.list.get(..settled.tokens - tokens.base);
        if let (Some(_), Some([.., last])) = (self.inherited, settled_tokens)
            && !last.span.is_empty()
            && last.span.end <= self.builder.offset()
        {
            (self.start, self.offset, self.inherited) =
                (settled.tokens, last.span.end, Some(settled.events));
            let trivia = tokens.trivia.as_deref().unwrap_or_default();
            self.release(tokens, trivia.partition_point(|piece| piece.span.start < self.offset));
            if !settled.has_stopped {
                return;
            }
        }
        if let Some(count) = self.inherited.take() {
            let events = reparse.trail.events.as_deref().unwrap_or_default();
            let used = events[..count]
                .iter()
                .rposition(|event| matches!(event, Event::Match(_)))
                .map_or(0, |last| last + 1);
            self.symbols =
                beginning::keep(&mut self.builder, &self.layout, &events[..used], self.offset);
            reparse.trail.release_events(events.len() - used);
        }
        // The asides after a token are logged with it, so the text after them must be settled too.
        let tokens = &reparse.machine.tokens;
        let end = match tokens.list.get(..settled.tokens - tokens.base) {
            None => usize::MAX,
            Some(list) => {
                tokens.base + list.iter().rposition(|token| !token.span.is_empty()).unwrap_or(0)
            }
        };
        if end > self.start {
            self.log_up_to(end, reparse, settled.skipped);
        }
    }

    fn log_up_to(&mut self, end: usize, reparse: &mut Reparse<'_>, skipped: &[Skipped]) {
        let trivia = reparse.machine.tokens.trivia.as_deref().unwrap_or_default();
        let mut asides = Asides { trivia, skipped: &skipped[self.skipped..] };
        let mut replay = Replay::new(reparse, skipped, self.start, end);
        // Few events log more than one entry, and many log none.
        let length = reparse.machine.judge.src.map_or(0, str::len);
        self.builder.make_room(replay.events.len() + trivia.len() + asides.skipped.len(), length);
        asides.log_from(self.offset, &mut self.builder);
        loop {
            let (events, tokens) =
                self.log_unrepaired(replay.events, replay.unrepaired(), &mut asides);
            replay.pass(events, tokens);
            let Some(piece) = replay.next() else { break };
            self.log(piece, &mut asides);
        }
        if end < usize::MAX {
            let (left, logged_trivia) = (replay.events.len(), trivia.len() - asides.trivia.len());
            (self.start, self.skipped) = (end, skipped.len() - asides.skipped.len());
            reparse.trail.release_events(left);
            self.release(&mut reparse.machine.tokens, logged_trivia);
        }
    }

    fn release(&self, tokens: &mut Tokens<'_>, logged_trivia: usize) {
        tokens.release(self.start);
        if let Some(trivia) = &mut tokens.trivia {
            trivia.drain(..logged_trivia);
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
            Piece::Token { lexeme, .. } if lexeme.span.is_empty() => {
                builder.token(lexeme, TokenRole::Matched)
            }
            Piece::Token { lexeme, .. } => asides.log_after(lexeme, builder),
            Piece::Missing(kind) => {
                builder.token(Lexeme { kind, span: Span::default() }, TokenRole::Missing)
            }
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
