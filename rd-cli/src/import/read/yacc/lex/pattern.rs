//! From a pattern of Lex to the syntax of the `regex` crate.

use std::collections::BTreeMap;

use crate::import::read::escapes::code_point;
use crate::import::read::scanner::find_on_line;

/// The most bytes of a pattern, with its definitions written out.
const MAX_LENGTH: usize = 100_000;

/// The translation of each `{NAME}`.
pub type Definitions<'a> = BTreeMap<&'a str, String>;

/// Reads a pattern up to white space. Gives it in the syntax of `regex`, if it has one, and
/// what follows it.
pub fn translate<'t>(
    mut rest: &'t str,
    definitions: &Definitions<'_>,
) -> (Option<String>, &'t str) {
    let (mut regex, mut is_plain) = (String::new(), true);
    while let Some(next) = rest.chars().next().filter(|it| !it.is_whitespace()) {
        let piece = match next {
            '\\' => Some(character(&mut rest)),
            '[' => Some(class(&mut rest)),
            '"' => enclosed(&mut rest, '"').map(|mut text| {
                let characters =
                    std::iter::from_fn(|| (!text.is_empty()).then(|| character(&mut text)));
                format!("(?:{})", characters.collect::<String>())
            }),
            '{' if rest[1..].starts_with(|it: char| it.is_alphabetic() || it == '_') => {
                let found = enclosed(&mut rest, '}').and_then(|it| definitions.get(it));
                found.filter(|_| regex.len() < MAX_LENGTH).map(|it| format!("(?:{it})"))
            }
            // Lex has no lazy repetition: `a+?` is `(a+)?`.
            '?' if !regex.ends_with('(') => {
                rest = &rest[1..];
                Some("{0,1}".to_owned())
            }
            _ => {
                rest = &rest[next.len_utf8()..];
                (!"/^$".contains(next)).then(|| next.to_string())
            }
        };
        is_plain &= piece.is_some();
        regex.extend(piece);
    }
    (is_plain.then_some(regex), rest)
}

/// Reads from an opener to `close`, and gives what is between. Without one, reads the opener.
fn enclosed<'a>(text: &mut &'a str, close: char) -> Option<&'a str> {
    *text = &text[1..];
    let (inside, rest) = text.split_at(find_on_line(text, close, true)?);
    *text = &rest[1..];
    Some(inside)
}

/// Reads `[^a-z[:digit:]]`.
fn class(text: &mut &str) -> String {
    let opener = if text.starts_with("[^") { "[^" } else { "[" };
    let mut regex = opener.to_owned();
    *text = &text[opener.len()..];
    while !text.is_empty() && !text.starts_with('\n') {
        let named = text.strip_prefix("[:").and_then(|it| find_on_line(it, ']', false));
        let is_end = text.starts_with(']') && regex != opener;
        let is_dash = text.starts_with('-') && regex != opener && !text.starts_with("-]");
        match named.map(|it| it + 3).or((is_end || is_dash).then_some(1)) {
            Some(length) => {
                regex += &text[..length];
                *text = &text[length..];
            }
            None => regex += &character(text),
        }
        if is_end {
            break;
        }
    }
    regex
}

/// Reads one character or escape, and spells it for `regex`.
fn character(text: &mut &str) -> String {
    let value = code_point(text).unwrap_or_else(|| {
        *text = &text[1..];
        '\\'.into()
    });
    format!("\\x{{{value:X}}}")
}
