//! What went wrong in a parse, and where.

mod draft;
mod expected;
mod location;
mod render;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

pub use draft::{Draft, Found};
pub use expected::{Expected, expected_token};
use location::Location;
pub use location::Locator;
pub(crate) use render::visible;

use crate::Span;

/// Why a parse failed.
///
/// It owns its data and is one pointer wide. It displays on one line, as
/// `1:5: expected NUM or "(", found "*"`; [`render`](Self::render) adds the source.
/// Two errors are equal if they say the same about the same place.
///
/// ```
/// use rd_runtime::{ErrorKind, Span};
///
/// rd_runtime::grammar! {
///     mod list;
///     token NUM = r"[0-9]+";
///     list ::= "[" NUM ** "," "]";
/// }
///
/// # fn main() {
/// let error = list::list("[1,\n 2").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Syntax);
/// assert_eq!((error.line(), error.column(), error.span()), (2, 3, Span::from(6..6)));
/// assert_eq!(error.message(), r#"expected "," or "]", found end of input"#);
/// assert_eq!(error.expected(), [r#"",""#, r#""]""#]);
/// assert!(error.is_incomplete());
///
/// let (opener, _note) = error.related().unwrap();
/// assert_eq!(opener, Span::from(0..1));
/// # }
/// ```
#[derive(PartialEq, Eq)]
#[cfg_attr(target_has_atomic = "ptr", derive(Clone))]
pub struct Error(Box<Details>);

#[derive(PartialEq, Eq)]
#[cfg_attr(target_has_atomic = "ptr", derive(Clone))]
struct Details {
    kind: ErrorKind,
    span: Span,
    location: Option<Location>,
    message: String,
    expected: Vec<Expected>,
    incomplete: bool,
    related: Option<(Span, String)>,
    help: Option<String>,
    cause: Option<Cause>,
}

/// The error of an action, shared so that an [`Error`] can be cloned.
#[cfg(target_has_atomic = "ptr")]
#[derive(Clone)]
struct Cause(alloc::sync::Arc<dyn core::error::Error + Send + Sync>);

#[cfg(not(target_has_atomic = "ptr"))]
struct Cause(crate::control::ActionError);

/// Its text is the message, which is compared.
impl PartialEq for Cause {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Cause {}

/// The stage at which a parse failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token stands where the grammar does not allow it.
    Syntax,
    /// Some text is no token.
    Lexical,
    /// An action returned an error.
    Action,
    /// The input nests deeper than the limit.
    TooDeep,
    /// The input is too long for a tree, which holds less than 4 GiB.
    TooLong,
    /// A choice took more steps of reading ahead than the parser's limit allows.
    TooComplex,
}

impl Error {
    /// The stage at which the parse failed.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The bytes at fault. At the end of the input the span is empty, and stands before any
    /// final line breaks.
    #[must_use]
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The line on which the span starts, from 1. Lines end with LF or CRLF.
    ///
    /// A parser of `extern` tokens never sees the text, so its errors say 0 until they are
    /// given it by [`locate`](Self::locate).
    #[must_use]
    pub fn line(&self) -> usize {
        self.0.location.map_or(0, |location| location.line)
    }

    /// The column at which the span starts, in characters from 1; 0 where the
    /// [`line`](Self::line) is. A byte-order mark does not count.
    #[must_use]
    pub fn column(&self) -> usize {
        self.0.location.map_or(0, |location| location.column)
    }

    /// Works out the line and column from the text that `extern` tokens were read from.
    #[must_use]
    pub fn locate(mut self, src: &str) -> Self {
        self.0.location = Some(Locator::new(src).locate(self.0.span.start));
        self
    }

    /// What is wrong, without the place.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Every token that could have come next, `end of input` included, and no other.
    ///
    /// The message may be shorter, since a rule with a `#[name]` stands there for its tokens.
    #[must_use]
    pub fn expected(&self) -> &[Expected] {
        &self.0.expected
    }

    /// Whether more input could mend it. A prompt keeps reading while this holds.
    #[must_use]
    pub fn is_incomplete(&self) -> bool {
        self.0.incomplete
    }

    /// Another place that explains it, such as the opener of an unclosed bracket, with a note.
    #[must_use]
    pub fn related(&self) -> Option<(Span, &str)> {
        self.0.related.as_ref().map(|(span, note)| (*span, note.as_str()))
    }

    /// A suggestion, such as the keyword that a word nearly is.
    ///
    /// ```
    /// rd_runtime::grammar! { mod order; order ::= "select" r"[a-z]+"; }
    ///
    /// # fn main() {
    /// let error = order::order("selct all").unwrap_err();
    /// assert_eq!(error.help(), Some(r#"did you mean "select"?"#));
    /// # }
    /// ```
    #[must_use]
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The error that an action returned. Its text is also this error's message.
    ///
    /// ```
    /// rd_runtime::grammar! { mod byte; byte: u8 ::= digits:r"[0-9]+" => { digits.parse()? }; }
    ///
    /// # fn main() {
    /// let error = byte::byte("256").unwrap_err();
    /// assert!(error.source().unwrap().is::<std::num::ParseIntError>());
    /// # }
    /// ```
    #[must_use]
    pub fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(&*self.0.cause.as_ref()?.0)
    }

    /// The message above the line of `src` at fault, with carets. It ends with no line break.
    ///
    /// ```text
    /// error: expected NUM or "(", found "*"
    ///  --> sum.txt:1:5
    ///   |
    /// 1 | 1 + * 2
    ///   |     ^
    /// ```
    ///
    /// A long line is cut to a window and control characters are escaped. Given another text
    /// than the one that was parsed, it shows the nearest place in that.
    #[must_use]
    pub fn render(&self, file_name: impl fmt::Display, src: &str) -> String {
        render::render(self, &file_name, src)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { location, span, message, .. } = &*self.0;
        match location {
            Some(location) => write!(formatter, "{location}: {message}"),
            None => write!(formatter, "byte {}: {message}", span.start),
        }
    }
}

/// Short, because `unwrap` and a failing `main` show it to people.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}({self})", self.kind())
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Self::source(self)
    }
}
