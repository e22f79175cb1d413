//! The log of a parse, from which a tree is made.
//!
//! Left recursion wraps a node around what has long been parsed. So a node is logged when it
//! closes, after all that it holds, and `arrange` moves each to the front in the end.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::arrange::{arrange, move_late_nodes};
use super::entry::{CAPACITY, Entry, NO_LABEL, NO_TEXT};
use super::layout::{Layout, NO_NODE};
use super::{Storage, TokenRole, Tree, leaves};
use crate::lexeme::{INVALID, Lexeme, TRIVIA};
use crate::short_span::too_long;
use crate::{Error, Span};

/// Takes down what a parse does. A symbol is known by its range of the log.
pub struct TreeBuilder {
    log: Vec<Entry>,
    /// Whether a node was logged later than it closed.
    has_late_nodes: bool,
}

impl TreeBuilder {
    /// Starts a tree of `src`, unless it is too long. Then see [`refused`](Self::refused).
    pub(crate) fn new(src: &str) -> Option<Self> {
        // Data has an entry in every few bytes, and source code nearly one in each. A short text
        // gets room for the latter, which saves copying its log.
        let guess = (src.len() / 4).min(1 << 20).max(src.len().min(1 << 15));
        (src.len() <= CAPACITY)
            .then(|| Self { log: Vec::with_capacity(guess), has_late_nodes: false })
    }

    /// Makes room for so many entries, before any is logged. Growing would copy the log.
    pub(crate) fn expect_entries(&mut self, count: usize) {
        if count > self.log.capacity() {
            // The old room is given back first, so that the new may lie in it.
            self.log = Vec::new();
            self.log.reserve_exact(count);
        }
    }

    /// The length of the log, which is where the next symbol starts.
    #[inline]
    pub(crate) fn position(&self) -> usize {
        self.log.len()
    }

    /// Logs a token with text. The trivia and skipped tokens after it must be logged next.
    #[inline]
    pub(crate) fn text(&mut self, kind: u16, start: usize, role: TokenRole) {
        self.log.push(Entry::token(kind, NO_LABEL, start as u32, role));
    }

    /// Logs a matched token with text, and the piece of `trivia` after it unless that is empty.
    #[inline]
    pub(crate) fn text_and_trivia(&mut self, kind: u16, start: usize, trivia: Span) {
        let length = self.log.len() + 1 + usize::from(!trivia.is_empty());
        self.log.extend([
            Entry::token(kind, NO_LABEL, start as u32, TokenRole::Matched),
            Entry::token(TRIVIA, NO_LABEL, trivia.start as u32, TokenRole::Trivia),
        ]);
        self.log.truncate(length);
    }

    /// Logs a token that may have none.
    #[inline]
    pub(crate) fn token(&mut self, Lexeme { kind, span }: Lexeme, role: TokenRole) {
        self.text(kind, if span.is_empty() { NO_TEXT as usize } else { span.start }, role);
    }

    /// Closes a node around all that was logged since `first`.
    #[inline]
    pub fn node(&mut self, kind: u16, first: usize) {
        let end = self.log.len();
        let node = Entry::node(kind, NO_LABEL, end as u32, end - first);
        self.log.push(Entry { to_parent: node.extent.wrapping_add(1), ..node });
    }

    /// Gives a label to those outermost nodes and tokens of a symbol that have none.
    #[inline]
    pub fn label(&mut self, label: u16, symbol: Span) {
        let mut end = symbol.end;
        while end > symbol.start {
            let entry = &mut self.log[end - 1];
            if entry.label == NO_LABEL {
                entry.label = label;
            }
            end -= entry.to_parent as usize;
        }
    }

    /// Builds what a production does, given where each of its symbols starts.
    #[inline]
    pub fn reduce(&mut self, layout: &Layout<'_>, production: usize, starts: &[usize]) {
        let (node, _, first_part, end_part) = layout.shapes[production];
        let first = starts.first().map_or(self.log.len(), |start| *start);
        let mut parts = &layout.parts[first_part as usize..end_part as usize];
        while let &[(NO_NODE, label, from, to, _), ref rest @ ..] = parts {
            self.label(label, span_of(starts, from..to, self.log.len()));
            parts = rest;
        }
        if !parts.is_empty() {
            self.late_nodes(parts, starts);
        }
        if node != NO_NODE {
            self.node(node, first);
        }
    }

    fn late_nodes(&mut self, parts: &[(u16, u16, u32, u32, u32)], starts: &[usize]) {
        let length = self.log.len();
        // `move_late_nodes` keeps them on a stack, and needs the last to close on top.
        for &(node, label, from, to, inner) in parts.iter().rev() {
            let Span { start, end } = span_of(starts, from..to, length);
            self.log.push(Entry::node(node, label, end as u32, end - start + inner as usize));
        }
        self.has_late_nodes = true;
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

    fn into_storage<'a>(self, src: &'a str, layout: Layout<'a>, errors: Vec<Error>) -> Storage<'a> {
        let mut entries = self.log;
        if entries.len() > CAPACITY {
            return unparsed(
                src,
                layout,
                leaves::root_kind(entries[entries.len() - 1].kind, &layout),
            );
        }
        if self.has_late_nodes {
            move_late_nodes(&mut entries);
        }
        arrange(&mut entries, src.len() as u32);
        if layout.has_leaves {
            entries = leaves::join(&entries, &layout);
        }
        entries.shrink_to_fit();
        Storage { src, layout, entries, errors }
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

/// The part of the log that some symbols of a production take. The last symbol ends at `end`.
#[inline]
fn span_of(starts: &[usize], symbols: Range<u32>, end: usize) -> Span {
    let start_of = |symbol: u32| starts.get(symbol as usize).map_or(end, |start| *start);
    Span { start: start_of(symbols.start), end: start_of(symbols.end) }
}

fn unparsed<'a>(src: &'a str, layout: Layout<'a>, root: u16) -> Storage<'a> {
    let text = Entry::token(INVALID, NO_LABEL, 0, TokenRole::Skipped);
    let entries = vec![Entry::node(root, NO_LABEL, 0, 1), text];
    Storage { src, layout, entries, errors: vec![too_long()] }
}
