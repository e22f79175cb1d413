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

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

use super::entries::Entries;
use super::entry::{CAPACITY, Entry, Form, NO_LABEL};
use super::late_nodes::{self, LateNode};
use super::layout::{Layout, NO_NODE};
use super::{Storage, TokenRole, Tree, leaves};
use crate::lexeme::{INVALID, Lexeme, TRIVIA};
use crate::short_span::too_long;
use crate::{Error, Span};

const MATCHED: Form = Form::Token(TokenRole::Matched);

/// Takes down what a parse does. A symbol is known by its range of positions.
#[derive(Default)]
pub struct TreeBuilder {
    log: Entries,
    /// The end of the last matched text.
    offset: usize,
    /// The index after the last entry that holds text. The waiting asides will go there.
    text_end: usize,
    /// How many asides wait.
    waiting: usize,
    /// Those asides, but for trivia at `offset`, which needs no record.
    asides: Vec<Entry>,
    late_nodes: Vec<LateNode>,
    /// Whether tokens may overlap or go backwards, as those of an `extern` lexer may.
    may_overlap: bool,
}

impl TreeBuilder {
    /// Starts a tree of `src`, unless it is too long. Then see [`refused`](Self::refused).
    pub(crate) fn new(src: &str, may_overlap: bool) -> Option<Self> {
        let mut builder =
            (src.len() <= CAPACITY).then(|| Self { may_overlap, ..Self::default() })?;
        // Data has an entry in every few bytes, and source code nearly one in each. A short text
        // gets room for the latter, which saves copying its log.
        builder.expect_entries((src.len() / 4).min(1 << 20).max(src.len().min(1 << 15)));
        Some(builder)
    }

