//! Making errors.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::{Cause, Details, Error, ErrorKind, Expected, Locator};
use crate::Span;
use crate::control::ActionError;
use crate::lexeme::Fault;

/// The most characters of a token that a message quotes. That is enough to recognise it, with the
/// message still on one line.
const QUOTED_CHARS: usize = 32;

/// What stood in the place of an expected token.
#[derive(Clone, Copy, Debug)]
pub enum Found<'a> {
    /// Text of the input, to be quoted.
    Text(&'a str),
    /// The name of a token that has no text to show.
    Name(&'a str),
}

impl fmt::Display for Found<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Name(name) => formatter.write_str(name),
            Self::Text(text) => {
                // The message must not depend on how the file's lines end.
                let mut characters =
                    text.char_indices().filter(|&(at, _)| !text[at..].starts_with("\r\n"));
                let mut shown = String::new();
                characters
                    .by_ref()
                    .take(QUOTED_CHARS)
                    .for_each(|(_, character)| shown.push(character));
                write!(formatter, "{shown:?}{}", if characters.next().is_some() { "…" } else { "" })
            }
        }
    }
}

/// An [`Error`] that has no line and column yet.
#[derive(Debug)]
#[must_use]
pub struct Draft(Error);

impl Draft {
    /// An error with this message.
    pub fn new(kind: ErrorKind, span: Span, message: String) -> Self {
        Self(Error(Box::new(Details {
            kind,
            span,
            location: None,
            message,
            expected: Vec::new(),
            incomplete: false,
            related: None,
            help: None,
            cause: None,
        })))
    }

    /// A token out of place. The message lists `shown`, which sums up `expected`.
    pub fn syntax(span: Span, expected: Vec<Expected>, shown: &[&str], found: Found<'_>) -> Self {
        let message = match shown {
            [] => format!("unexpected {found}"),
            [only] => format!("expected {only}, found {found}"),
            [others @ .., last] => {
                let mut list = String::new();
                for name in others {
                    list += if list.is_empty() { "" } else { ", " };
                    list += name;
                }
                format!("expected {list} or {last}, found {found}")
            }
        };
        Self::new(ErrorKind::Syntax, span, message).expecting(expected)
    }

    /// Text that is no token.
    pub fn lexical(fault: Fault) -> Self {
        Self::new(fault.kind, fault.span, fault.message).incomplete(fault.incomplete)
    }

    /// The failure of the action of the alternative at `span`.
    pub fn action(error: ActionError, span: Span) -> Self {
        let mut draft = Self::new(ErrorKind::Action, span, error.to_string());
        draft.0.0.cause = Some(Cause(error.into()));
        draft
    }

    /// Sets the tokens that could have come next.
    pub fn expecting(mut self, expected: Vec<Expected>) -> Self {
        self.0.0.expected = expected;
        self
    }

    /// Says whether more input could mend it.
    pub fn incomplete(mut self, incomplete: bool) -> Self {
        self.0.0.incomplete = incomplete;
        self
    }

    /// Points at a second place.
    pub fn related(mut self, span: Span, note: String) -> Self {
        self.0.0.related = Some((span, note));
        self
    }

    /// Adds a suggestion.
    pub fn help(mut self, help: String) -> Self {
        self.0.0.help = Some(help);
        self
    }

    /// Finishes an error in a text.
    #[must_use]
    pub fn locate(mut self, locator: &mut Locator<'_>) -> Error {
        let details = &mut *self.0.0;
        if details.kind == ErrorKind::Syntax {
            details.span = locator.before_last_breaks(details.span);
        }
        details.location = Some(locator.locate(details.span.start));
        self.0
    }

    /// Finishes an error among `extern` tokens, whose text is unknown.
    #[must_use]
    pub fn unlocated(self) -> Error {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;
    use core::num::ParseIntError;

    use super::*;
    use crate::error::expected_token;

    fn message(shown: &[&str], found: Found<'_>) -> String {
        Draft::syntax(Span::default(), Vec::new(), shown, found).unlocated().message().into()
    }

    #[test]
    fn lists_read_as_english() {
        assert_eq!(message(&[], Found::Text("\r\n")), r#"unexpected "\n""#);
        assert_eq!(message(&["A"], Found::Name("DEDENT")), "expected A, found DEDENT");
        assert_eq!(message(&["A", "B", "C"], Found::Text("x")), r#"expected A, B or C, found "x""#);
        let long = message(&[], Found::Text(&"é".repeat(99)));
        assert_eq!(long, format!("unexpected \"{}\"…", "é".repeat(32)));
    }

    #[test]
    fn the_list_stays_exact_under_a_shorter_message() {
        let tokens = vec![expected_token("NUM", None), expected_token("\"(\"", Some("(".into()))];
        let error = Draft::syntax((4..5).into(), tokens, &["a value"], Found::Text("*"));
        let error = error.unlocated();
        assert_eq!(error.expected(), ["NUM", "\"(\""]);
        assert_eq!(error.expected().join(" "), "NUM \"(\"");
        assert_eq!(error.expected()[1].literal(), Some("("));
        assert_eq!(error.to_string(), r#"byte 4: expected a value, found "*""#);
        assert_eq!(error.locate("1 +\n* 2").to_string(), r#"2:1: expected a value, found "*""#);
    }

    #[test]
    fn a_clone_keeps_the_error_of_the_action() {
        let cause = "x".parse::<u8>().unwrap_err();
        let error = Draft::action(cause.clone().into(), Span::default()).unlocated();
        let clone: Box<dyn core::error::Error + Send + Sync> = error.clone().into();
        assert_eq!(clone.source().unwrap().downcast_ref::<ParseIntError>(), Some(&cause));
        assert_eq!(size_of_val(&error), size_of::<usize>());
    }
}
