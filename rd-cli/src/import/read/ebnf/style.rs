//! Which EBNF a text is written in, as a first look at it tells.

use std::collections::BTreeMap;

use super::names::head;
use crate::import::read::scanner::{Comments, Scanner, find_on_line};
use crate::import::read::symbols::{Escapes, quoted};

pub const COMMENTS: Comments = &[("(*", "*)"), ("/*", "*/"), ("//", "\n")];
/// The lines after which all rules are tokens.
pub const TOKEN_MARKS: [&str; 2] = ["<?TOKENS?>", "@terminals"];

pub struct Style {
    /// The names of the rules, by their [`key`](Self::key).
    names: BTreeMap<String, String>,
    /// ISO: commas part items, so a name may have spaces.
    pub has_commas: bool,
    /// Whether any terminal has quotes or is a set. If none is, stray marks are terminals.
    pub has_quotes: bool,
    /// Its rules have `=`, and the last ends in `.` or `;`.
    pub has_terminators: bool,
    /// `[ab]` is a set of characters, and no option.
    pub has_sets: bool,
    /// It has `::=`, and something that only the W3C writes: a sure set, `#x20` or `@terminals`.
    pub is_w3c: bool,
    /// ISO and the W3C have no escapes. A text with `#x20` has no need of any.
    pub escapes: Escapes,
}

#[derive(Default)]
struct Signs {
    commas: bool,
    quotes: bool,
    braces: bool,
    equals: bool,
    other_arrows: bool,
    angles: bool,
    sets: bool,
    code_points: bool,
    token_mark: bool,
}

impl Style {
    pub fn of(text: &str) -> Self {
        let mut scanner = Scanner::new(text, 0, COMMENTS);
        let (mut names, mut signs, mut may_start) = (Vec::new(), Signs::default(), true);
        while let Some(next) = scanner.peek() {
            let found = (may_start || scanner.starts_line())
                .then(|| scanner.attempt(|scanner| head(scanner, true)));
            may_start = matches!(next, ';' | '.');
            if let Some((name, place, arrow)) = found.flatten() {
                signs.equals |= arrow == "=";
                signs.other_arrows |= arrow != "::=";
                signs.angles |= text[place.range()].starts_with('<');
                names.push(name);
            } else {
                signs.note(&mut scanner, next);
            }
        }
        let has_commas =
            signs.equals && (signs.commas || names.iter().any(|name| name.contains(' ')));
        let is_w3c = !signs.other_arrows
            && (signs.sets || signs.code_points || signs.token_mark)
            && (signs.quotes || !signs.angles);
        let is_strict = has_commas || (is_w3c && signs.code_points);
        let mut style = Self {
            names: BTreeMap::new(),
            has_commas,
            has_quotes: signs.quotes || is_w3c,
            has_terminators: signs.equals && may_start,
            has_sets: !signs.equals && !signs.braces,
            is_w3c,
            escapes: if is_strict { Escapes::None } else { Escapes::OfC },
        };
        style.names = names.into_iter().rev().map(|name| (style.key(&name), name)).collect();
        style
    }

    /// The rule that a name stands for, as its first definition spells it.
    pub fn rule(&self, name: &str) -> Option<&String> {
        self.names.get(&self.key(name))
    }

    /// To ISO, `long name` and `longname` are one.
    fn key(&self, name: &str) -> String {
        if self.has_commas { name.replace(' ', "") } else { name.to_owned() }
    }
}

impl Signs {
    /// Passes the next thing, which is no head of a rule.
    fn note(&mut self, scanner: &mut Scanner<'_>, next: char) {
        let may_be_set = |inside: &&str| {
            is_sure_set(inside)
                || (!self.equals && !inside.contains(char::is_whitespace) && !is_terminal(inside))
        };
        if let Some(inside) = in_brackets(scanner).filter(may_be_set) {
            // The quotes, commas and braces in a set are only characters.
            let is_repeated = scanner.rest()[inside.len() + 2..].starts_with(['?', '*', '+']);
            self.sets |= is_sure_set(inside) || (is_repeated && !self.angles);
            self.code_points |= inside.contains("#x");
            scanner.advance(inside.len() + 2);
        } else if TOKEN_MARKS.iter().any(|mark| scanner.eat(mark)) {
            self.token_mark = true;
        } else if scanner.attempt(|scanner| quoted(scanner, Escapes::OfC).ok().flatten()).is_some()
        {
            self.quotes = true;
        } else if scanner.word("'").is_none() {
            self.commas |= next == ',';
            self.braces |= next == '{';
            self.code_points |= scanner.sees("#x");
            scanner.advance(next.len_utf8());
        }
    }
}

/// What stands between the `[` that comes next and the first `]` of its line.
pub fn in_brackets<'a>(scanner: &Scanner<'a>) -> Option<&'a str> {
    let rest = scanner.rest().strip_prefix('[')?;
    find_on_line(rest, ']', false).map(|length| &rest[..length])
}

/// Whether no option could be spelled like the inside of these brackets.
pub fn is_sure_set(inside: &str) -> bool {
    // In `[if-else]` and `[x-list]`, more of a word stands on some side of the hyphen.
    let is_range =
        |bytes: &[u8]| bytes[1] == b'-' && bytes[0].is_ascii_alphanumeric() && bytes[0] < bytes[2];
    let ranges = inside.as_bytes().windows(3).filter(|bytes| is_range(bytes)).count();
    let letters = inside.chars().filter(char::is_ascii_alphanumeric).count();
    ["^", "#x", "\\", " \\"].iter().any(|prefix| inside.starts_with(prefix))
        || (ranges > 0
            && letters <= 2 * ranges + 1
            && !inside.contains(' ')
            && !is_terminal(inside))
}

/// Whether a text starts with a terminal in quotes. `["']` does not.
pub fn is_terminal(text: &str) -> bool {
    let mut scanner = Scanner::new(text, 0, &[]);
    quoted(&mut scanner, Escapes::OfC).is_ok_and(|literal| literal.is_some())
        // The `]` of `["]"]` is no closer.
        || matches!(text, "\"" | "'")
}
