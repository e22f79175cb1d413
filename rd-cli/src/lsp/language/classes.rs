//! Guesses which tokens are keywords, strings and so on. A grammar does not say.

use std::collections::HashMap;

use lsp_types::{SemanticTokenTypes as Class, SemanticTokens};
use rd_grammar::grammar::{self, Vocabulary};
use rd_runtime::Tree;
use rd_runtime::tree::Token;

use crate::lsp::semantic_tokens::{Encoder, TYPES};
use crate::lsp::text::{Text, is_in_word};

/// What the name of a token may hold, and what the token then is.
const HINTS: [(&str, Class); 4] = [
    ("comment", Class::Comment),
    ("string", Class::String),
    ("regex", Class::Regexp),
    ("number", Class::Number),
];

pub const QUOTES: [char; 3] = ['"', '\'', '`'];

pub struct Classes<'g> {
    /// By the spelling of a token, which is its name in a tree.
    tokens: HashMap<&'g str, Method>,
    labels: HashMap<String, Class>,
}

/// How a kind of token gets its class.
enum Method {
    Always(Class),
    Never,
    ByText,
}

impl<'g> Classes<'g> {
    pub fn new(vocabulary: &'g Vocabulary) -> Self {
        let tokens = vocabulary.tokens.iter().map(|token| (&*token.spelling, method(token)));
        let labels = TYPES.into_iter().map(|class| (snake_case(&class.to_string()), class));
        Self { tokens: tokens.collect(), labels: labels.collect() }
    }

    pub fn of(&self, token: Token<'_, u16>) -> Option<Class> {
        if is_comment(token) {
            return Some(Class::Comment);
        }
        // Only the tree can tell the NAME of `"fn" function:NAME` from any other.
        if let Some(class) = token.label().and_then(|label| self.labels.get(label)) {
            return Some(class.clone());
        }
        match self.tokens.get(token.name()).filter(|_| !token.is_trivia())? {
            Method::Always(class) => Some(class.clone()),
            Method::Never => None,
            Method::ByText => by_text(token.text()),
        }
    }

    pub fn encode(&self, tree: &Tree<'_, u16>, text: &Text) -> SemanticTokens {
        let mut encoder = Encoder::new(text);
        for token in tree.root().tokens() {
            if let Some(class) = self.of(token) {
                encoder.push(token.span().into(), &class, false);
            }
        }
        encoder.finish()
    }
}

pub fn is_comment(token: Token<'_, u16>) -> bool {
    token.is_trivia() && !is_blank(token)
}

pub fn is_blank(token: Token<'_, u16>) -> bool {
    token.text().chars().all(|character| character.is_whitespace() || character == '\u{feff}')
}

pub fn is_keyword(literal: &str) -> bool {
    literal.contains(char::is_alphabetic)
}

fn method(token: &grammar::Token) -> Method {
    match token.literal.as_deref() {
        Some(literal) if is_keyword(literal) => Method::Always(Class::Keyword),
        Some("(" | ")" | "[" | "]" | "{" | "}" | "," | ";" | "." | ":") => Method::Never,
        Some("\"" | "'" | "`") => Method::Always(Class::String),
        Some(literal) if literal.contains(char::is_numeric) => Method::Always(Class::Number),
        Some(literal) if literal.trim().is_empty() => Method::Never,
        Some(_) => Method::Always(Class::Operator),
        None => {
            let names = format!("{} {}", token.spelling, token.display).to_lowercase();
            let hint = HINTS.into_iter().find(|(word, _)| names.contains(word));
            hint.map_or(Method::ByText, |(_, class)| Method::Always(class))
        }
    }
}

fn by_text(text: &str) -> Option<Class> {
    if text.len() > 1 && text.ends_with(QUOTES) {
        Some(Class::String)
    } else if text.trim_start_matches(['-', '+', '.']).starts_with(char::is_numeric) {
        Some(Class::Number)
    } else {
        (text.starts_with(is_in_word) && !text.contains(char::is_whitespace))
            .then_some(Class::Variable)
    }
}

/// `enumMember` as a label would spell it.
fn snake_case(name: &str) -> String {
    let mut spelling = String::new();
    for letter in name.chars() {
        spelling.extend(letter.is_ascii_uppercase().then_some('_'));
        spelling.push(letter.to_ascii_lowercase());
    }
    spelling
}
