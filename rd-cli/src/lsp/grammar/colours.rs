//! The semantic tokens of grammars.

use std::collections::HashMap;

use lsp_types::{SemanticTokenTypes as Class, SemanticTokens};
use rd_grammar::syntax::KEYWORDS;
use rd_grammar::syntax::ast::Fixity;

use super::context::{Context, in_context};
use super::index::{Kind, Occurrence};
use super::lexemes::{self, Lexeme};
use super::requests::Part;
use super::workspace::Subject;
use crate::lsp::semantic_tokens::Encoder;
use crate::lsp::text::Text;

/// Names take their colours from the index. All else is coloured even if no grammar can be read.
pub fn encode(subject: &Subject, parts: &[Part<'_>]) -> SemanticTokens {
    let names = parts.iter().flat_map(|part| part.index.in_source(part.source));
    let names: HashMap<usize, Occurrence<'_>> =
        names.map(|name| (name.extent.start, name)).collect();
    let text = Text::new(subject.buffer.text.clone(), subject.encoding);
    let mut encoder = Encoder::new(&text);
    for body in subject.buffer.bodies() {
        let mut previous = "";
        for (lexeme, context) in in_context(text.as_str(), body) {
            let name = names.get(&lexeme.start);
            let class = name.and_then(|name| of_symbol(name.symbol.kind)).or_else(|| {
                of_lexeme(lexeme, context, previous, text.as_str()[lexeme.end()..].trim_start())
            });
            if let Some(class) = class {
                encoder.push(lexeme.range(), &class, name.is_some_and(|name| name.is_declaration));
            }
            previous = lexeme.text;
        }
    }
    encoder.finish()
}

fn of_symbol(kind: Kind) -> Option<Class> {
    Some(match kind {
        Kind::Rule => Class::Function,
        Kind::Token => Class::EnumMember,
        Kind::Parameter(_) => Class::TypeParameter,
        Kind::Mode => Class::Namespace,
        Kind::Level => Class::Property,
        Kind::Literal | Kind::Undeclared => return None,
    })
}

fn of_lexeme(
    lexeme: Lexeme<'_>,
    context: Context<'_>,
    previous: &str,
    rest: &str,
) -> Option<Class> {
    use lexemes::Kind::*;
    let is_fixity = || Fixity::ALL.iter().any(|fixity| fixity.word() == lexeme.text);
    Some(match (lexeme.kind, context, lexeme.text) {
        (Comment, ..) => Class::Comment,
        (Number, ..) => Class::Number,
        (Literal, ..) | (Regex, Context::Rust, _) => Class::String,
        (Regex, ..) => Class::Regexp,
        (Word, Context::Attribute, _) => Class::Decorator,
        (Word, Context::Precedence, _) if is_fixity() => Class::Keyword,
        (Word, Context::Items, _) if rest.starts_with(':') => Class::Variable,
        (Word, Context::Items, "empty" | "ε" | "mut") => Class::Keyword,
        (Word, Context::Declaration, _) if previous == "mod" => Class::Namespace,
        (Word, Context::Declaration, "fenced" | "nested") => Class::Keyword,
        (Word, Context::Declaration, word) if KEYWORDS.contains(&word) => Class::Keyword,
        (Mark, Context::Items, "::=" | "->" | "=>" | "|" | "?" | "*" | "+" | "&" | "!") => {
            Class::Operator
        }
        _ => return None,
    })
}
