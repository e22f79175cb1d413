//! Tells keywords from names, by hashing.

/// A key is a text padded with zeros, with its length in the last byte.
const KEY: usize = 16;
/// The bit in which the cases of an ASCII letter differ, in each byte.
const CASES: u64 = u64::from_le_bytes([0x20; 8]);

/// For each length, the bits of a key that hold text.
static MASKS: [u128; KEY] = {
    let (mut masks, mut length) = ([0; KEY], 0);
    while length < KEY {
        masks[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    masks
};

/// A table with open addressing. It has no slots if there are no keywords.
#[derive(Clone, Copy)]
pub struct Keywords<'a> {
    /// The multiplier of the hash.
    pub multiplier: u64,
    /// How many slots a search must look at.
    pub probes: usize,
    /// Positions in `words`. The length is a power of two.
    pub slots: &'a [u16],
    /// For each keyword: its key, the bits to set in a text's key before comparing, its token.
    pub words: &'a [(u128, u128, u16)],
}

impl Keywords<'_> {
    /// The keyword that stands from `start` to `end`, or else `name`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn find(&self, bytes: &[u8], start: usize, end: usize, name: u16) -> u16 {
        let length = end - start;
        if length >= KEY || self.slots.is_empty() {
            return name;
        }
        let text = match bytes[start..].first_chunk() {
            Some(chunk) => u128::from_le_bytes(*chunk) & MASKS[length],
            None => padded(&bytes[start..end]),
        };
        let key = text | (length as u128) << (8 * (KEY - 1));
        let hash = ((key as u64 ^ (key >> 64) as u64) | CASES).wrapping_mul(self.multiplier);
        let home = (hash >> (64 - self.slots.len().trailing_zeros())) as usize;
        let mut kind = name;
        for probe in 0..self.probes {
            let slot = self.slots[(home + probe) & (self.slots.len() - 1)];
            let (word, fold, keyword) = self.words[usize::from(slot)];
            if key | fold == word {
                kind = keyword;
            }
        }
        kind
    }
}

fn padded(text: &[u8]) -> u128 {
    text.iter().rev().fold(0, |key, &byte| key << 8 | u128::from(byte))
}
