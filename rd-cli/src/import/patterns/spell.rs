//! Writes a regular expression as a person would.

use std::fmt::Write;
use std::sync::LazyLock;

use regex_syntax::hir::{ClassUnicode, Hir, HirKind};

use super::{literal_text, sets};

/// The characters that need a backslash, outside a class and in one.
const SPECIAL: &str = r"\.+*?()|[]{}^$";
const SPECIAL_IN_CLASS: &str = r"\[]^-";

/// A set of more ranges than this is too long to read, so Unicode properties such as `\p{L}` are sought to spell it.
const MANY_RANGES: usize = 16;

/// The properties that a set may be spelled with, each before those that it holds.
static PROPERTIES: LazyLock<Vec<(&str, ClassUnicode)>> = LazyLock::new(|| {
    let names = "ID_Continue XID_Continue Alphabetic ID_Start XID_Start L Lu Ll Lt Lm Lo M Mn Mc Me \
                 N Nd Nl No P Pc Pd Ps Pe Po S Sm Sc Sk So Zs Cf Emoji";
    names.split(' ').filter_map(|name| Some((name, sets::property(name)?))).collect()
});

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Grip {
    Choice,
    Sequence,
    Atom,
}

/// The text of a pattern with no lazy loop. The end of the input is written as nothing.
pub fn spell(hir: &Hir) -> String {
    piece(hir, Grip::Choice)
}

/// The same, in brackets if it is a choice.
pub fn in_sequence(hir: &Hir) -> String {
    piece(hir, Grip::Sequence)
}

fn piece(hir: &Hir, wanted: Grip) -> String {
    let (text, grip) = match (sets::of(hir), hir.kind()) {
        (Some(set), _) => (class(&set), Grip::Atom),
        (_, HirKind::Capture(group)) => return piece(&group.sub, wanted),
        (_, HirKind::Repetition(repetition)) => {
            let suffix = match (repetition.min, repetition.max) {
                (1, Some(1)) => return piece(&repetition.sub, wanted),
                (0, Some(1)) => "?".to_owned(),
                (0, None) => "*".to_owned(),
                (1, None) => "+".to_owned(),
                (min, None) => format!("{{{min},}}"),
                (min, Some(max)) if min == max => format!("{{{min}}}"),
                (min, Some(max)) => format!("{{{min},{max}}}"),
            };
            (piece(&repetition.sub, Grip::Atom) + &suffix, Grip::Sequence)
        }
        (_, HirKind::Alternation(options)) => return alternation(options, wanted),
        (_, HirKind::Concat(parts)) => (concatenation(parts), Grip::Sequence),
        _ => {
            let characters = literal_text(hir).unwrap_or_default().chars();
            (characters.map(|character| escape(character, SPECIAL)).collect(), Grip::Sequence)
        }
    };
    bracket(text, grip, wanted)
}

fn bracket(text: String, grip: Grip, wanted: Grip) -> String {
    if grip < wanted { format!("({text})") } else { text }
}

/// Single characters join in one class, and an empty option becomes `?`.
fn alternation(options: &[Hir], wanted: Grip) -> String {
    let is_empty = |option: &&Hir| matches!(option.kind(), HirKind::Empty | HirKind::Look(_));
    let (mut kept, mut set_at) = (Vec::<Hir>::new(), None);
    for option in options.iter().filter(|option| !is_empty(option)) {
        match (sets::of(option), set_at) {
            (Some(mut set), Some(at)) => {
                set.union(&sets::of(&kept[at]).unwrap_or_else(ClassUnicode::empty));
                kept[at] = sets::pattern(set);
            }
            (set, _) => {
                set_at = set_at.or(set.map(|_| kept.len()));
                kept.push(option.clone());
            }
        }
    }
    let spell_kept = |wanted| match &kept[..] {
        [only] => piece(only, wanted),
        _ => bracket(kept.iter().map(spell).collect::<Vec<_>>().join("|"), Grip::Choice, wanted),
    };
    if options.iter().any(|option| is_empty(&option)) {
        bracket(spell_kept(Grip::Atom) + "?", Grip::Sequence, wanted)
    } else {
        spell_kept(wanted)
    }
}

/// Writes `x x*` as `x+`, and three or more of a class with a count.
fn concatenation(parts: &[Hir]) -> String {
    let mut flat = Vec::new();
    for part in parts {
        match literal_text(part) {
            Some(text) => {
                flat.extend(text.chars().map(|character| sets::pattern(sets::one(character))))
            }
            None => flat.push(part.clone()),
        }
    }
    let (mut text, mut rest) = (String::new(), &flat[..]);
    while let [first, others @ ..] = rest {
        let is_star = |hir: &Hir| matches!(hir.kind(), HirKind::Repetition(star) if (star.min, star.max, &*star.sub) == (0, None, first));
        let is_class = matches!(first.kind(), HirKind::Class(_));
        let count = 1 + others.iter().take_while(|&other| is_class && other == first).count();
        let (spelled, length) = match count {
            1 if others.first().is_some_and(is_star) => (piece(first, Grip::Atom) + "+", 2),
            1 | 2 => (piece(first, Grip::Sequence), 1),
            _ => (format!("{}{{{count}}}", piece(first, Grip::Atom)), count),
        };
        text += &spelled;
        rest = &rest[length..];
    }
    text
}

fn class(set: &ClassUnicode) -> String {
    let others = sets::complement(set);
    match (set.ranges(), others.ranges()) {
        ([only], _) if only.start() == only.end() => escape(only.start(), SPECIAL),
        (_, []) => "(?s:.)".to_owned(),
        ([], _) => r"[^\s\S]".to_owned(),
        _ if sets::contains(set, char::MAX) => format!("[^{}]", members(&others)),
        _ => format!("[{}]", members(set)),
    }
}

fn members(set: &ClassUnicode) -> String {
    let (mut left, mut text) = (set.clone(), String::new());
    for (name, property) in PROPERTIES.iter().filter(|_| set.ranges().len() > MANY_RANGES) {
        let (mut outside, mut shared) = (property.clone(), property.clone());
        outside.difference(set);
        shared.intersect(&left);
        // A property is used only if that leaves fewer ranges. Taking it out of one wide range, such as those of XML's
        // names, would leave hundreds.
        let mut rest = left.clone();
        rest.difference(property);
        if outside.ranges().is_empty()
            && shared.ranges().len() > 1
            && rest.ranges().len() < left.ranges().len()
        {
            left = rest;
            let _ = write!(text, "\\p{{{name}}}");
        }
    }
    for range in left.ranges() {
        let escape = |character| escape(character, SPECIAL_IN_CLASS);
        text += &escape(range.start());
        match u32::from(range.end()) - u32::from(range.start()) {
            0 => {}
            1 => text += &escape(range.end()),
            _ => text += &format!("-{}", escape(range.end())),
        }
    }
    text
}

fn escape(character: char, special: &str) -> String {
    match character {
        '\n' => r"\n".to_owned(),
        '\r' => r"\r".to_owned(),
        '\t' => r"\t".to_owned(),
        _ if special.contains(character) => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        '\0'..='\u{FF}' => format!("\\x{:02X}", u32::from(character)),
        _ => format!("\\u{{{:X}}}", u32::from(character)),
    }
}
