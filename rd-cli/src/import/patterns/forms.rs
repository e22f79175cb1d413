//! Recognises the patterns that have a better form than a regular expression in full.

use rd_grammar::lexer::case;
use regex_syntax::hir::{ClassUnicode, Hir, HirKind};

use super::{literal_text, sets};

/// The one text that a pattern matches, and whether it does so in any letter case.
pub fn as_literal(hir: &Hir) -> Option<(String, bool)> {
    if let Some(text) = literal_text(hir) {
        return Some((text.to_owned(), false));
    }
    let parts = match hir.kind() {
        HirKind::Concat(parts) => parts,
        _ => std::slice::from_ref(hir),
    };
    let mut characters: Vec<ClassUnicode> = Vec::new();
    for part in parts {
        match literal_text(part) {
            Some(text) => characters.extend(text.chars().map(sets::one)),
            None => characters.push(sets::of(part)?),
        }
    }
    let letter = |set: &ClassUnicode| {
        let last = set.ranges().last()?.end();
        (sets::in_any_case(&sets::one(last)) == *set).then_some(last)
    };
    Some((characters.iter().map(letter).collect::<Option<_>>()?, true))
}

/// A pattern without its capitals, if it treats both cases alike.
pub fn in_lower_case(hir: &Hir) -> Option<Hir> {
    let parts = || hir.kind().subs().iter().map(in_lower_case).collect::<Option<Vec<_>>>();
    match hir.kind() {
        HirKind::Literal(_) => Some(hir.clone())
            .filter(|literal| literal_text(literal).is_some_and(|text| !case::has_cases(text))),
        HirKind::Class(_) => {
            let mut set = sets::of(hir).filter(|set| sets::in_any_case(set) == *set)?;
            if !sets::contains(&set, char::MAX) {
                set.difference(&sets::range('A'.into(), 'Z'.into()));
            }
            Some(sets::pattern(set))
        }
        HirKind::Repetition(repetition) => {
            Some(Hir::repetition(repetition.with(in_lower_case(&repetition.sub)?)))
        }
        HirKind::Alternation(_) => parts().map(Hir::alternation),
        HirKind::Concat(_) | HirKind::Capture(_) => parts().map(Hir::concat),
        HirKind::Empty | HirKind::Look(_) => Some(hir.clone()),
    }
}

/// The opener and closer of `open .*? close`. A closer of one character reads better as a class.
pub fn as_fence(hir: &Hir) -> Option<(&str, &str)> {
    let HirKind::Concat(parts) = hir.kind() else { return None };
    let [open, body, close] = &parts[..] else { return None };
    let anything = super::repeat(sets::pattern(sets::all()), 0, None, false);
    let close = literal_text(close).filter(|text| text.chars().count() > 1 && *body == anything)?;
    Some((literal_text(open)?, close))
}
