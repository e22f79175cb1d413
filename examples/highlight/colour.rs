//! A grammar with no action, and colours from its tree.

use rd_runtime::Tree;
use rd_runtime::tree::{Token, TokenRole};

use jsonc::Rule;

rd_runtime::grammar! {
    /// JSON with comments.
    #[tree]
    pub mod jsonc;

    skip r"\s+";
    skip r"//[^\r\n]*";
    skip fenced("/*", "*/");

    #[name("a string")]
    token STRING = r#""([^"\\\r\n]|\\.)*""#;
    #[name("a number")]
    token NUMBER = r"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    pub value ::= object | array | STRING | NUMBER | "true" | "false" | "null";
    object    ::= "{" member ** "," "}";
    member    ::= key:STRING ":" value;
    array     ::= "[" value ** "," "]";
}

/// The input with ANSI colours, and a red mark where a token is missing.
pub fn highlight(tree: &Tree<'_, Rule>) -> String {
    let paint = |token: Token<'_, Rule>| {
        let text = if token.role() == TokenRole::Missing { "‸" } else { token.text() };
        style(token).map_or_else(|| text.to_owned(), |style| format!("\x1b[{style}m{text}\x1b[0m"))
    };
    tree.root().tokens().map(paint).collect()
}

/// A lexer alone could not tell a key from another string; the tree can.
fn style(token: Token<'_, Rule>) -> Option<&'static str> {
    const FAINT: &str = "2";
    const GREEN: &str = "32";
    const YELLOW: &str = "33";
    const BOLD_BLUE: &str = "1;34";
    const UNDERLINED_RED: &str = "4;31";

    match token.role() {
        TokenRole::Trivia => (!token.text().trim().is_empty()).then_some(FAINT),
        TokenRole::Matched if token.label() == Some("key") => Some(BOLD_BLUE),
        TokenRole::Matched if token.name() == "STRING" => Some(GREEN),
        TokenRole::Matched => (token.parent()?.kind() == Rule::Value).then_some(YELLOW),
        _ => Some(UNDERLINED_RED),
    }
}
