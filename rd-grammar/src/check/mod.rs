//! Finds the faults of a grammar.
//!
//! A fault in the grammar as written is mended once it is reported, so that later passes can look
//! for faults that have nothing to do with it.

mod ast;
mod characters;
mod declarations;
mod line_end;
mod literals;
mod names;
mod stand_ins;
mod structure;
mod unused;
mod values;

pub use characters::stand_ins_mislead;
pub use literals::looks_like_regex;
pub use stand_ins::{StandIns, outline};
pub use unused::{idle_annotations, unused};

use crate::diagnostics::{Code, Diagnostic};
use crate::lower::Lowered;
use crate::syntax::ast::{File, Text};

/// Checks the declarations and every use of a name. Afterwards the file can be lowered.
pub fn written(file: &mut File, found: &mut Vec<Diagnostic>) -> StandIns {
    characters::check(file, found);
    declarations::check(file, found);
    ast::attributes(file, found);
    line_end::check(file, found);
    literals::check(file, found);
    names::check(file, found)
}

/// Checks the rules in BNF, and says whether they can be planned.
pub fn lowered(lowered: &Lowered, stand_ins: &StandIns, found: &mut Vec<Diagnostic>) -> bool {
    values::check(lowered, stand_ins, found);
    // What stands in for a misspelt name is a literal, which would name its variant.
    if let Some(types) = lowered.code.ast.as_ref().filter(|_| stand_ins.is_empty()) {
        ast::types(types, found);
    }
    let faults = structure::check(lowered);
    let is_sound = faults.is_empty();
    found.extend(faults);
    is_sound
}

/// Whether no fault so far can have cost the grammar something that settles a choice. If one
/// has, a conflict may be only its echo.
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

/// Whether an `#[allow(…)]` of the header, or one of a declaration, names this code.
pub fn is_allowed(code: Code, file: &File, own: &[Text]) -> bool {
    own.iter().chain(&file.header.allow).any(|name| name.value == code.name())
}
