//! A hash map for keys made of small integers. The standard one is slow when it is not optimised, and is compiled
//! anew for each type of key. Here all but the comparison of keys is compiled once.

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};

/// A map for look-up only.
pub struct FastMap<K, V> {
    /// In the order of their insertion.
    entries: Vec<(K, V)>,
    table: Table,
}

impl<K, V> Default for FastMap<K, V> {
    fn default() -> Self {
        Self { entries: Vec::new(), table: Table { slots: Vec::new() } }
    }
}

impl<K: Hash + Eq, V> FastMap<K, V> {
    /// The number of keys.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it has no key.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The value of a key.
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        match self.find(key) {
            Ok(at) => Some(&self.entries.as_slice()[at].1),
            Err(_) => None,
        }
    }

    /// Whether a key has a value.
    pub fn contains_key(&self, key: &K) -> bool {
        self.find(key).is_ok()
    }

    /// Sets the value of a key, and returns the one that it had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.find(&key) {
            Ok(at) => {
                return Some(std::mem::replace(&mut self.entries.as_mut_slice()[at].1, value));
            }
            Err(hash) => self.table.add(hash, self.entries.len()),
        }
        self.entries.push((key, value));
        None
    }

    /// The value of a key, which `make` gives if there was none.
    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        let at = match self.find(&key) {
            Ok(at) => at,
            Err(hash) => {
                self.table.add(hash, self.entries.len());
                self.entries.push((key, make()));
                self.entries.len() - 1
            }
        };
        &mut self.entries.as_mut_slice()[at].1
    }

    /// The position of a key among the entries, or else its hash.
    fn find<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Result<usize, usize>
    where
        K: Borrow<Q>,
    {
        let mut hasher = WordHasher(0);
        key.hash(&mut hasher);
        let hash = hasher.finish() as usize;
        let mut probe = hash;
        while let Some(at) = self.table.next_candidate(hash, &mut probe) {
            if *self.entries.as_slice()[at].0.borrow() == *key {
                return Ok(at);
            }
        }
        Err(hash)
    }
}

/// The positions of entries by their hashes, with linear probing.
struct Table {
    /// A hash and a position. Their number is a power of two or zero, and at least half are [`VACANT`].
    slots: Vec<(usize, usize)>,
}

const VACANT: usize = usize::MAX;

impl Table {
    /// The next position with this hash. `probe` starts as the hash.
    fn next_candidate(&self, hash: usize, probe: &mut usize) -> Option<usize> {
        let slots @ [_, ..] = self.slots.as_slice() else { return None };
        loop {
            let slot = *probe & (slots.len() - 1);
            *probe = slot + 1;
            match slots[slot] {
                (_, VACANT) => return None,
                (other, position) if other == hash => return Some(position),
                _ => {}
            }
        }
    }

    /// `position` is also the number of entries so far.
    fn add(&mut self, hash: usize, position: usize) {
        if 2 * position >= self.slots.len() {
            let larger = vec![(0, VACANT); 16.max(4 * self.slots.len())];
            for (hash, position) in std::mem::replace(&mut self.slots, larger) {
                if position != VACANT {
                    self.place(hash, position);
                }
            }
        }
        self.place(hash, position);
    }

    fn place(&mut self, hash: usize, position: usize) {
        let slots = self.slots.as_mut_slice();
        let mut slot = hash & (slots.len() - 1);
        while slots[slot].1 != VACANT {
            slot = (slot + 1) & (slots.len() - 1);
        }
        slots[slot] = (hash, position);
    }
}

/// Multiplicative hashing, a word at a time.
struct WordHasher(u64);

impl Hasher for WordHasher {
    fn finish(&self) -> u64 {
        self.0 ^ (self.0 >> 32)
    }

    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn write_u64(&mut self, word: u64) {
        // The multiplier is 2^64 divided by the golden ratio, as in Fibonacci hashing.
        self.0 = (self.0 ^ (self.0 >> 29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    /// A key with few hashes.
    #[derive(Clone, Copy, PartialEq, Eq)]
    struct Colliding(u32);

    impl Hash for Colliding {
        fn hash<H: Hasher>(&self, hasher: &mut H) {
            hasher.write_u32(self.0 / 3);
        }
    }

    #[test]
    fn it_agrees_with_the_standard_map() {
        let (mut map, mut standard) = (FastMap::default(), HashMap::new());
        for step in 0..5000_u32 {
            let key = Colliding(step.wrapping_mul(2_654_435_761) % 997);
            assert_eq!(map.get(&key), standard.get(&key));
            if step % 2 == 0 {
                assert_eq!(map.insert(key, step), standard.insert(key, step));
            } else {
                assert_eq!(
                    map.get_or_insert_with(key, || step),
                    standard.entry(key).or_insert(step)
                );
            }
            assert_eq!(map.len(), standard.len());
        }
    }
}
