//! The spellings that BNF and EBNF share.

use super::escapes::unescape;
use super::scanner::{Scanner, find_on_line, is_word};
use crate::import::report::Reading;

/// What stands between a rule's name and its alternatives. Longer ones come first.
pub const ARROWS: [&str; 10] = ["::=", "-->", "->", "=>", ":=", "→", "⟶", "⇒", "⩴", "="];

/// The most bytes of a name in angle brackets.
const MAX_NAME: usize = 200;

pub fn means_empty(word: &str) -> bool {
    ["ε", "ϵ", "ɛ", "λ", "Λ", "epsilon", "eps", "empty", "EPSILON", "EMPTY"].contains(&word)
}

/// `<a name>` or `⟨a name⟩`. In `a < b | c > d` the brackets are terminals.
pub fn angle_name<'a>(scanner: &mut Scanner<'a>) -> Option<&'a str> {
    let (open, close) =
        [('<', '>'), ('⟨', '⟩')].into_iter().find(|it| scanner.peek() == Some(it.0))?;
    let rest = &scanner.rest()[open.len_utf8()..];
    let is_part = |it: char| is_word(it) || " -'′’./:".contains(it);
    let length = rest.char_indices().take(MAX_NAME).find(|it| !is_part(it.1))?.0;
    let is_name = rest[length..].starts_with(close) && rest.starts_with(is_word);
    is_name.then(|| {
        scanner.advance(open.len_utf8() + length + close.len_utf8());
        rest[..length].trim_end()
    })
}

/// The text of a terminal in quotes, if one comes next.
///
/// The standards have no escapes, so `"\"` is a backslash. Many grammars have those of C.
pub fn quoted(scanner: &mut Scanner<'_>) -> Reading<Option<String>> {
    let pairs = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’'), ('`', '`')];
    let Some((open, close)) = pairs.into_iter().find(|it| scanner.peek() == Some(it.0)) else {
        return Ok(None);
    };
    let (place, rest) = (scanner.here(), &scanner.rest()[open.len_utf8()..]);
    let plain = find_on_line(rest, close, false).map(|length| &rest[..length]);
    let is_escaped_quote = plain == Some("\\") && rest[1 + close.len_utf8()..].starts_with(close);
    let is_escape = |text: &str| {
        matches!(text, r"\n" | r"\r" | r"\t" | r"\f" | r"\r\n" | r"\\")
            || (text.len() > 3 && (text.starts_with(r"\u") || text.starts_with(r"\x")))
    };
    let text = scanner.delimited(close, is_escaped_quote)?;
    let escaped = (is_escaped_quote || is_escape(text)).then(|| unescape(text, place).ok());
    Ok(Some(escaped.flatten().unwrap_or_else(|| text.to_owned())))
}
