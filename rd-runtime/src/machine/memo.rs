//! What trials have found so far.

use alloc::vec::Vec;

use super::{Address, Place};

/// How far into the input a run went.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent {
    /// The last token that it looked at; the greatest number if it asked what cannot be known.
    pub seen: usize,
    /// The last token at which it, or an attempt of `#[backtrack]` in it, failed.
    pub stuck: usize,
}

impl Extent {
    pub fn join(&mut self, other: Self) {
        *self = Self { seen: self.seen.max(other.seen), stuck: self.stuck.max(other.stuck) };
    }
}

/// The goal that a function returned, and where; `None` if it failed.
pub(super) type Found = Option<(u32, Place)>;

/// An instruction, the function's floor, and the place.
pub(super) type Key = (Address, u16, Place);

/// How a function ends once it has come to a [`Key`].
pub(super) struct Entry {
    at: Address,
    floor: u16,
    rest: u16,
    /// The next entry for the same token, from 1.
    next: u32,
    pub found: Found,
    pub extent: Extent,
}

/// A list of entries for each token. The grammar bounds their length.
#[derive(Default)]
pub(crate) struct Memo {
    heads: Vec<u32>,
    pub(super) entries: Vec<Entry>,
}

impl Memo {
    /// Forgets all, as a change to the tokens requires.
    pub fn clear(&mut self) {
        self.heads.clear();
        self.entries.clear();
    }

    /// The entry of a key, or else the number of a new one. That says "failed" until it is
    /// filled in, which ends a guard that tests its own rule at the same place.
    pub(super) fn find(&mut self, (at, floor, place): Key, base: usize) -> Result<&Entry, usize> {
        let token = place.index - base;
        if self.heads.len() <= token {
            self.heads.resize(token + 1, 0);
        }
        let (rest, next) = (place.rest, self.heads[token]);
        let mut link = next as usize;
        while link != 0 {
            let entry = &self.entries[link - 1];
            if (entry.at, entry.floor, entry.rest) == (at, floor, rest) {
                return Ok(&self.entries[link - 1]);
            }
            link = entry.next as usize;
        }
        self.entries.push(Entry { at, floor, rest, next, found: None, extent: Extent::default() });
        self.heads[token] = self.entries.len() as u32;
        Err(self.entries.len() - 1)
    }
}
