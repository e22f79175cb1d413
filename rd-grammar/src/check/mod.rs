//! Finds the faults of a grammar, and words those that other passes find.

use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::File;

pub fn crude(file: &File, fault: &dyn std::fmt::Debug) -> Diagnostic {
    let location = file.header.location.unwrap_or(file.header.name.span().into());
    Diagnostic::new(Code::Conflict, location, format!("{fault:?}"))
}
