//! The shape of a tree: one vector, each node after its descendants.
//!
//! That is the order in which a parse finishes them, also where left recursion wraps a node around
//! what has long been parsed. So nothing is ever moved. Links, each set in one step as a node closes,
//! lead through the tree in reading order. For `a b`, with `_` as the space:
//!
//! ```text
//! index    0  1    2  3  4      5                  pair
//! entry    a  key  _  b  value  pair              /  |  \
//! link     5  0    2  4  3      1               key  _  value
//!                                                |        |
//!                                                a        b
//! ```
//!
//! A node links to its first child, and a token to the outermost entry that begins with it. What
//! follows an entry is either its parent, or the token with which its next sibling begins.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::{Deref, DerefMut};

use super::TokenRole;
use super::entry::{Entry, Form, NO_LABEL};

/// A node with more descendants than this records, for each child, how far ahead it is. In a smaller
/// node, the way to the parent leads over the later siblings. A lower bound makes that way shorter,
/// and the parse slower.
const MAX_SMALL_NODE: usize = 256;

#[derive(Clone, Default)]
pub(super) struct Entries(Vec<Entry>);

impl Deref for Entries {
    type Target = Vec<Entry>;

    #[inline(always)]
    fn deref(&self) -> &Vec<Entry> {
        &self.0
    }
}

impl DerefMut for Entries {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<Entry> {
        &mut self.0
    }
}

impl Entries {
    /// Appends a token or an empty node.
    #[inline]
    pub fn push_childless(&mut self, form: Form, kind: u16, label: u16, offset: usize) {
        let index = self.len();
        self.push(Entry { label, ..Entry::childless(form, kind, offset, index) });
    }

    /// Appends a node around the entries from `first` on, of which there must be some.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_parent(&mut self, kind: u16, first: usize, offset: usize) {
        let index = self.len();
        let link = core::mem::replace(&mut self[first].link, index as u32);
        let (offset, extent) = (offset as u32, (index - first) as u32);
        self.push(Entry { offset, link, extent, kind, label: NO_LABEL });
        if index - first > MAX_SMALL_NODE {
            self.record_parent(first);
        }
    }

    /// Takes back the last entry, and returns its kind.
    pub fn pop_entry(&mut self) -> u16 {
        let last = self.len() - 1;
        let (first, Entry { link, kind, .. }) = (self.first(last), self[last]);
        self[first].link = link;
        self.pop();
        kind
    }

    /// Records the last entry, whose descendants begin at `first`, as the parent of its children.
    #[inline(never)]
    fn record_parent(&mut self, first: usize) {
        let parent = self.len() - 1;
        let mut start = self.first(parent - 1);
        while start > first {
            self[start].set_to_parent(parent - start);
            start = self.first(start - 1);
        }
    }

    #[inline]
    pub fn has_children(&self, index: usize) -> bool {
        (self[index].link as usize) < index
    }

    /// What it is, unless it has children.
    #[inline]
    pub fn form(&self, index: usize) -> Option<Form> {
        (!self.has_children(index)).then(|| self[index].form())
    }

    #[inline]
    pub fn is_token(&self, index: usize) -> bool {
        !self.has_children(index) & self[index].is_token()
    }

    /// What kind of token it is, unless it is a node.
    #[inline]
    pub fn role(&self, index: usize) -> Option<TokenRole> {
        if let Some(Form::Token(role)) = self.form(index) { Some(role) } else { None }
    }

    /// The first of an entry and its descendants. It has no children.
    #[inline]
    pub fn first(&self, index: usize) -> usize {
        index - select_unpredictable(self.has_children(index), self[index].extent, 0) as usize
    }

    #[inline]
    pub fn first_child(&self, index: usize) -> Option<usize> {
        self.has_children(index).then(|| self[index].link as usize)
    }

    #[inline]
    pub fn next_sibling(&self, index: usize) -> Option<usize> {
        Some(self.get(index + 1)?.link as usize).filter(|&outermost| outermost > index)
    }

    #[inline]
    pub fn previous_sibling(&self, index: usize) -> Option<usize> {
        let first = self.first(index);
        first.checked_sub(1).filter(|_| self[first].link as usize == index)
    }

    #[inline]
    pub fn parent(&self, mut index: usize) -> Option<usize> {
        while let Some(sibling) = self.next_sibling(index) {
            match self[index + 1].to_parent() {
                0 => index = sibling,
                distance => return Some(index + 1 + distance),
            }
        }
        Some(index + 1).filter(|&parent| parent < self.len())
    }
}

/// An entry and its descendants, each node before its children.
#[derive(Clone)]
pub(super) struct ReadingOrder<'t> {
    entries: &'t Entries,
    front: usize,
    /// The last that is left is this entry or, if it `descends`, the last to be read of its descendants.
    back: usize,
    descends: bool,
    left: usize,
}

impl<'t> ReadingOrder<'t> {
    #[inline]
    pub fn new(entries: &'t Entries, top: usize) -> Self {
        Self { entries, front: top, back: top, descends: true, left: top - entries.first(top) + 1 }
    }
}

impl Iterator for ReadingOrder<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.left = self.left.checked_sub(1)?;
        let (entries, mut linked) = (self.entries, self.front);
        if self.left > 0 && !entries.has_children(linked) {
            linked += 1;
            while entries.has_children(linked) {
                linked += 1;
            }
        }
        Some(core::mem::replace(&mut self.front, entries[linked].link as usize))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl DoubleEndedIterator for ReadingOrder<'_> {
    fn next_back(&mut self) -> Option<usize> {
        self.left = self.left.checked_sub(1)?;
        let (entries, mut last) = (self.entries, self.back);
        while self.descends && entries.has_children(last) {
            last -= 1;
        }
        let sibling = entries.previous_sibling(last);
        self.back = sibling.or_else(|| entries.parent(last)).unwrap_or(last);
        self.descends = sibling.is_some();
        Some(last)
    }
}
