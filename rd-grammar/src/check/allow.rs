//! Which warnings the user has turned off.

use rd_bnf::util::Concat;
use rd_notation::diagnostics::Code;
use rd_notation::syntax::ast::{File, Text};

/// Whether an `#[allow(…)]` of the header, or one of a declaration, names this code.
pub fn is_allowed(code: Code, file: &File, own: &[Text]) -> bool {
    own.iter().followed_by(&file.header.allow).any(|name| name.value == code.name())
}
