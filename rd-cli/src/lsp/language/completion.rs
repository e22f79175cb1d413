//! The keywords that may stand at the cursor.

use lsp_types::{CompletionItem, CompletionItemKind, SemanticTokenTypes as Class, TextEdit};
use rd_runtime::tree::Token;
use rd_runtime::{Error, ErrorKind, Tree};

use super::classes::{Classes, QUOTES, is_keyword};
use crate::Parser;
use crate::lsp::text::{Text, is_in_word};

/// They take the place of the word that is being typed. The editor filters them by that word.
pub fn keywords(
    parser: Parser<'_>,
    classes: &Classes<'_>,
    tree: &Tree<'_, u16>,
    text: &Text,
    cursor: usize,
) -> Vec<CompletionItem> {
    let is_prose = |token: Token<'_, u16>| {
        // Some patterns for a comment take its line end.
        let is_over = token.span().end == cursor && token.text().ends_with('\n');
        !is_over && matches!(classes.of(token), Some(Class::Comment | Class::String))
    };
    if cursor.checked_sub(1).and_then(|before| tree.token_at(before)).is_some_and(is_prose) {
        return Vec::new();
    }
    let word = text.word_before(cursor);
    // A string that is still being typed is no token, but an error from its quote on.
    let is_open_string = |error: &Error| {
        let start = error.span().start;
        error.kind() == ErrorKind::Lexical
            && (text.line(text.line_of(cursor)).start..cursor).contains(&start)
            && text.as_str()[start..].starts_with(QUOTES)
    };
    if tree.errors().iter().any(is_open_string) {
        return Vec::new();
    }
    let item = |keyword: &str| {
        // The `@` of `@media` is no part of the word, but may have been typed.
        let sigil = keyword.split(is_in_word).next().unwrap_or_default();
        let before = &text.as_str()[..word.start];
        let start = before.strip_suffix(sigil).unwrap_or(before).len();
        CompletionItem {
            label: keyword.to_owned(),
            kind: Some(CompletionItemKind::Keyword),
            text_edit: Some(TextEdit::new(text.range(start..cursor), keyword.to_owned()).into()),
            ..CompletionItem::default()
        }
    };
    let expected = parser.complete(text.as_str(), word.start);
    let literals = expected.iter().filter_map(|token| token.literal());
    literals.filter(|literal| is_keyword(literal)).map(item).collect()
}
