//! The legend of semantic tokens, and their relative encoding.

use std::ops::Range;

use lsp_types::{LspRequestMethod, Position, SemanticToken, SemanticTokenTypes, SemanticTokens};
use serde_json::{Value, json};

use super::text::Text;

/// The protocol's own types, for which every theme has colours.
pub const TYPES: [SemanticTokenTypes; 23] = {
    use SemanticTokenTypes::*;
    [
        Namespace,
        Type,
        Class,
        Enum,
        Interface,
        Struct,
        TypeParameter,
        Parameter,
        Variable,
        Property,
        EnumMember,
        Event,
        Function,
        Method,
        Macro,
        Keyword,
        Modifier,
        Comment,
        String,
        Number,
        Regexp,
        Operator,
        Decorator,
    ]
};

/// The only one, so it is bit 0.
const MODIFIER: &str = "declaration";

pub fn feature() -> (LspRequestMethod<'static>, &'static str, Value) {
    let legend = json!({ "tokenTypes": TYPES, "tokenModifiers": [MODIFIER] });
    let options = json!({ "legend": legend, "full": true });
    (LspRequestMethod::TextDocumentSemanticTokensFull, "semanticTokensProvider", options)
}

/// Takes the tokens of a text in order.
pub struct Encoder<'a> {
    text: &'a Text,
    previous: Position,
    data: Vec<SemanticToken>,
}

impl<'a> Encoder<'a> {
    pub fn new(text: &'a Text) -> Self {
        Self { text, previous: Position::default(), data: Vec::new() }
    }

    /// Adds a token line by line, since few clients take one that spans several.
    pub fn push(&mut self, bytes: Range<usize>, kind: &SemanticTokenTypes, is_declaration: bool) {
        let Some(token_type) = TYPES.iter().position(|known| known == kind) else { return };
        for number in self.text.line_of(bytes.start)..=self.text.line_of(bytes.end) {
            let line = self.text.line(number);
            let piece = bytes.start.max(line.start)..bytes.end.min(line.end);
            if piece.is_empty() {
                continue;
            }
            let lsp_types::Range { start, end } = self.text.range(piece);
            let delta_line = start.line - self.previous.line;
            let origin = if delta_line == 0 { self.previous.character } else { 0 };
            self.data.push(SemanticToken {
                delta_line,
                delta_start: start.character - origin,
                length: end.character - start.character,
                token_type: token_type as u32,
                token_modifiers_bitset: is_declaration.into(),
            });
            self.previous = start;
        }
    }

    pub fn finish(self) -> SemanticTokens {
        SemanticTokens { result_id: None, data: self.data }
    }
}
