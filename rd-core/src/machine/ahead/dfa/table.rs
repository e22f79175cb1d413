//! A hash table from pairs of numbers. The keys are the DFA's own numbers and never the input's, so a plain
//! hash will do, and a lookup mostly reads one line of the processor's cache.

use alloc::vec::Vec;

/// No key is this: the first number of each counts something that is in memory.
const EMPTY: u64 = u64::MAX;
/// Enough for the instructions that most edges pass, so that their table seldom grows.
const MIN_SLOTS: usize = 64;

#[derive(Default)]
pub(super) struct Table<V> {
    /// None, or a power of two, of which at most half are taken.
    slots: Vec<(u64, V)>,
    count: usize,
}

fn joined((high, low): (u32, u32)) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// Fibonacci hashing: the multiplier is 2^64 over the golden ratio. The highest bits are the best mixed.
#[inline]
pub(super) fn hash(word: u64) -> u32 {
    (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}

impl<V: Copy + Default> Table<V> {
    #[inline]
    pub fn get(&self, key: (u32, u32)) -> Option<V> {
        let (found, value) = *self.slots.get(self.slot(joined(key)))?;
        (found != EMPTY).then_some(value)
    }

    /// Adds an entry, and says whether its key was new. If not, the old value stays.
    pub fn add(&mut self, key: (u32, u32), value: V) -> bool {
        if 2 * self.count >= self.slots.len() {
            let larger = alloc::vec![(EMPTY, V::default()); MIN_SLOTS.max(2 * self.slots.len())];
            for entry in core::mem::replace(&mut self.slots, larger) {
                if entry.0 != EMPTY {
                    let slot = self.slot(entry.0);
                    self.slots[slot] = entry;
                }
            }
        }
        let slot = self.slot(joined(key));
        let is_new = self.slots[slot].0 == EMPTY;
        if is_new {
            (self.slots[slot], self.count) = ((joined(key), value), self.count + 1);
        }
        is_new
    }

    pub fn len(&self) -> usize {
        self.count
    }

    /// The slot that has the key, or else is free for it.
    #[inline]
    fn slot(&self, key: u64) -> usize {
        let mask = self.slots.len().saturating_sub(1);
        let mut slot = ((u64::from(hash(key)) * self.slots.len() as u64) >> 32) as usize;
        while self.slots.get(slot).is_some_and(|&(other, _)| other != key && other != EMPTY) {
            slot = (slot + 1) & mask;
        }
        slot
    }
}
