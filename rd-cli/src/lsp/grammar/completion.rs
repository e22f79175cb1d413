//! The names and keywords that may stand at the cursor.

use std::collections::BTreeSet;

use lsp_types::{CompletionItem, CompletionItemKind as Icon};
use rd_grammar::diagnostics::{Code, Severity};
use rd_grammar::syntax::ast::Fixity;
use rd_grammar::syntax::{KEYWORDS, attribute_names};

use super::context::{Context, head, in_context};
use super::index::{Kind, MAIN_MODE};
use super::lexemes;
use super::requests::Part;
use crate::written;

pub fn items(part: &Part<'_>, cursor: usize) -> Vec<CompletionItem> {
    let Some((context, previous)) = surroundings(part, cursor) else { return Vec::new() };
    let declared = |kind: Kind| {
        let all = part.index.occurrences.iter().filter(|occurrence| occurrence.is_declaration);
        let names = all
            .filter(|occurrence| occurrence.symbol.kind == kind)
            .map(|occurrence| occurrence.symbol.name);
        names.collect::<BTreeSet<_>>()
    };
    match (context, previous) {
        (Context::Items, _) => {
            let parameters = plain(parameters(part, cursor), Icon::TypeParameter);
            let mut items =
                [parameters, rules(part), tokens(part), plain(["empty"], Icon::Keyword)].concat();
            // A parameter hides the rule or token of its name.
            let mut seen = BTreeSet::new();
            items.retain(|item| seen.insert(item.label.clone()));
            items
        }
        (Context::Declaration, "" | ";" | "]" | "}" | "{") => {
            plain(KEYWORDS.iter().copied(), Icon::Keyword)
        }
        (Context::Declaration, "=") => plain(["fenced", "nested"], Icon::Keyword),
        (Context::Precedence, ";" | "{") => plain(Fixity::ALL.map(Fixity::word), Icon::Keyword),
        (Context::Precedence, _) => tokens(part),
        (Context::Attribute, _) => plain(attribute_names(), Icon::Property),
        (Context::Argument("level"), _) => {
            [plain(declared(Kind::Level), Icon::Constant), tokens(part)].concat()
        }
        (Context::Argument("push"), _) => {
            plain(declared(Kind::Mode).into_iter().chain([MAIN_MODE]), Icon::Module)
        }
        (Context::Argument("allow"), _) => {
            let warnings = Code::ALL.iter().filter(|code| code.severity() == Severity::Warning);
            plain(warnings.map(|code| code.name()), Icon::Value)
        }
        _ => Vec::new(),
    }
}

/// The context of the word that is being typed, and the lexeme before it. There is none in a
/// comment or a literal.
fn surroundings<'g>(part: &Part<'g>, cursor: usize) -> Option<(Context<'g>, &'g str)> {
    let (body, word) = (&part.index.places.0[part.source].body, part.text().word_before(cursor));
    let mut found = (Context::Declaration, "");
    let lexemes = in_context(part.text().as_str(), body.clone());
    for (lexeme, context) in lexemes.take_while(|(lexeme, _)| lexeme.start < word.start) {
        let is_open_ended = lexeme.text.starts_with("//") && lexeme.end() == cursor;
        if lexeme.end() > word.start || is_open_ended {
            return None;
        }
        if lexeme.kind != lexemes::Kind::Comment {
            found = (context, lexeme.text);
        }
    }
    Some(found)
}

fn item(name: &str, icon: Icon, detail: Option<String>) -> CompletionItem {
    CompletionItem { label: name.to_owned(), kind: Some(icon), detail, ..CompletionItem::default() }
}

fn plain<'a>(names: impl IntoIterator<Item = &'a str>, icon: Icon) -> Vec<CompletionItem> {
    names.into_iter().map(|name| item(name, icon, None)).collect()
}

/// Those of the last rule that starts before the cursor.
fn parameters<'g>(part: &Part<'g>, cursor: usize) -> impl Iterator<Item = &'g str> {
    let starts = part.index.file.rules.iter().filter_map(|rule| Some((rule.start.extent?, rule)));
    let before = starts.filter(|(start, _)| start.source == part.source && start.start < cursor);
    let rule = before.max_by_key(|(start, _)| *start).map(|(_, rule)| rule);
    rule.into_iter().flat_map(|rule| &rule.parameters).map(|parameter| &*parameter.name.value)
}

fn rules(part: &Part<'_>) -> Vec<CompletionItem> {
    let rules = part.index.file.rules.iter().map(|rule| {
        let head = rule.start.extent.map(|start| head(part.index.text(start.source), start.start));
        item(&rule.name.value, Icon::Function, head)
    });
    rules.collect()
}

fn tokens(part: &Part<'_>) -> Vec<CompletionItem> {
    let tokens = part.index.declared.iter().filter(|(_, kind)| **kind == Kind::Token);
    let names: BTreeSet<&str> = tokens.map(|(name, _)| *name).collect();
    let pattern = |name: &str| {
        let mut declarations = part.index.file.tokens.iter();
        let token = declarations
            .find(|token| token.name.as_ref().is_some_and(|declared| declared.value == name))?;
        Some(written::pattern(&token.pattern))
    };
    names.into_iter().map(|name| item(name, Icon::EnumMember, pattern(name))).collect()
}
