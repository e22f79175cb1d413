//! A hash map for small integer keys. The default hasher is slow when it is not optimised.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// A map for look-up only: the order of its entries must never reach the output.
pub type FastMap<K, V> = HashMap<K, V, BuildHasherDefault<WordHasher>>;

/// Multiplicative hashing, a word at a time.
#[derive(Clone, Copy, Debug, Default)]
pub struct WordHasher(u64);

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
