//! The search of Knuth, Morris and Pratt, a byte at a time.

use alloc::vec;
use alloc::vec::Vec;

/// Finds each place at which a word ends, in linear time even if the word overlaps itself.
pub(super) struct Finder {
    word: Vec<u8>,
    /// For each beginning of the word, the longest shorter one that also ends it.
    borders: Vec<usize>,
    matched: usize,
    ignore_case: bool,
}

impl Finder {
    pub fn new(word: Vec<u8>, ignore_case: bool) -> Self {
        let mut finder = Self { borders: vec![0; word.len()], word, matched: 0, ignore_case };
        for at in 1..finder.word.len() {
            finder.borders[at] = finder.extend(finder.borders[at - 1], finder.word[at]);
        }
        finder
    }

    pub fn read(&mut self, byte: u8) {
        self.matched = self.extend(self.matched, byte);
    }

    /// Whether what was read ends with the word.
    pub fn is_found(&self) -> bool {
        self.matched == self.word.len()
    }

    fn extend(&self, mut matched: usize, byte: u8) -> usize {
        let is_next = |matched: usize| {
            self.word.get(matched).is_some_and(|expected| {
                *expected == byte || self.ignore_case && expected.eq_ignore_ascii_case(&byte)
            })
        };
        while matched > 0 && !is_next(matched) {
            matched = self.borders[matched - 1];
        }
        matched + usize::from(is_next(matched))
    }
}
