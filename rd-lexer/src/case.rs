//! Which texts are one literal under `#[ignore_case]`.
//!
//! An ASCII letter has only its ASCII twin, so the Kelvin sign does not spell a keyword. Other letters
//! have the cases of Unicode's simple folding.

use rd_bnf::util::CollectVec;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

fn cases(letter: char) -> ClassUnicode {
    let twins = [letter.to_ascii_lowercase(), letter.to_ascii_uppercase()];
    let mut class = ClassUnicode::new(twins.map(|twin| ClassUnicodeRange::new(twin, twin)));
    if !letter.is_ascii() {
        class.case_fold_simple();
    }
    class
}

/// The one spelling that a text shares with its other cases.
pub fn folded(text: &str) -> String {
    text.chars().map(|letter| cases(letter).ranges()[0].start()).collect()
}

/// Whether a text has another case.
pub fn has_cases(text: &str) -> bool {
    text.chars().any(|letter| cases(letter).literal().is_none())
}

/// The pattern of a literal.
pub fn literal(text: &str, ignore_case: bool) -> Hir {
    if !ignore_case {
        return Hir::literal(text.as_bytes());
    }
    Hir::concat(text.chars().map(|letter| Hir::class(Class::Unicode(cases(letter)))).collect_vec())
}
