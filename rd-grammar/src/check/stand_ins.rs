//! What takes the place of the faulty parts of a grammar.

use proc_macro2::{Delimiter, Group};
use quote::quote;

use crate::grammar::{AlternativeId, Grammar, Symbol};
use crate::lower::Lowered;
use crate::syntax::ast::{Alternative, File, Item, ItemKind, Labelled, Location, Rule};
use crate::util::CollectVec;

/// Literals that stand for what is undefined or malformed. Each is a token like no other, so it
/// can end a rule, and starts no cycle and no conflict.
#[derive(Default)]
pub struct StandIns(Vec<String>);

impl StandIns {
    /// Whether the grammar is all the user's own.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether one is among the items of an alternative.
    pub fn are_in(&self, grammar: &Grammar, alternative: AlternativeId) -> bool {
        grammar.alternatives[alternative].symbols.iter().any(|&symbol| {
            let Symbol::Token(token) = symbol else { return false };
            grammar.vocabulary.tokens[token].literal.as_ref().is_some_and(|it| self.0.contains(it))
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

/// A grammar with no fault and the interface of this one. Its parser takes the place of one that
/// cannot be made, so that the code which calls it has no errors of its own.
///
/// The rules keep the types that `#[ast]` gave them in `typed`.
pub fn outline(file: &File, typed: Option<&Lowered>) -> File {
    let hollow = |rule: &Rule| {
        let action = Some(Group::new(Delimiter::Brace, quote!(loop {})));
        let alternative = Alternative { action, ..Alternative::empty(rule.name.location) };
        let ty = rule.ty.clone().or_else(|| typed?.code.type_of_rule(&typed?.grammar, rule));
        Rule { alternatives: vec![alternative], ty, recover: None, ..rule.clone() }
    };
    let mut outline = File {
        rules: file.rules.iter().map(hollow).collect_vec(),
        tokens: Vec::new(),
        modes: Vec::new(),
        precedence: Vec::new(),
        soft: Vec::new(),
        split: Vec::new(),
        line_end: None,
        ..file.clone()
    };
    (outline.header.indent, outline.header.ast) = (None, None);
    outline
}
