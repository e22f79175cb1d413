//! Takes down what a parse does, as the entries of its tree.
//!
//! An *aside* is text that no rule matched: trivia, or a token that recovery skipped. It belongs to
//! the innermost node that holds the text on both its sides. So it waits until the next token with
//! text comes, when the nodes that end before it have closed:
//!
//! ```text
//! decl ::= NAME type;    type ::= [":" NAME];          on `a ;`
//!
//! logged       NAME  type  decl                        the space waits
//! then         NAME  type  decl  " "  ";"
//! ```
//!
//! Had `decl` gone on with the `;`, the space would have been put in before the empty `type`. So a
//! *position*, by which a parser knows its symbols, counts the waiting asides as if they stood there.

mod finish;
mod late_nodes;
mod productions;
mod unfinished;

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use late_nodes::LateNode;
pub use unfinished::Unfinished;

use super::TokenRole;
use super::entries::Entries;
use super::entry::{CAPACITY, Entry, Form, NO_LABEL};
use crate::Span;
use crate::lexeme::{Lexeme, TRIVIA};

const MATCHED: Form = Form::Token(TokenRole::Matched);

/// The log grows at a token that finds less room than this, so that the nodes after it seldom have to double it.
const MIN_ROOM: usize = 32;

/// It grows by this part at least, and a finished tree keeps that much unused.
const SLACK: usize = 32;

/// Takes down what a parse does. A symbol is known by its range of positions.
#[derive(Default)]
pub struct TreeBuilder {
    log: Entries,
    /// The length of the whole text.
    length: usize,
    /// The end of the last matched text.
    offset: usize,
    /// The index after the last entry that holds text. The waiting asides will go there.
    after_text: usize,
    /// How many asides wait.
    waiting: usize,
    /// Those asides, but for trivia at `offset`, which needs no record.
    asides: Vec<Entry>,
    late_nodes: Vec<LateNode>,
}

impl TreeBuilder {
    /// Starts a tree of `src`, unless it is too long. Then see [`refused`](Self::refused).
    pub(crate) fn new(src: &str) -> Option<Self> {
        let mut builder =
            (src.len() <= CAPACITY).then(|| Self { length: src.len(), ..Self::default() })?;
        // Data has an entry in every few bytes, and source code nearly one in each. A short text
        // gets room for the latter, which saves copying its log.
        builder.log.reserve_exact((src.len() / 4).min(1 << 18).max(src.len().min(1 << 15)));
        Some(builder)
    }

    /// Makes room for nearly all the rest of the text, if that is as dense as the part before it. That is for `at_least`
    /// so many entries, and at most a few times those that it has. So a log nears its size from below, in a few steps.
    fn make_room(&mut self, at_least: usize) {
        let (logged, left) =
            (self.log.len() as u64, self.length.saturating_sub(self.offset) as u64);
        let rest = (left * logged / self.offset.max(1) as u64).min(3 * logged) as usize;
        // The guess may be far too high. If it cannot be had, the log grows as any vector does.
        let _ = self.log.try_reserve_exact((rest - rest / 8).max(at_least));
    }

    /// Where the next symbol starts.
    #[inline]
    pub(crate) fn position(&self) -> usize {
        self.log.len() + self.waiting
    }

    /// All that was logged since `start`, without the asides after it.
    #[inline]
    pub(crate) fn span_from(&self, start: usize) -> Span {
        Span {
            start,
            end: if self.log.len() == self.after_text { self.after_text } else { self.position() },
        }
    }

    /// Where a position is in the log.
    #[inline]
    fn index(&self, position: usize) -> usize {
        if position <= self.after_text { position } else { position - self.waiting }
    }

