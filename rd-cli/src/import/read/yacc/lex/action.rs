//! What an action of Lex returns, as far as that shows without running it.

use crate::import::read::escapes::code_point;
use crate::import::read::scanner::{is_word, piece_length};

/// Signs that an action steers the lexer or reports an error, as `BEGIN` does too.
const DYNAMIC: [&str; 7] = ["yyless", "yymore", "REJECT", "input(", "unput(", "error", "_state("];

/// What an action does with the text.
#[derive(Clone, PartialEq)]
pub enum Action<'a> {
    Return(&'a str),
    Skip,
    /// `return '+'`, which rules spell as a literal.
    Character(char),
    /// It returns the character that it matched.
    Itself,
    /// `|`
    AsNext,
    Unknown,
}

pub fn read(code: &str) -> Action<'_> {
    let code = code.trim();
    if is_quoted_name(code) {
        return Action::Return(&code[1..code.len() - 1]);
    }
    let words = words(code);
    let is_dynamic = DYNAMIC.iter().any(|sign| code.contains(sign))
        || words.iter().any(|&(word, rest)| word == "BEGIN" || is_opaque_macro(word, rest));
    let values: Vec<&str> = words.iter().filter(|it| it.0 == "return").map(|it| it.1).collect();
    match values[..] {
        _ if code == "|" => Action::AsNext,
        _ if is_dynamic => Action::Unknown,
        [] => Action::Skip,
        [value] => returned(value.trim_start_matches([' ', '\t', '('])),
        _ => Action::Unknown,
    }
}

fn returned(value: &str) -> Action<'_> {
    let name = value.split(|it| !is_word(it) && it != ':').next().unwrap_or_default();
    if let Some(mut text) = value.strip_prefix('\'') {
        code_point(&mut text).and_then(char::from_u32).map_or(Action::Unknown, Action::Character)
    } else if value.starts_with("*yytext") || name == "yytext" {
        Action::Itself
    } else if name.is_empty() || value[name.len()..].starts_with('(') {
        Action::Unknown
    } else {
        Action::Return(name.rsplit(':').next().unwrap_or(name))
    }
}

/// Whether this is a call such as `RETURN(X)` or `BEGIN_STRING()`.
fn is_opaque_macro(word: &str, rest: &str) -> bool {
    let hides_return = word != "return" && word.to_lowercase().contains("return");
    (hides_return || word.contains("BEGIN")) && rest.trim_start().starts_with('(')
}

/// Each word outside comments and literals, with what follows it.
fn words(mut code: &str) -> Vec<(&str, &str)> {
    let mut found = Vec::new();
    while !code.is_empty() {
        let length = match code.find(|it| !is_word(it)) {
            Some(0) => piece_length(code),
            end => end,
        };
        let (piece, rest) = code.split_at(length.unwrap_or(code.len()));
        found.extend(piece.starts_with(is_word).then_some((piece, rest)));
        code = rest;
    }
    found
}

/// `"NAME"`, which is how grmtools returns a token.
pub fn is_quoted_name(text: &str) -> bool {
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"')
        .or(inside('\''))
        .is_some_and(|it| !it.is_empty() && !it.contains(char::is_whitespace))
}
