//! Between the byte offsets of a text and the protocol's lines and columns.

use std::ops;

use lsp_types::{Position, Range};
use serde::{Deserialize, Serialize};

/// The code units that a column counts.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub enum Encoding {
    #[serde(rename = "utf-8")]
    Utf8,
    #[default]
    #[serde(rename = "utf-16")]
    Utf16,
    #[serde(rename = "utf-32")]
    Utf32,
}

impl Encoding {
    fn units(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

/// A text with an index of its lines, which end in LF, CRLF or CR.
pub struct Text {
    text: String,
    encoding: Encoding,
    line_starts: Vec<usize>,
    /// After each character with more bytes than code units: the offset, and the surplus of bytes
    /// so far. With it a column takes a binary search, even in a minified file of one line.
    surpluses: Vec<(usize, usize)>,
}

impl Text {
    pub fn new(text: String, encoding: Encoding) -> Self {
        let (mut line_starts, mut surpluses, mut surplus) = (vec![0], Vec::new(), 0);
        for (offset, character) in text.char_indices() {
            let end = offset + character.len_utf8();
            if character == '\n' || (character == '\r' && !text[end..].starts_with('\n')) {
                line_starts.push(end);
            } else if character.len_utf8() > encoding.units(character) {
                surplus += character.len_utf8() - encoding.units(character);
                surpluses.push((end, surplus));
            }
        }
        Self { text, encoding, line_starts, surpluses }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The number, from 0, of the line that holds a byte.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line, without its line end. Past the last line there are none.
    pub fn line(&self, number: usize) -> ops::Range<usize> {
        let start_of = |number| self.line_starts.get(number).copied().unwrap_or(self.text.len());
        let (start, next) = (start_of(number), start_of(number.saturating_add(1)));
        start..start + self.text[start..next].trim_end_matches(['\r', '\n']).len()
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let number = self.line_of(offset);
        let line = self.line(number);
        let column = self.units_before(offset.min(line.end)) - self.units_before(line.start);
        Position::new(number as u32, column as u32)
    }

    pub fn range(&self, bytes: ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// A column past the end of its line is that end, as the protocol asks, and one inside a
    /// character is the character's start.
    pub fn offset(&self, position: Position) -> usize {
        let line = self.line(position.line as usize);
        let mut column = 0;
        for (offset, character) in self.text[line.clone()].char_indices() {
            column += self.encoding.units(character);
            if column > position.character as usize {
                return line.start + offset;
            }
        }
        line.end
    }

    fn units_before(&self, offset: usize) -> usize {
        let passed = &self.surpluses[..self.surpluses.partition_point(|&(end, _)| end <= offset)];
        offset - passed.last().map_or(0, |&(_, surplus)| surplus)
    }

    /// The text with another in place of a range.
    pub fn replaced(&self, range: Range, new: &str) -> Self {
        let (before, after) = (self.offset(range.start), self.offset(range.end));
        Self::new([&self.text[..before], new, &self.text[after..]].concat(), self.encoding)
    }

    /// The part of a word that stands just before an offset.
    pub fn word_before(&self, offset: usize) -> ops::Range<usize> {
        self.text[..offset].trim_end_matches(is_in_word).len()..offset
    }
}

pub fn is_in_word(character: char) -> bool {
    unicode_ident::is_xid_continue(character)
}