    /// Logs a matched token with text. If it `has_trivia`, one piece of that follows it. Further
    /// asides must be logged next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn text(&mut self, kind: u16, span: Span, has_trivia: bool) {
        let length = self.log.len();
        if length != self.after_text
            || !self.asides.is_empty()
            || self.log.capacity() - length < MIN_ROOM
        {
            return self.any_text(kind, span, has_trivia);
        }
        // Whether trivia waits is hard for a processor to guess. So the token is written in its
        // place or after it, and a second copy is dropped.
        let token = Entry::childless(MATCHED, kind, span.start, length + 1);
        let trivia = Entry::childless(Form::Token(TokenRole::Trivia), TRIVIA, self.offset, length);
        let is_after_trivia = self.waiting > 0;
        let first = Entry {
            extent: select_unpredictable(is_after_trivia, trivia.extent, token.extent),
            kind: select_unpredictable(is_after_trivia, trivia.kind, token.kind),
            label: select_unpredictable(is_after_trivia, trivia.label, token.label),
            ..trivia
        };
        let end = length + 1 + usize::from(is_after_trivia);
        self.log.extend_from_slice(&[first, token]);
        self.log.truncate(end);
        (self.offset, self.after_text, self.waiting) = (span.end, end, has_trivia.into());
    }

    /// The same, whatever waits and whatever was logged last.
    #[inline(never)]
    fn any_text(&mut self, kind: u16, span: Span, has_trivia: bool) {
        if self.log.capacity() - self.log.len() < MIN_ROOM {
            self.make_room(self.log.len() / SLACK + MIN_ROOM);
        }
        self.put_in_asides(span.start);
        self.log.push_childless(MATCHED, kind, NO_LABEL, span.start);
        (self.offset, self.after_text, self.waiting) =
            (span.end, self.log.len(), has_trivia.into());
    }

    /// Logs the waiting asides, which end at `end`, before the entries that have no text.
    fn put_in_asides(&mut self, end: usize) {
        let (without_text, count) = (self.log.len() - self.after_text, self.waiting);
        for entry in &mut self.log[self.after_text..] {
            (entry.offset, entry.link) = (end as u32, entry.link.wrapping_add(count as u32));
        }
        if count > self.asides.len() {
            self.log.push(Entry::childless(Form::Token(TokenRole::Trivia), TRIVIA, self.offset, 0));
        }
        self.log.append(&mut self.asides);
        let tail = &mut self.log[self.after_text..];
        for (aside, index) in tail[without_text..].iter_mut().zip(self.after_text..) {
            aside.link = index as u32;
        }
        if without_text > 0 {
            tail.rotate_left(without_text);
        }
        self.waiting = 0;
    }

    /// Logs a matched token, which may have no text.
    #[inline]
    pub(crate) fn token(&mut self, Lexeme { kind, span }: Lexeme) {
        if span.is_empty() {
            self.log.push_childless(MATCHED, kind, NO_LABEL, self.offset);
        } else {
            self.text(kind, span, false);
        }
    }

    pub(crate) fn missing(&mut self, kind: u16) {
        self.log.push_childless(Form::Token(TokenRole::Missing), kind, NO_LABEL, self.offset);
    }

    /// Logs trivia or a skipped token. It has text, and follows the last text that was logged.
    #[inline]
    pub(crate) fn aside(&mut self, kind: u16, start: usize, role: TokenRole) {
        if self.waiting > 0 || role != TokenRole::Trivia {
            self.asides.push(Entry::childless(Form::Token(role), kind, start, 0));
        }
        self.waiting += 1;
    }

    /// Closes a node around all that was logged since `first`.
    #[inline]
    pub fn node(&mut self, kind: u16, first: usize) {
        if first < self.after_text {
            self.log.push_parent(kind, first, self.offset);
            self.after_text = self.log.len();
        } else {
            self.any_node(kind, first);
        }
    }

    /// The same, also where that has no text.
    #[inline(never)]
    fn any_node(&mut self, kind: u16, first: usize) {
        match self.index(first) {
            first if first < self.log.len() => self.log.push_parent(kind, first, self.offset),
            _ => self.log.push_childless(Form::EmptyNode, kind, NO_LABEL, self.offset),
        }
    }

    /// Gives a label to a symbol that is one token or node.
    #[inline]
    pub fn label_one(&mut self, label: u16, symbol: Span) {
        let index = self.index(symbol.end) - 1;
        self.log[index].label = label;
    }

    /// Gives a label to those outermost nodes and tokens of a symbol that have none.
    #[inline]
    pub fn label(&mut self, label: u16, symbol: Span) {
        let (start, mut end) = (self.index(symbol.start), self.index(symbol.end));
        while end > start {
            let own = &mut self.log[end - 1].label;
            *own = select_unpredictable(*own == NO_LABEL, label, *own);
            end = self.log.first(end - 1);
        }
    }
}
