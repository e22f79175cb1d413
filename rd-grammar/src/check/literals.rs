//! Finds regular expressions that were written in plain strings.

use rd_bnf::grammar::{Pattern, spell_regex};
use rd_notation::diagnostics::{Code, Diagnostic};
use rd_notation::syntax::ast::{File, ItemKind, Location, Text};

use super::is_allowed;

pub(super) fn check(file: &File, found: &mut Vec<Diagnostic>) {
    let mut inspect = |text: &str, location: Location, allow: &[Text]| {
        if looks_like_regex(text) && !is_allowed(Code::PlainRegex, file, allow) {
            let message = format!("{text:?} matches only that very text, and is no pattern");
            let fault = Diagnostic::new(Code::PlainRegex, location, message)
                .note("if you do mean that very text, add `#[allow(plain_regex)]`")
                .help(format!("a regular expression is a raw string: {}", spell_regex(text)));
            found.push(fault.replace_with(spell_regex(text)));
        }
    };
    for token in &file.tokens {
        if let Pattern::Literal(text) = &token.pattern {
            inspect(text, token.location, &token.allow);
        }
    }
    for rule in file.rules.iter().filter(|_| file.external.is_none()) {
        for item in rule.items() {
            if let ItemKind::Literal(text) = &item.kind {
                inspect(text, item.location, &rule.allow);
            }
        }
    }
}

/// Whether a literal was probably meant as a regular expression. This is an error, so only what no language has as a
/// keyword or operator counts: a class with a range (`[a-z]`), or a repeated class or escape (`[ab]+`, `\d+`).
pub fn looks_like_regex(text: &str) -> bool {
    let is_range = |bytes: &[u8]| {
        bytes[1] == b'-' && bytes[0].is_ascii_alphanumeric() && bytes[2].is_ascii_alphanumeric()
    };
    let is_class = |after_opener: &str| {
        after_opener.split_once(']').is_some_and(|(inside, after)| {
            inside.as_bytes().windows(3).any(is_range)
                || (inside.len() > 1 && after.starts_with(['+', '*']))
        })
    };
    let is_escape = |bytes: &[u8]| matches!(bytes, [b'\\', b'd' | b's' | b'w' | b'S', b'+' | b'*']);
    text.split('[').skip(1).any(is_class) || text.as_bytes().windows(3).any(is_escape)
}

#[cfg(test)]
mod tests {
    use super::looks_like_regex;

    #[test]
    fn tells_patterns_from_operators() {
        for pattern in ["[0-9]+", "[a-z]", "[ \t]+", r"\d+", r"\w\s*", "//[^\n]*", "0x[0-9a-f]"] {
            assert!(looks_like_regex(pattern), "{pattern}");
        }
        for text in ["[", "[]", "[]*", "[*]", ".*", "->*", r"\d", "[-]", "[[", "<![CDATA[", "a-z"] {
            assert!(!looks_like_regex(text), "{text}");
        }
    }
}
