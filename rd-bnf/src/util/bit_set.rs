//! Sets of typed indices.
//!
//! Macros run unoptimised, where a `while` over a slice is several times faster than an
//! iterator chain. These loops are the compiler's innermost, so they are written that way.

use std::fmt;
use std::marker::PhantomData;

use super::Id;
use super::loops::plain_searches;

/// A growable set of ids.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BitSet<I> {
    /// The last word is never zero, so that equal sets have equal words.
    words: Vec<u64>,
    id: PhantomData<I>,
}

impl<I: Id> BitSet<I> {
    /// The empty set.
    pub const fn new() -> Self {
        Self { words: Vec::new(), id: PhantomData }
    }

    /// The set of `id` alone.
    pub fn of(id: I) -> Self {
        let mut set = Self::new();
        set.insert(id);
        set
    }

    /// Whether the set has no member.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether `id` is a member.
    pub fn contains(&self, id: I) -> bool {
        let (words, index) = (self.words.as_slice(), id.index());
        index / 64 < words.len() && words[index / 64] >> (index % 64) & 1 == 1
    }

    /// Adds `id`, and says whether it is new.
    pub fn insert(&mut self, id: I) -> bool {
        let index = id.index();
        if self.words.len() <= index / 64 {
            self.words.resize(index / 64 + 1, 0);
        }
        let word = &mut self.words.as_mut_slice()[index / 64];
        let before = *word;
        *word |= 1 << (index % 64);
        *word != before
    }

    /// Takes `id` out.
    pub fn remove(&mut self, id: I) {
        if let Some(word) = self.words.get_mut(id.index() / 64) {
            *word &= !(1 << (id.index() % 64));
            self.trim();
        }
    }

    /// Adds every member of `other`, and says whether any is new.
    pub fn add_all(&mut self, other: &Self) -> bool {
        if self.words.len() < other.words.len() {
            self.words.resize(other.words.len(), 0);
        }
        let (ours, theirs) = (self.words.as_mut_slice(), other.words.as_slice());
        let (mut index, mut added) = (0, 0);
        while index < theirs.len() {
            added |= theirs[index] & !ours[index];
            ours[index] |= theirs[index];
            index += 1;
        }
        added != 0
    }

    /// Takes every member of `other` out.
    pub fn remove_all(&mut self, other: &Self) {
        let (ours, theirs) = (self.words.as_mut_slice(), other.words.as_slice());
        let mut index = 0;
        while index < ours.len() && index < theirs.len() {
            ours[index] &= !theirs[index];
            index += 1;
        }
        self.trim();
    }

    /// The members that are not in `other`.
    pub fn without(&self, other: &Self) -> Self {
        let mut rest = self.clone();
        rest.remove_all(other);
        rest
    }

    /// The members that are also in `other`.
    pub fn intersection(&self, other: &Self) -> Self {
        if !self.intersects(other) {
            return Self::new();
        }
        let mut shared = self.clone();
        shared.words.truncate(other.words.len());
        let (ours, theirs) = (shared.words.as_mut_slice(), other.words.as_slice());
        let mut index = 0;
        while index < ours.len() {
            ours[index] &= theirs[index];
            index += 1;
        }
        shared.trim();
        shared
    }

    /// Whether the sets share a member.
    pub fn intersects(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.words.as_slice(), other.words.as_slice());
        let mut index = 0;
        while index < ours.len() && index < theirs.len() {
            if ours[index] & theirs[index] != 0 {
                return true;
            }
            index += 1;
        }
        false
    }

    /// The members, in ascending order.
    pub fn iter(&self) -> Members<'_, I> {
        Members { words: &self.words, next_word: 0, bits: 0, id: PhantomData }
    }

    fn trim(&mut self) {
        while let [.., 0] = self.words.as_slice() {
            self.words.pop();
        }
    }
}

/// The iterator of [`BitSet::iter`].
pub struct Members<'a, I> {
    words: &'a [u64],
    next_word: usize,
    bits: u64,
    id: PhantomData<I>,
}

impl<I: Id> Iterator for Members<'_, I> {
    type Item = I;

    fn next(&mut self) -> Option<I> {
        while self.bits == 0 {
            if self.next_word == self.words.len() {
                return None;
            }
            self.bits = self.words[self.next_word];
            self.next_word += 1;
        }
        let bit = self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some(I::new((self.next_word - 1) * 64 + bit))
    }

    plain_searches!();
}

impl<I: Id> Default for BitSet<I> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I: Id> FromIterator<I> for BitSet<I> {
    fn from_iter<Ids: IntoIterator<Item = I>>(ids: Ids) -> Self {
        let mut set = Self::new();
        for id in ids {
            set.insert(id);
        }
        set
    }
}

impl<I: Id> fmt::Debug for BitSet<I> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter().map(Id::index)).finish()
    }
}