    /// Makes room for so many entries, before any is logged. Growing would copy the log.
    pub(crate) fn expect_entries(&mut self, count: usize) {
        if count > self.log.capacity() {
            // The old room is given back first, so that the new may lie in it.
            self.log = Entries::default();
            self.log.reserve_exact(count);
        }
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
            end: if self.log.len() == self.text_end { self.text_end } else { self.position() },
        }
    }

    /// Where a position is in the log.
    #[inline]
    fn index(&self, position: usize) -> usize {
        if position <= self.text_end { position } else { position - self.waiting }
    }

    /// Logs a matched token with text. If it `has_trivia`, one piece of that follows it. Further
    /// asides must be logged next.
    #[inline(always)]
    pub(crate) fn text(&mut self, kind: u16, span: Span, has_trivia: bool) {
        let length = self.log.len();
        if length != self.text_end || !self.asides.is_empty() || self.log.capacity() - length < 2 {
            return self.text_after_anything(kind, span, has_trivia);
        }
        // Whether trivia waits is hard for a processor to guess. So it is written in any case, and
        // the token goes over it or after it.
        let trivia = Entry::childless(Form::Token(TokenRole::Trivia), TRIVIA, self.offset, length);
        let index = length + self.waiting % 2;
        self.log.extend([trivia; 2]);
        self.log[index] = Entry::childless(MATCHED, kind, span.start, index);
        self.log.truncate(index + 1);
        (self.offset, self.text_end, self.waiting) = (span.end, index + 1, has_trivia.into());
    }

    #[inline(never)]
    fn text_after_anything(&mut self, kind: u16, span: Span, has_trivia: bool) {
        self.put_in_asides(span.start);
        self.log.push_childless(MATCHED, kind, NO_LABEL, span.start);
        (self.offset, self.text_end, self.waiting) = (span.end, self.log.len(), has_trivia.into());
    }

    /// Logs the waiting asides, which end at `end`, before the entries that have no text.
    fn put_in_asides(&mut self, end: usize) {
        let (without_text, count) = (self.log.len() - self.text_end, self.waiting);
        for entry in &mut self.log[self.text_end..] {
            (entry.offset, entry.link) = (end as u32, entry.link.wrapping_add(count as u32));
        }
        if count > self.asides.len() {
            self.log.push(Entry::childless(Form::Token(TokenRole::Trivia), TRIVIA, self.offset, 0));
        }
        self.log.append(&mut self.asides);
        let tail = &mut self.log[self.text_end..];
        for (aside, index) in tail[without_text..].iter_mut().zip(self.text_end..) {
            aside.link = index as u32;
        }
        if without_text > 0 {
            tail.rotate_left(without_text);
        }
        self.waiting = 0;
    }

    /// Logs a token that is matched or missing, and may have no text.
    #[inline(always)]
    pub(crate) fn token(&mut self, Lexeme { kind, span }: Lexeme, role: TokenRole) {
        if span.is_empty() {
            self.log.push_childless(Form::Token(role), kind, NO_LABEL, self.offset);
        } else {
            self.text(kind, span, false);
        }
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
        if first < self.text_end {
            self.log.push_parent(kind, first, self.offset);
            self.text_end = self.log.len();
        } else {
            self.any_node(kind, first);
        }
    }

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

    /// Builds what a production does, given where each of its symbols starts.
    #[inline]
    pub fn reduce(&mut self, layout: &Layout<'_>, production: usize, starts: &[usize]) {
        let (node, _, first_part, end_part) = layout.shapes[production];
        let first = starts.first().map_or(self.position(), |start| *start);
        let mut parts = &layout.parts[first_part as usize..end_part as usize];
        while let &[(NO_NODE, label, from, to, _), ref rest @ ..] = parts {
            self.label(label, span_of(starts, from..to, self.position()));
            parts = rest;
        }
        if !parts.is_empty() {
            self.keep_room_for(parts, first, starts);
        }
        if node != NO_NODE {
            self.node(node, first);
        }
    }

    /// Logs the late nodes of a production that starts at `first`, the last to close first.
    fn keep_room_for(
        &mut self,
        parts: &[(u16, u16, u32, u32, u32)],
        first: usize,
        starts: &[usize],
    ) {
        let position = self.position();
        for &(node, label, from, to, inner) in parts.iter().rev() {
            let Span { start, end } = span_of(starts, from..to, position);
            let (start, end) = (self.index(start), self.index(end));
            let (delay, inside) = (self.log.len() - end, end - start + inner as usize);
            self.late_nodes.push(LateNode { delay, inside });
            self.log.push_childless(Form::LateNode, node, label, self.offset);
        }
        // No aside may come between them and their symbols.
        if first < self.text_end {
            self.text_end = self.log.len();
        }
    }

    /// Makes the tree. The last thing logged is its root.
    pub(crate) fn finish<'a, R>(
        self,
        src: &'a str,
        layout: Layout<'a>,
        kind: fn(u16) -> R,
        errors: Vec<Error>,
    ) -> Tree<'a, R> {
        Tree { storage: self.into_storage(src, layout, errors), kind }
    }

    fn into_storage<'a>(
        mut self,
        src: &'a str,
        layout: Layout<'a>,
        errors: Vec<Error>,
    ) -> Storage<'a> {
        if self.position() > CAPACITY {
            let root = self.log[self.log.len() - 1].kind;
            return unparsed(src, layout, leaves::root_kind(root, &layout));
        }
        let may_overlap = self.may_overlap;
        if !self.late_nodes.is_empty() {
            self.put_in_asides(src.len());
            self = late_nodes::log_again(&self.log, self.late_nodes, src.len());
        }
        self.widen_root(src.len());
        let mut entries = self.log;
        if may_overlap {
            remove_overlaps(&mut entries);
        }
        if layout.has_leaves {
            entries = leaves::join(&entries, &layout);
        }
        entries.shrink_to_fit();
        Storage { src, layout, entries, errors }
    }

    /// Closes the root anew, around the asides at both ends of a text of this length.
    fn widen_root(&mut self, length: usize) {
        let root = self.log.pop_node();
        let mut end = self.log.len();
        while end > 0
            && let first = self.log.first(end - 1)
            && self.log[first].offset as usize == self.offset
        {
            end = first;
        }
        self.text_end = end;
        self.put_in_asides(length);
        self.offset = length;
        self.any_node(root, 0);
    }

    /// The tree of an input that is too long: a `root` node over one skipped token.
    pub(crate) fn refused<'a, R>(
        src: &'a str,
        layout: Layout<'a>,
        kind: fn(u16) -> R,
        root: u16,
    ) -> Tree<'a, R> {
        Tree { storage: unparsed(src, layout, root), kind }
    }
}

/// The positions that some symbols of a production take. The last symbol ends at `end`.
#[inline]
fn span_of(starts: &[usize], symbols: Range<u32>, end: usize) -> Span {
    let start_of = |symbol: u32| starts.get(symbol as usize).map_or(end, |start| *start);
    Span { start: start_of(symbols.start), end: start_of(symbols.end) }
}

/// Ends each token where the next starts.
fn remove_overlaps(entries: &mut Entries) {
    for index in (0..entries.len() - 1).rev() {
        let (own, next) = (entries[index].offset, entries[index + 1].offset);
        entries[index].offset = if entries.role(index).is_some() { own.min(next) } else { next };
    }
}

fn unparsed<'a>(src: &'a str, layout: Layout<'a>, root: u16) -> Storage<'a> {
    let mut entries = Entries::default();
    entries.push_childless(Form::Token(TokenRole::Skipped), INVALID, NO_LABEL, 0);
    entries.push_parent(root, 0, 0);
    Storage { src, layout, entries, errors: alloc::vec![too_long()] }
}
