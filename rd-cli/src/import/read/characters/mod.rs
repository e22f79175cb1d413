//! Makes a grammar of characters out of rules that were written with no lexer in mind.

mod repetitions;

use std::collections::{BTreeMap, BTreeSet};

use super::undeclared;
use crate::import::model::{Expr, Grammar, Rule};
use crate::import::report::Report;

/// What is said of an exception that no automaton can stand for.
pub const EXCEPTION_AS_GUARD: &str =
    "`a - b` becomes a guard, which also refuses an `a` that only starts with a `b`";

/// The alternatives of a specification have no order, so the result is `#[ordered]`: it accepts
/// every sentence.
pub fn adapt(grammar: &mut Grammar, report: &mut Report<'_>) {
    (grammar.characters, grammar.ordered) = (true, true);
    for head in undeclared(grammar) {
        let (name, text) = (&head.name, format!("<{}>", head.name));
        report.lose(
            head.origin,
            format!("`{name}` is not defined; the text {text:?} stands in for it"),
        );
        grammar.rules.push(Rule::new(head, vec![vec![Expr::Literal(text)]]));
    }
    guard_recursive_exceptions(grammar, report);
    repetitions::make_rounds_take_text(grammar);
    mark_classes(grammar);
}

/// The least set of rules that holds each rule of which `test` is true, given the set.
fn closure(grammar: &Grammar, test: &dyn Fn(&Expr, &BTreeSet<String>) -> bool) -> BTreeSet<String> {
    let mut open: BTreeMap<usize, Expr> =
        grammar.rules.iter().map(Rule::body).enumerate().collect();
    let mut found = BTreeSet::new();
    loop {
        let before = found.len();
        // Most rules use those after them, so this order needs few rounds.
        for at in open.keys().rev().copied().collect::<Vec<_>>() {
            if test(&open[&at], &found) {
                found.insert(grammar.rules[at].head.name.clone());
                open.remove(&at);
            }
        }
        if found.len() == before {
            return found;
        }
    }
}

fn guard_recursive_exceptions(grammar: &mut Grammar, report: &mut Report<'_>) {
    let uses_only = |expr: &Expr, rules: &BTreeSet<String>| {
        expr.pieces().into_iter().filter_map(Expr::name).all(|name| rules.contains(name))
    };
    let regular = closure(grammar, &uses_only);
    for rule in &mut grammar.rules {
        let origin = rule.head.origin;
        rule.rewrite(&mut |expr| {
            if let Expr::Except(item, excluded) = &*expr
                && !uses_only(expr, &regular)
            {
                report.lose(origin, EXCEPTION_AS_GUARD);
                *expr = Expr::Choice(vec![vec![Expr::Not(excluded.clone()), (**item).clone()]]);
            }
        });
    }
}

/// A rule such as `DIGIT`, which is one of several characters, is a leaf: its name says more in a
/// message than its ranges do.
fn mark_classes(grammar: &mut Grammar) {
    let is_one_character = |expr: &Expr, rules: &BTreeSet<String>| {
        expr.options().into_iter().all(|option| match option {
            Expr::Literal(text) | Expr::Exact(text) => text.chars().count() == 1,
            Expr::Name(name) => rules.contains(name),
            option => matches!(option, Expr::Set(_)),
        })
    };
    let classes = closure(grammar, &is_one_character);
    for rule in grammar.rules.iter_mut().filter(|rule| classes.contains(&rule.head.name)) {
        rule.leaf |= matches!(rule.body(), Expr::Set(_) | Expr::Choice(_));
    }
}
