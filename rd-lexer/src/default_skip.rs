//! The skip of a grammar that declares none. It yields to every token.
//!
//! Were it simply `\s+`, its match of `" \n"` would hide a token `"\n"`. So a character with which
//! some token can begin is skipped only on its own, and then any token that matches there wins.

use rd_bnf::util::Reduce;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};

/// What to skip beside these `tokens`, unless none of them can begin with white space.
pub(super) fn yielding_to(tokens: &mut dyn Iterator<Item = &Hir>) -> Option<Hir> {
    let HirKind::Class(Class::Unicode(space)) = regex_syntax::parse(r"\s").ok()?.into_kind() else {
        return None;
    };
    let mut free = space.clone();
    for token in tokens {
        remove_first_characters(token, &mut free);
    }
    (free != space).then(|| {
        let sub = Box::new(Hir::class(Class::Unicode(free)));
        let run = Hir::repetition(Repetition { min: 1, max: None, greedy: true, sub });
        Hir::alternation(vec![run, Hir::class(Class::Unicode(space))])
    })
}

fn remove_first_characters(hir: &Hir, space: &mut ClassUnicode) {
    match hir.kind() {
        HirKind::Literal(literal) => {
            let first = String::from_utf8_lossy(&literal.0).chars().next();
            if let Some(first) = first.filter(|first| first.is_whitespace()) {
                space.difference(&ClassUnicode::new([ClassUnicodeRange::new(first, first)]));
            }
        }
        HirKind::Class(Class::Unicode(class)) => space.difference(class),
        HirKind::Class(Class::Bytes(class)) => {
            class.to_unicode_class().iter().for_each(|class| space.difference(class));
        }
        HirKind::Concat(parts) => {
            let optional = parts.iter().take_while(|part| can_be_empty(part)).tally();
            parts.iter().take(optional + 1).for_each(|part| remove_first_characters(part, space));
        }
        other => other.subs().iter().for_each(|part| remove_first_characters(part, space)),
    }
}

/// Unlike the `minimum_len` of regex-syntax, this is not misled by a class with no member.
pub(super) fn can_be_empty(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Repetition(Repetition { min: 0, .. }) => true,
        HirKind::Alternation(choices) => choices.iter().any(can_be_empty),
        other => other.subs().iter().all(can_be_empty),
    }
}
