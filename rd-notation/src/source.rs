//! Places in a grammar, and the files that it was read from.

use std::ops::Range;

use proc_macro2::Span;
use rd_bnf::util::Reduce;

/// A run of the user's tokens. Stable Rust cannot join spans, so both ends are kept.
#[derive(Clone, Copy, Debug)]
pub struct Location {
    /// The first token.
    pub first: Span,
    /// The last token.
    pub last: Span,
    /// For tokens that were read from text, where they stand in it. Their spans do not say: they
    /// are those of the `include` that read them.
    pub extent: Option<Extent>,
}

impl Location {
    /// From the start of this one to the end of `last`.
    #[must_use]
    pub fn to(self, last: Self) -> Self {
        let extent = match (self.extent, last.extent) {
            (Some(from), Some(to)) if from.source == to.source && from.start <= to.end => {
                Some(Extent { end: to.end, ..from })
            }
            _ => self.extent,
        };
        Self { first: self.first, last: last.last, extent }
    }
}

impl From<Span> for Location {
    fn from(span: Span) -> Self {
        Self { first: span, last: span, extent: None }
    }
}

/// A range of bytes in one [`Source`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Extent {
    /// The position of the source among those that were read.
    pub source: usize,
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Extent {
    /// The bytes.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// A text that holds all or part of a grammar.
#[derive(Clone, Debug)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// Its text, without a byte-order mark and with `\n` for `\r\n`, as rustc reads a file.
    pub text: String,
}

impl Source {
    /// A source with this name and text.
    pub fn new(name: &str, text: &str) -> Self {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text).replace("\r\n", "\n");
        Self { name: name.to_owned(), text }
    }

    /// The byte at a line and a column of characters, both counted from 1.
    pub(crate) fn offset(&self, line: usize, column: usize) -> Option<usize> {
        let lines_before = self.text.split_inclusive('\n').take(line.checked_sub(1)?);
        let start: usize = lines_before.map(str::len).total();
        let characters_before = self.text[start..].chars().take(column.checked_sub(1)?);
        Some(start + characters_before.map(char::len_utf8).total())
    }

    /// `name:line:column` of a byte.
    pub fn place(&self, offset: usize) -> String {
        let before = &self.text[..offset];
        let column = before.rsplit('\n').next().map_or(0, |line| line.chars().tally());
        format!("{}:{}:{}", self.name, before.matches('\n').tally() + 1, column + 1)
    }
}
