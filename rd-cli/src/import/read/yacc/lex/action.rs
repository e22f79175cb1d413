//! What an action of Lex returns, as far as that shows without running it.

use crate::import::read::scanner::is_word;

/// What an action does with the text.
#[derive(Clone, PartialEq)]
pub enum Action<'a> {
    Return(&'a str),
    Skip,
    /// It returns the character itself, which rules spell as a literal.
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
    let is_dynamic =
        ["BEGIN", "yyless", "yymore", "REJECT", "input(", "unput(", "error", "_state("];
    let mut returns = code.split("return").skip(1);
    match (returns.next(), returns.next()) {
        _ if code == "|" => Action::AsNext,
        _ if is_dynamic.iter().any(|word| code.contains(word)) => Action::Unknown,
        (None, _) => Action::Skip,
        (Some(value), None) => {
            let value = value.trim_start_matches([' ', '\t', '(']);
            let name = value.split(|it| !is_word(it) && it != ':').next().unwrap_or_default();
            if value.starts_with('\'') || value.starts_with("*yytext") || name == "yytext" {
                Action::Itself
            } else if name.is_empty() || value[name.len()..].starts_with('(') {
                Action::Unknown
            } else {
                Action::Return(name.rsplit(':').next().unwrap_or(name))
            }
        }
        _ => Action::Unknown,
    }
}

/// `"NAME"`, which is how grmtools returns a token.
pub fn is_quoted_name(text: &str) -> bool {
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"')
        .or(inside('\''))
        .is_some_and(|it| !it.is_empty() && !it.contains(char::is_whitespace))
}
