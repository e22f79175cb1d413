//! The keywords that may stand at the cursor.

use lsp_types::{CompletionItem, CompletionItemKind, SemanticTokenTypes as Class, TextEdit};
use rd_runtime::Tree;
use rd_runtime::tree::Token;

use super::classes::{Classes, is_keyword};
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
