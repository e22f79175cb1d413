//! The spans that the nodes of a typed tree store.

use core::fmt;
use core::ops::Range;

use crate::error::{Draft, Locator};
use crate::{Error, ErrorKind, Span};

/// A [`Span`] in half the room. Each node of an `#[ast]` tree stores one.
///
/// ```
/// use rd_runtime::{ShortSpan, Span};
///
/// let span = ShortSpan::from(4..7);
/// assert_eq!((span.to_span(), format!("{span:?}")), (Span::from(4..7), "4..7".to_owned()));
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShortSpan {
    start: u32,
    end: u32,
}

impl ShortSpan {
    /// The same range. An offset past 4 GiB becomes the last before it.
    #[inline]
    #[must_use]
    pub fn new(span: Span) -> Self {
        // Every node pays for this, so one test covers both ends.
        if u32::try_from(span.start | span.end).is_ok() {
            return Self { start: span.start as u32, end: span.end as u32 };
        }
        core::hint::cold_path();
        let shorten = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { start: shorten(span.start), end: shorten(span.end) }
    }

    /// The same range, with offsets that index a text.
    #[inline]
    #[must_use]
    pub const fn to_span(self) -> Span {
        Span { start: self.start as usize, end: self.end as usize }
    }
}

impl From<Span> for ShortSpan {
    fn from(span: Span) -> Self {
        Self::new(span)
    }
}

impl From<Range<usize>> for ShortSpan {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.into())
    }
}

impl From<ShortSpan> for Span {
    fn from(span: ShortSpan) -> Self {
        span.to_span()
    }
}

/// One word, so that a printed tree is not half spans.
impl fmt::Debug for ShortSpan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.start, self.end)
    }
}

/// The `value` of a parse that got as far as `offset`, unless its spans cannot be right.
#[inline]
pub fn check_length<T>(value: T, offset: usize) -> Result<T, Error> {
    if u32::try_from(offset).is_ok() { Ok(value) } else { Err(too_long()) }
}

/// The error of an input that no kind of tree can hold.
#[cold]
pub(crate) fn too_long() -> Error {
    let message = "the input is too long for a tree, which holds less than 4 GiB";
    Draft::new(ErrorKind::TooLong, Span::default(), message.into()).locate(&mut Locator::new(""))
}
