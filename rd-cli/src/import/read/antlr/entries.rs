//! The rules at which parsing starts.

use rd_grammar::source::Extent;

use super::wildcards::EOF;
use crate::import::model::{Expr, Grammar, Head, Rule, Times};

/// Marks the entries: the rules that end in `EOF` and that no other uses. That `EOF` is dropped, since an entry of ours
/// reads to the end anyway. A lexer grammar has no rules, so it gets an entry that takes any tokens.
pub fn mark(grammar: &mut Grammar, end: Extent) {
    if grammar.rules.is_empty() {
        let any_tokens = Expr::Any.repeat(Times::Any, false);
        grammar.rules.push(Rule::new(Head::new("tokens", end), vec![vec![any_tokens]]));
    }
    let used = grammar.used_names();
    for rule in grammar.rules.iter_mut().filter(|rule| !used.contains(&rule.head.name)) {
        rule.public = ends_input(&rule.body());
    }
    if !grammar.rules.iter().any(|rule| rule.public) {
        let entry = grammar.likely_entry();
        grammar.rules[entry].public = true;
    }
    for rule in
        grammar.rules.iter_mut().filter(|rule| rule.public && !used.contains(&rule.head.name))
    {
        if !rule.names().contains(&rule.head.name.as_str()) {
            rule.alternatives
                .iter_mut()
                .for_each(|alternative| drop_final_end(&mut alternative.items));
        }
    }
}

fn ends_input(expr: &Expr) -> bool {
    match expr.unlabelled() {
        Expr::Choice(alternatives) => alternatives
            .iter()
            .all(|items| items.iter().rfind(|item| !item.is_comment()).is_some_and(ends_input)),
        other => other.name() == Some(EOF),
    }
}

fn drop_final_end(items: &mut Vec<Expr>) {
    let is_end = |item: &mut Expr| match item.unlabelled() {
        Expr::Repeat { item, .. } => item.name() == Some(EOF),
        other => other.name() == Some(EOF),
    };
    let comments =
        items.split_off(items.iter().rposition(|item| !item.is_comment()).map_or(0, |at| at + 1));
    while items.pop_if(is_end).is_some() {}
    if let Some(Expr::Choice(alternatives)) = items.last_mut() {
        alternatives.iter_mut().for_each(drop_final_end);
    }
    items.extend(comments);
}
