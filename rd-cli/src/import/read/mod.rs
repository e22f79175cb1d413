//! One reader for each notation. Each gives a [`Grammar`] that means what its source does.

pub mod abnf;
pub mod antlr;
mod characters;
pub mod classroom;
pub mod ebnf;
mod escapes;
mod excerpt;
mod neighbours;
mod scanner;
mod symbols;
pub mod yacc;

use std::collections::BTreeSet;

use super::model::{Grammar, Head, Rule, Token};
use super::report::Report;

/// What is said of a rule like `number = bit { bit }` whose characters are tokens.
const SPACES_INSIDE: &str = "white space may stand between the characters that this rule puts together; \
    if it spells a word or a number, make it a `token`, or put `#[characters]` on the header";

/// Adds a rule, or more alternatives to the one of its name.
fn add_alternatives(rules: &mut Vec<Rule>, rule: Rule) {
    match rules.iter_mut().rev().find(|known| known.head.name == rule.head.name) {
        Some(known) => {
            known.alternatives.extend(rule.alternatives);
            known.head.comments.extend(rule.head.comments);
        }
        None => rules.push(rule),
    }
}

/// The names that rules use and nothing declares, each with the place of its first rule.
fn undeclared(grammar: &Grammar) -> Vec<Head> {
    let tokens = grammar.tokens.iter().filter(|token| !token.effects.skip).map(|token| &token.head);
    let heads = grammar.rules.iter().map(|rule| &rule.head).chain(tokens);
    let mut known: BTreeSet<&str> = heads.map(|head| head.name.as_str()).collect();
    let mut missing = Vec::new();
    for rule in &grammar.rules {
        let names = rule.names().into_iter().filter(|name| known.insert(name));
        missing.extend(names.map(|name| Head::new(name, rule.head.origin)));
    }
    missing
}

/// Declares a token for each name that has no definition, so that the rules stay whole.
pub fn add_placeholders(grammar: &mut Grammar, report: &mut Report<'_>) {
    for head in undeclared(grammar) {
        let (name, text) = (&head.name, format!("<{}>", head.name));
        let message =
            format!("no token `{name}` can be read here; the text {text:?} stands in for it");
        report.lose(head.origin, message);
        let main = grammar.tokens.partition_point(|token| token.effects.mode.is_none());
        grammar.tokens.insert(main, Token::literal(head, text));
    }
}
