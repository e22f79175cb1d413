//! Finds the faults of a grammar.
//!
//! Each fault in the grammar as written is reported and then mended, so that later passes can run and find faults that
//! have nothing to do with it:
//!
//! ```text
//! list ::= "[" itme* "]";      `itme` is undefined, and is reported
//! list ::= "[" "‹itme›"* "]";  is what gets lowered, with a placeholder for the name
//! ```
//!
//! [`written`] runs before lowering and [`lowered`] after it. The warnings of `unused` come last, and only if the
//! grammar as written had no fault.

mod allow;
mod ast;
mod characters;
mod declarations;
mod line_end;
mod literals;
mod names;
mod outline;
mod placeholders;
mod structure;
mod unused;
mod values;

pub use allow::is_allowed;
pub use characters::placeholders_mislead;
pub use literals::looks_like_regex;
pub use outline::outline;
pub use placeholders::Placeholders;
pub use unused::{idle_annotations, unused};

use rd_bnf::util::PushAll;
use rd_notation::diagnostics::{Code, Diagnostic};
use rd_notation::lower::Lowered;
use rd_notation::syntax::ast::File;

/// Checks the declarations and every use of a name. Afterwards the file can be lowered.
pub fn written(file: &mut File, found: &mut Vec<Diagnostic>) -> Placeholders {
    characters::check(file, found);
    declarations::check(file, found);
    ast::attributes(file, found);
    line_end::check(file, found);
    literals::check(file, found);
    names::check(file, found)
}

/// Checks the rules in BNF, and says whether they can be planned.
pub fn lowered(
    lowered: &Lowered,
    placeholders: &Placeholders,
    found: &mut Vec<Diagnostic>,
) -> bool {
    values::check(lowered, placeholders, found);
    // The placeholder for a misspelt name is a literal. `#[ast]` would name a variant after it, and might report a
    // clash that the user never wrote.
    if let Some(types) = lowered.code.ast.as_ref().filter(|_| placeholders.is_empty()) {
        ast::types(types, found);
    }
    let faults = structure::check(lowered);
    let is_sound = faults.is_empty();
    found.push_all(faults);
    is_sound
}

/// Whether the grammar has all that the user wrote to resolve its conflicts. After a misspelt `#[gredy]` or a malformed
/// `precedence` line it has not, and a conflict would be only a consequence of that fault.
pub fn choices_are_as_meant(file: &File, found: &[Diagnostic]) -> bool {
    let loses_something = |fault: &Diagnostic| {
        matches!(
            fault.code,
            Code::Syntax
                | Code::Limit
                | Code::ForeignNotation
                | Code::UnknownAttribute
                | Code::MisplacedAttribute
                | Code::Duplicate
        )
    };
    !file.partial && file.unreadable.is_empty() && !found.iter().any(loses_something)
}
