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

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::entries::Entries;
use super::entry::{CAPACITY, Entry, Form, NO_LABEL};
use super::late_nodes::{self, LateNode};
use super::layout::{Layout, NO_NODE, Part};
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
}

/// What a generated parser had logged when it failed, if the machine can go on from that.
pub struct Unfinished(pub(crate) Option<Box<TreeBuilder>>);

impl Unfinished {
    /// The machine starts afresh.
    pub const NONE: Self = Self(None);
}

impl TreeBuilder {
    /// Starts a tree of `src`, unless it is too long. Then see [`refused`](Self::refused).
    pub(crate) fn new(src: &str) -> Option<Self> {
        (src.len() <= CAPACITY).then(Self::default)
    }

    /// Makes room for a text of this length, of which nothing is known.
    pub(crate) fn with_room_for(mut self, length: usize) -> Self {
        // Data has an entry in every few bytes, and source code nearly one in each. A short text
        // gets room for the latter, which saves copying its log.
        self.log.reserve_exact((length / 4).min(1 << 20).max(length.min(1 << 15)));
        self
    }

    /// Makes room for so many more entries. If the log must grow, it also gets room for the rest of a
    /// text of this length, supposing that to be a little denser than what it has.
    pub(crate) fn make_room(&mut self, entries: usize, length: usize) {
        let logged = self.log.len();
        if self.log.capacity() - logged < entries {
            let left = length.saturating_sub(self.offset);
            let rest =
                (left as u64 * logged as u64 / self.offset.max(1) as u64).min(left as u64) as usize;
            self.log.reserve_exact((entries + rest + rest / 16).max(logged / 4));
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
        self.log.extend_from_slice(&[Entry::BLANK; 2]);
        let added = &mut self.log[length..length + 2];
        added[0] = trivia;
        added[index - length] = Entry::childless(MATCHED, kind, span.start, index);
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

    /// Builds what a production does with these symbols.
    pub fn reduce(&mut self, layout: &Layout<'_>, production: usize, symbols: &[Span]) {
        self.build(layout, production, symbols);
    }

    /// The same, in line. Returns the symbol that it makes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn build(
        &mut self,
        layout: &Layout<'_>,
        production: usize,
        symbols: &[Span],
    ) -> Span {
        let node = layout.shapes[production].0;
        let first = symbols.first().map_or(self.position(), |symbol| symbol.start);
        let parts = self.give_labels(layout, production, symbols);
        if !parts.is_empty() {
            self.keep_room_for(parts, first, symbols);
        }
        if node != NO_NODE {
            self.node(node, first);
        }
        self.span_from(first)
    }

    /// Gives the symbols of a production their labels, and returns its other parts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn give_labels<'l>(
        &mut self,
        layout: &Layout<'l>,
        production: usize,
        symbols: &[Span],
    ) -> &'l [Part] {
        let (_, _, first_part, end_part) = layout.shapes[production];
        let mut parts = &layout.parts[first_part as usize..end_part as usize];
        while let &[(NO_NODE, label, symbol, _, entries), ref rest @ ..] = parts {
            match entries {
                1 => self.label_one(label, symbols[symbol as usize]),
                _ => self.label(label, symbols[symbol as usize]),
            }
            parts = rest;
        }
        parts
    }

    /// Logs the late nodes of a production that starts at `first`, the last to close first.
    #[cold]
    fn keep_room_for(&mut self, parts: &[Part], first: usize, symbols: &[Span]) {
        let position = self.position();
        for &(node, label, from, to, inner) in parts.iter().rev() {
            let [start, end] = [from, to].map(|symbol| {
                self.index(symbols.get(symbol as usize).map_or(position, |symbol| symbol.start))
            });
            let (delay, inside) = (self.log.len() - end, end - start + inner as usize);
            self.late_nodes.push(LateNode { delay, inside });
            self.log.push_childless(Form::LateNode, node, label, self.offset);
        }
        // No aside may come between them and their symbols.
        if first < self.text_end {
            self.text_end = self.log.len();
        }
    }

    /// The end of the last matched text.
    pub(crate) fn offset(&self) -> usize {
        self.offset
    }

    /// Gives up. Nothing is kept if there are late nodes, which may belong anywhere.
    pub(crate) fn unfinished(self) -> Unfinished {
        Unfinished(self.late_nodes.is_empty().then(|| Box::new(self)))
    }

    /// Forgets all that came after the token which ends at `offset`, and the labels of the outermost
    /// entries that are left. Returns the positions of those, the last first.
    pub(crate) fn cut_back(&mut self, offset: usize) -> Vec<Span> {
        let length = self.log.partition_point(|entry| (entry.offset as usize) < offset);
        while self.log.len() > length {
            self.log.pop_entry();
        }
        self.asides.clear();
        (self.offset, self.text_end, self.waiting) = (offset, length, 0);
        let (mut outermost, mut end) = (Vec::new(), length);
        while end > 0 {
            let start = self.log.first(end - 1);
            self.log[start].set_shortcut(0);
            if !matches!(self.log.role(end - 1), Some(TokenRole::Trivia | TokenRole::Skipped)) {
                self.log[end - 1].label = NO_LABEL;
                outermost.push(Span { start, end });
            }
            end = start;
        }
        outermost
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
        if !self.late_nodes.is_empty() {
            self.put_in_asides(src.len());
            self = late_nodes::log_again(&self.log, self.late_nodes, src.len());
        }
        self.widen_root(src.len());
        let mut entries = self.log;
        if layout.has_leaves {
            entries = leaves::join(&entries, &layout);
        }
        entries.shrink_to_fit();
        Storage { src, layout, entries, errors }
    }

    /// Closes the root anew, around the asides at both ends of a text of this length.
    fn widen_root(&mut self, length: usize) {
        let root = self.log.pop_entry();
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

fn unparsed<'a>(src: &'a str, layout: Layout<'a>, root: u16) -> Storage<'a> {
    let mut entries = Entries::default();
    entries.push_childless(Form::Token(TokenRole::Skipped), INVALID, NO_LABEL, 0);
    entries.push_parent(root, 0, 0);
    Storage { src, layout, entries, errors: alloc::vec![too_long()] }
}
