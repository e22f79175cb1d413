//! Placeholders for the faulty parts of a grammar, which let the later passes run.

use rd_bnf::grammar::{AlternativeId, Grammar, Symbol};
use rd_notation::syntax::ast::{Alternative, Item, ItemKind, Labelled, Location};

/// The literals, such as `"‹itme›"`, that replace what is undefined or malformed. Each is a token like no other, so a
/// rule that holds one can still end, and it causes no cycle and no conflict.
#[derive(Default)]
pub struct Placeholders(Vec<String>);

impl Placeholders {
    /// Whether nothing had to be replaced.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether an alternative holds a placeholder.
    pub fn are_in(&self, grammar: &Grammar, alternative: AlternativeId) -> bool {
        grammar.alternatives[alternative].symbols.iter().any(|&symbol| {
            let Symbol::Token(token) = symbol else { return false };
            grammar.vocabulary.tokens[token]
                .literal
                .as_ref()
                .is_some_and(|text| self.0.contains(text))
        })
    }

    pub(super) fn item(&mut self, name: &str) -> ItemKind {
        let text = format!("‹{name}›");
        if !self.0.contains(&text) {
            self.0.push(text.clone());
        }
        ItemKind::Literal(text)
    }

    pub(super) fn alternative(&mut self, name: &str, location: Location) -> Alternative {
        let item = Item { kind: self.item(name), location };
        let items = vec![Labelled { label: None, location, mutable: false, item }];
        Alternative { items, ..Alternative::empty(location) }
    }
}
