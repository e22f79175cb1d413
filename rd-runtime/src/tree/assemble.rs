//! From the log of a parse to the entries of its tree.
//!
//! Read backwards, the log names each node before its children, last child first. So one pass
//! writes the entries in reverse, whatever the rewriting did to the order of decisions.

use alloc::vec::Vec;

use super::TokenRole;
use super::entry::{Entry, NO_LABEL};
use super::log::{Aside, Event, IN_HAND, Layout, NO_NODE};

/// A shape whose later parts have been written.
#[derive(Clone, Copy)]
struct Frame {
    first_part: u32,
    parts_left: u32,
    /// How many entries there were when it began.
    mark: usize,
    node: u16,
    /// The label of its node or, if it makes none, of its parts that have none.
    label: u16,
}

/// The `first_part` of an unfinished rule, whose parts are plain symbols in hand.
const NO_PARTS: u32 = u32::MAX / 2;

struct Writer<'a> {
    entries: Vec<Entry>,
    /// The frames around the current one. The first is the root.
    outer: Vec<Frame>,
    /// Those not yet written.
    asides: &'a [Aside],
    /// Where the text written so far starts.
    offset: u32,
    /// How many entries there were after the last token that has text.
    after_token: usize,
}

pub(super) fn assemble(
    layout: &Layout<'_>,
    events: &[Event],
    asides: &[Aside],
    length: u32,
) -> Vec<Entry> {
    let entries = Vec::with_capacity(events.len() + asides.len());
    let mut writer = Writer { entries, outer: Vec::new(), asides, offset: length, after_token: 0 };
    let root = writer.write_descendants(layout, events);
    let leading = writer.take_asides(0);
    writer.entries.extend(leading.iter().rev().map(aside_entry));
    writer.write_node(root);

    let mut entries = writer.entries;
    entries.shrink_to_fit();
    entries.reverse();
    entries
}

impl<'a> Writer<'a> {
    /// Writes all below the root, and returns the root's frame.
    fn write_descendants(&mut self, layout: &Layout<'_>, events: &[Event]) -> Frame {
        let mut events = events.iter();
        let mut frame =
            Frame { first_part: NO_PARTS, parts_left: 1, mark: 0, node: NO_NODE, label: NO_LABEL };
        loop {
            while frame.parts_left == 0 {
                let Some(parent) = self.outer.pop() else { return frame };
                if frame.node != NO_NODE {
                    self.write_node(frame);
                }
                frame = parent;
            }
            frame.parts_left -= 1;
            let part = layout.parts.get(frame.first_part as usize + frame.parts_left as usize);
            let (mut label, shape) = part.copied().unwrap_or((NO_LABEL, IN_HAND));
            if label == NO_LABEL && frame.node == NO_NODE {
                label = frame.label;
            }
            let event = match shape {
                IN_HAND => *events.next_back().expect("each symbol in hand was logged"),
                inner => Event::Shape(inner),
            };
            let (node, first_part, parts_left) = match event {
                Event::Token { kind, start } => {
                    self.write_token(
                        Entry::token(kind, label, start, TokenRole::Matched),
                        &mut frame,
                    );
                    continue;
                }
                Event::Empty { kind, role } => {
                    self.entries.push(Entry::token(kind, label, self.offset, role));
                    continue;
                }
                Event::Shape(shape) => layout.shapes[shape as usize],
                Event::Unfinished { node, count } => (node, NO_PARTS, count),
            };
            // A repetition has nothing left to do after its first part, so it takes no stack.
            if frame.parts_left > 0 || frame.node != NO_NODE {
                self.outer.push(frame);
            }
            frame = Frame { first_part, parts_left, mark: self.entries.len(), node, label };
        }
    }

    #[inline]
    fn write_token(&mut self, token: Entry, frame: &mut Frame) {
        if self.asides.last().is_some_and(|aside| aside.start > token.start) {
            frame.mark = self.write_asides_after(token.start, frame.mark);
        }
        self.entries.push(token);
        self.offset = token.start;
        self.after_token = self.entries.len();
    }

    /// Writes what follows the token at `start`, outside every node but the root that ends with
    /// that token. Takes and returns the mark of the current frame.
    #[inline]
    fn write_asides_after(&mut self, start: u32, mut mark: usize) -> usize {
        let asides = self.take_asides(start);
        let mut place = self.entries.len();
        if let Some((_root, inner)) = self.outer.split_first_mut() {
            let marks = inner.iter_mut().map(|frame| &mut frame.mark).chain([&mut mark]);
            for mark in marks.rev().take_while(|mark| **mark >= self.after_token) {
                place = *mark;
                *mark += asides.len();
            }
        }
        let empty_entries = self.entries.len() - place;
        self.entries.extend(asides.iter().rev().map(aside_entry));
        if empty_entries > 0 {
            // They end those nodes, so they move up against the token.
            let moved = &mut self.entries[place..];
            moved[..empty_entries].iter_mut().for_each(|entry| entry.start = self.offset);
            moved.rotate_left(empty_entries);
        }
        mark
    }

    /// Takes those that start at `start` or later.
    #[inline]
    fn take_asides(&mut self, start: u32) -> &'a [Aside] {
        let earlier = self.asides.iter().rposition(|aside| aside.start < start);
        let taken;
        (self.asides, taken) = self.asides.split_at(earlier.map_or(0, |last| last + 1));
        if let Some(first) = taken.first() {
            self.offset = first.start;
        }
        taken
    }

    #[inline]
    fn write_node(&mut self, frame: Frame) {
        let descendants = &mut self.entries[frame.mark..];
        let count = descendants.len();
        let mut unvisited = count;
        while let Some(child) = descendants.get_mut(unvisited.wrapping_sub(1)) {
            child.to_parent = (count - unvisited + 1) as u32;
            unvisited -= child.size();
        }
        self.entries.push(Entry::node(frame.node, frame.label, self.offset, count));
    }
}

#[inline]
fn aside_entry(aside: &Aside) -> Entry {
    Entry::token(aside.kind, NO_LABEL, aside.start, aside.role)
}
