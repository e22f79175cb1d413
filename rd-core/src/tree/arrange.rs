//! From the log of a parse to the entries of its tree, in place.
//!
//! Read backwards, the log names each node before what it holds. The node waits on a stack while
//! that is written, so no more is ever written than has been read.

use alloc::vec::Vec;
use core::ops::Range;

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
    let mut open = Vec::with_capacity(32);
    open.push(Open { first: 0, place: 0, end: u32::MAX, kind: 0, label: 0 });
    // Those of the innermost open node.
    let (mut first, mut place) = (0, 0);
    // Where the text written so far starts, and the last token with text that was written.
    let (mut offset, mut last_text) = (length, write);
    loop {
        while read > first {
            read -= 1;
            let entry = entries[read];
            if entry.is_node() {
                first = read - entry.extent as usize;
                place = (first + open.len()) as u32;
                let Entry { kind, label, .. } = entry;
                open.push(Open { first: first as u32, place, end: write as u32, kind, label });
            } else if entry.is_aside() {
                let end = read + 1;
                while read > 0 && entries[read - 1].is_aside() {
                    read -= 1;
                }
                offset = entries[read].start;
                write = write_asides(entries, read..end, write, &mut open, last_text);
            } else {
                write -= 1;
                if entry.start != NO_TEXT {
                    (offset, last_text) = (entry.start, write);
                }
                entries[write] = Entry { start: offset, to_parent: write as u32 - place, ..entry };
            }
        }
        let [.., parent, Open { end, kind, label, .. }] = open[..] else { break };
        (first, place) = (parent.first as usize, parent.place);
        open.pop();
        let node = Entry::node(kind, label, offset, end as usize - write);
        write -= 1;
        entries[write] = Entry { to_parent: write as u32 - place, ..node };
    }
    entries[0] = root;
}

/// Writes trivia and skipped tokens into the innermost node that holds the entry `last_text`. The
/// nodes inside it end with the token before them. Returns where to go on writing.
#[inline(never)]
fn write_asides(
    entries: &mut [Entry],
    asides: Range<usize>,
    mut write: usize,
    open: &mut [Open],
    last_text: usize,
) -> usize {
    let (count, offset) = (asides.len(), entries[asides.start].start);
    let (mut parent, mut end) = (0, write);
    for node in open.iter_mut().rev() {
        if node.end as usize > last_text {
            parent = node.place;
            break;
        }
        end = node.end as usize;
        node.end -= count as u32;
    }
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
