//! Ranges of the input.

use core::ops::Range;

/// A range of the input, in bytes.
///
/// ```
/// let span = rd_runtime::Span { start: 4, end: 7 };
/// assert_eq!(&"let one = 1"[span.range()], "one");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

impl Span {
    /// The span as a range, for slicing.
    #[must_use]
    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// The number of bytes.
    #[must_use]
    pub const fn len(self) -> usize {
        self.end.saturating_sub(self.start)
    }

    /// Whether the span holds no byte.
    #[must_use]
    pub const fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The shortest span that holds the bytes of both.
    ///
    /// ```
    /// use rd_runtime::Span;
    /// assert_eq!(Span::from(1..2).join(Span::from(5..6)), Span::from(1..6));
    /// assert_eq!(Span::from(1..2).join(Span::from(5..5)), Span::from(1..2));
    /// ```
    #[must_use]
    pub fn join(self, other: Self) -> Self {
        if other.is_empty() {
            self
        } else if self.is_empty() {
            other
        } else {
            Self { start: self.start.min(other.start), end: self.end.max(other.end) }
        }
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start, end: range.end }
    }
}

impl From<Span> for Range<usize> {
    fn from(span: Span) -> Self {
        span.range()
    }
}
