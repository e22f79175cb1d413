//! From the log of a parse to the entries of its tree, in place.
//!
//! Read backwards, the log names each node before what it holds. The node waits on a stack while
//! that is written, so no more is ever written than has been read.

use alloc::vec::Vec;

use super::entry::{Entry, NO_LABEL, NO_TEXT};

/// A node whose later descendants have been written.
#[derive(Clone, Copy)]
struct Open {
    /// Where in the log its descendants start.
    first: u32,
    /// Where it will stand: after the entries before its descendants, and after its ancestors.
    place: u32,
    /// The entry after its descendants.
    end: u32,
    kind: u16,
    label: u16,
}

/// Moves each node of the log back to where it closed.
pub(super) fn move_late_nodes(log: &mut [Entry]) {
    let (mut waiting, mut write) = (Vec::new(), log.len());
    for read in (0..log.len()).rev() {
        if log[read].is_node() {
            waiting.push(log[read]);
        } else {
            write -= 1;
            log[write] = log[read];
        }
        while let Some(node) = waiting.pop_if(|node| node.start as usize == read) {
            write -= 1;
            log[write] = node;
        }
    }
}

/// Puts each node before its descendants. `length` is that of the text.
pub(super) fn arrange(entries: &mut [Entry], length: u32) {
    let (mut read, mut write) = (entries.len() - 1, entries.len());
    let root = Entry::node(entries[read].kind, NO_LABEL, 0, read);
    let mut top = Open { first: u32::MAX, place: 0, end: 0, kind: 0, label: 0 };
    // `offset` is where the text written so far starts. The open node at `depth` is the innermost
    // that holds some of that text, or else the root.
    let (mut outer, mut offset, mut depth) = (Vec::with_capacity(32), length, 0);
    while read > 0 {
        read -= 1;
        let mut entry = entries[read];
        if entry.is_node() {
            outer.push(top);
            let Entry { kind, label, .. } = entry;
            let first = read as u32 - entry.extent;
            top = Open { first, place: first + outer.len() as u32, end: write as u32, kind, label };
        } else if entry.is_aside() {
            let last = read;
            while read > 0 && entries[read - 1].is_aside() {
                read -= 1;
            }
            offset = entries[read].start;
            outer.push(top);
            write = write_asides(entries, read..last + 1, write, &mut outer[depth..]);
            top = outer.pop().unwrap_or(top);
        } else {
            if entry.start != NO_TEXT {
                (offset, depth) = (entry.start, outer.len());
            }
            write -= 1;
            (entry.start, entry.to_parent) = (offset, write as u32 - top.place);
            entries[write] = entry;
        }
        while top.first == read as u32
            && let Some(parent) = outer.pop()
        {
            let node = Entry::node(top.kind, top.label, offset, top.end as usize - write);
            write -= 1;
            entries[write] = Entry { to_parent: write as u32 - parent.place, ..node };
            (top, depth) = (parent, depth.min(outer.len()));
        }
    }
    entries[0] = root;
}

/// Writes trivia and skipped tokens as children of the first of the `open` nodes. The others end
/// with the token before them, and so do not hold them. Returns where to go on writing.
#[inline]
fn write_asides(
    entries: &mut [Entry],
    asides: core::ops::Range<usize>,
    mut write: usize,
    open: &mut [Open],
) -> usize {
    let (count, offset) = (asides.len(), entries[asides.start].start);
    let (parent, end) = (open[0].place, open.get(1).map_or(write, |node| node.end as usize));
    open[1..].iter_mut().for_each(|node| node.end -= count as u32);
    let without_text = end - write;
    for read in asides.rev() {
        write -= 1;
        let to_parent = (write + without_text) as u32 - parent;
        entries[write] = Entry { to_parent, label: NO_LABEL, ..entries[read] };
    }
    if without_text > 0 {
        // Empty nodes and missing tokens end those other nodes, and move up against the token.
        for at in 0..without_text {
            let entry = &mut entries[write + count + at];
            entry.start = offset;
            entry.to_parent -= if entry.to_parent as usize > at { count as u32 } else { 0 };
        }
        entries[write..end].rotate_left(count);
    }
    write
}
