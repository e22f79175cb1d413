//! Errors as miette diagnostics.

use alloc::boxed::Box;
use core::fmt::Display;

use miette::{Diagnostic, LabeledSpan, SourceSpan};

use crate::{Error, Span};

impl From<Span> for SourceSpan {
    fn from(span: Span) -> Self {
        (span.start, span.len()).into()
    }
}

/// An error does not hold its source: add that with `Report::with_source_code`.
impl Diagnostic for Error {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(Self::help(self)?))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let main = LabeledSpan::new_primary_with_span(Some("here".into()), self.span());
        let related = Self::related(self).map(|(span, note)| LabeledSpan::at(span, note));
        Some(Box::new([main].into_iter().chain(related)))
    }
}
