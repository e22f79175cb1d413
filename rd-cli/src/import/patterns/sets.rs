//! Sets of characters.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

/// The characters from one code point to another. Surrogates are no characters.
pub fn range(low: u32, high: u32) -> ClassUnicode {
    let part = |(from, to): (u32, u32)| {
        let (low, high) = (char::from_u32(low.max(from))?, char::from_u32(high.min(to))?);
        (low <= high).then(|| ClassUnicodeRange::new(low, high))
    };
    ClassUnicode::new([(0, 0xD7FF), (0xE000, 0x10_FFFF)].into_iter().filter_map(part))
}

pub fn one(character: char) -> ClassUnicode {
    range(character.into(), character.into())
}

pub fn all() -> ClassUnicode {
    complement(&ClassUnicode::empty())
}

pub fn complement(set: &ClassUnicode) -> ClassUnicode {
    let mut rest = ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)]);
    rest.difference(set);
    rest
}

pub fn overlap(one: &ClassUnicode, other: &ClassUnicode) -> bool {
    let mut shared = one.clone();
    shared.intersect(other);
    !shared.ranges().is_empty()
}

pub fn contains(set: &ClassUnicode, character: char) -> bool {
    let at = set.ranges().partition_point(|range| range.end() < character);
    set.ranges().get(at).is_some_and(|range| range.start() <= character)
}

/// The characters with a Unicode property, such as `Lu` or `Script=Greek`.
pub fn property(name: &str) -> Option<ClassUnicode> {
    of(&regex_syntax::parse(&format!("\\p{{{name}}}")).ok()?)
}

/// The set that a pattern is, if it always matches one character.
pub fn of(hir: &Hir) -> Option<ClassUnicode> {
    match hir.kind() {
        HirKind::Class(Class::Unicode(set)) => Some(set.clone()),
        HirKind::Class(Class::Bytes(set)) => set.to_unicode_class(),
        HirKind::Alternation(options) => {
            options.iter().try_fold(ClassUnicode::empty(), |mut set, option| {
                set.union(&of(option)?);
                Some(set)
            })
        }
        _ => super::literal_text(hir)?.parse().ok().map(one),
    }
}

pub fn pattern(set: ClassUnicode) -> Hir {
    Hir::class(Class::Unicode(set))
}

/// Adds the other letter case. ASCII letters pair only with each other, as in our literals.
pub fn in_any_case(set: &ClassUnicode) -> ClassUnicode {
    // Folding visits every character of a set, so it is given only those that have a case.
    static CASED: LazyLock<ClassUnicode> = LazyLock::new(|| property("Cased").unwrap_or_else(all));
    let mut folded = set.clone();
    for bounds in [range(0, 0x7F), range(0x80, 0x10_FFFF)] {
        let mut part = set.clone();
        part.intersect(&bounds);
        if part != bounds && !part.ranges().is_empty() {
            if !part.is_ascii() {
                part.intersect(&CASED);
            }
            part.case_fold_simple();
            part.intersect(&bounds);
            folded.union(&part);
        }
    }
    folded
}
