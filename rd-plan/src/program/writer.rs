//! Appends to the three tables.

use rd_bnf::grammar::TokenSet;
use rd_bnf::util::{CollectVec, Id, Map};

use super::{Addresses, Tables};

/// The word for something absent.
pub(super) const NONE: u32 = u32::MAX;

pub(super) struct Writer {
    pub words: Vec<u32>,
    pub rows: Vec<u8>,
    known_rows: Map<Vec<TokenSet>, u32>,
    /// A row has one more byte than there are tokens, for text that is no token.
    row_length: usize,
    text: String,
}

impl Writer {
    pub fn new(token_count: usize) -> Self {
        Self {
            words: Vec::new(),
            rows: Vec::new(),
            known_rows: Map::new(),
            row_length: token_count + 1,
            text: String::new(),
        }
    }

    /// Appends words and returns their address.
    pub fn record(&mut self, words: &[u32]) -> u32 {
        let address = self.words.len() as u32;
        self.words.extend_from_slice(words);
        address
    }

    /// The address of a string's start and end.
    pub fn text(&mut self, text: Option<&str>) -> u32 {
        let Some(text) = text else { return NONE };
        let start = self.text.len() as u32;
        self.text.push_str(text);
        self.record(&[start, self.text.len() as u32])
    }

    /// The offset of the row that gives each token the number of its set, from 1, or else 0.
    pub fn row(&mut self, sets: &[&TokenSet]) -> u32 {
        let key = sets.iter().map(|&set| set.clone()).collect_vec();
        *self.known_rows.entry(key).or_insert_with(|| {
            let offset = self.rows.len();
            self.rows.resize(offset + self.row_length, 0);
            for (set, number) in sets.iter().zip(1..=u8::MAX) {
                for token in set.iter() {
                    self.rows[offset + token.index()] = number;
                }
            }
            offset as u32
        })
    }

    pub fn finish(self, addresses: Addresses) -> Tables {
        let mut code = Vec::with_capacity(self.words.len() * 4);
        for word in self.words {
            code.extend_from_slice(&word.to_le_bytes());
        }
        Tables { code, rows: self.rows, text: self.text, addresses }
    }
}
