//! Lines and columns.

use core::fmt;

use crate::Span;
use crate::lexeme::text_start;

/// A line and a column in characters, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Location {
    pub line: usize,
    pub column: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.line, self.column)
    }
}

/// Finds lines and columns. Ascending offsets take one pass over the text in all.
#[derive(Clone, Debug)]
pub struct Locator<'src> {
    src: &'src str,
    offset: usize,
    location: Location,
}

impl<'src> Locator<'src> {
    /// Starts at the top of `src`.
    #[must_use]
    pub fn new(src: &'src str) -> Self {
        Self { src, offset: text_start(src), location: Location { line: 1, column: 1 } }
    }

    /// Moves the end of the text to the end of its last line, so that an error there has the same
    /// place whether or not the file ends in line breaks. Other spans stay.
    pub(crate) fn before_last_breaks(&self, span: Span) -> Span {
        if span.start < self.src.len() {
            return span;
        }
        let end = self.src.trim_end_matches(['\r', '\n']).len();
        Span { start: end, end }
    }

    pub(crate) fn locate(&mut self, offset: usize) -> Location {
        let offset = nearest_offset(self.src, offset);
        if offset < self.offset {
            *self = Self::new(self.src);
        }
        let passed = &self.src[self.offset..offset];
        // A sum that fits a byte is worked out many bytes at a time.
        let breaks_in =
            |block: &[u8]| block.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
        let breaks: usize =
            passed.as_bytes().chunks(128).map(|block| usize::from(breaks_in(block))).sum();
        let (column, last_line) = match passed.rfind('\n') {
            Some(last) => (1, &passed[last + 1..]),
            None => (self.location.column, passed),
        };
        self.location = Location {
            line: self.location.line + breaks,
            column: column + last_line.chars().count(),
        };
        self.offset = offset;
        self.location
    }
}

/// The place that `offset` stands for: within the text, and inside no character or CRLF.
pub(super) fn nearest_offset(src: &str, offset: usize) -> usize {
    let mut offset = offset.clamp(text_start(src), src.len());
    while !src.is_char_boundary(offset) {
        offset -= 1;
    }
    offset - usize::from(src[..offset].ends_with('\r') && src[offset..].starts_with('\n'))
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::Locator;

    #[test]
    fn a_mark_and_crlf_change_no_place() {
        for src in ["a\né$\n", "a\r\né$\r\n", "\u{feff}a\r\né$\r\n"] {
            let mut locator = Locator::new(src);
            let mut place = |offset| locator.locate(offset).to_string();
            assert_eq!(place(src.find('$').unwrap()), "2:2");
            assert_eq!(place(src.len() - 1), "2:3");
            assert_eq!(place(usize::MAX), "3:1");
            assert_eq!(place(src.find('a').unwrap()), "1:1");
            assert_eq!(place(0), "1:1");
        }
    }
}
