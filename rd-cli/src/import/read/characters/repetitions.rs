//! Specifications repeat what can be empty, as in `*( *a / b )`. That gives an input endlessly many
//! trees, and rd refuses it. `( a / b )*` has the same sentences: it is the star normal form of
//! Brüggemann-Klein, "Regular expressions into finite automata" (1993).

use std::collections::{BTreeMap, BTreeSet};

use super::closure;
use crate::import::model::{Expr, Grammar, Head, Rule, Times};

struct Rounds {
    nullable: BTreeSet<String>,
    /// The rules that can match some text.
    solid: BTreeSet<String>,
    /// The nullable rules whose parts are repeated, in the order of their first use.
    wanted: Vec<String>,
}

pub fn make_rounds_take_text(grammar: &mut Grammar) {
    let (nullable, solid) = (nullable_rules(grammar), closure(grammar, &has_text));
    let mut rounds = Rounds { nullable, solid, wanted: Vec::new() };
    grammar.rewrite(&mut |expr| {
        if let Expr::Repeat { item, times, .. } = expr
            && times.bounds().1.is_none()
            && is_nullable(item, &rounds.nullable)
        {
            let parts = rounds.parts(item);
            *expr = if parts.is_empty() {
                Expr::empty()
            } else {
                Expr::choice(parts).repeat(Times::Any, false)
            };
        }
    });
    let places: BTreeMap<String, usize> =
        grammar.rules.iter().enumerate().map(|(at, rule)| (rule.head.name.clone(), at)).collect();
    let mut done = 0;
    while let Some(name) = rounds.wanted.get(done) {
        let whole = &grammar.rules[places[name]];
        let head = Head::new(part_of(name), whole.head.origin);
        let part = Rule::new(head, rounds.parts(&whole.body()));
        grammar.rules.push(part);
        done += 1;
    }
}

fn part_of(name: &str) -> String {
    format!("{name} (part")
}

impl Rounds {
    /// Alternatives, none of them empty, whose repetition matches what that of `expr` does.
    fn parts(&mut self, expr: &Expr) -> Vec<Vec<Expr>> {
        match expr {
            _ if !has_text(expr, &self.solid) => Vec::new(),
            _ if !is_nullable(expr, &self.nullable) => vec![vec![expr.clone()]],
            Expr::Name(name) => {
                if !self.wanted.contains(name) {
                    self.wanted.push(name.clone());
                }
                vec![vec![Expr::Name(part_of(name))]]
            }
            Expr::Repeat { item, .. } => self.parts(item),
            Expr::Choice(alternatives) => {
                let mut parts = Vec::new();
                for items in alternatives {
                    if items.iter().all(|item| is_nullable(item, &self.nullable)) {
                        parts.extend(items.iter().flat_map(|item| self.parts(item)));
                    } else {
                        parts.push(items.clone());
                    }
                }
                parts
            }
            _ => vec![vec![expr.clone().except(Expr::empty())]],
        }
    }
}

/// A rule can lose its empty text when the far side of an exception gains one. Neither side is
/// recursive, so the rounds come to rest.
fn nullable_rules(grammar: &Grammar) -> BTreeSet<String> {
    let bodies: Vec<Expr> = grammar.rules.iter().map(Rule::body).collect();
    let mut nullable = BTreeSet::new();
    for _ in 0..=2 * bodies.len() {
        let mut has_changed = false;
        for (rule, body) in grammar.rules.iter().zip(&bodies).rev() {
            has_changed |= match is_nullable(body, &nullable) {
                true => nullable.insert(rule.head.name.clone()),
                false => nullable.remove(&rule.head.name),
            };
        }
        if !has_changed {
            break;
        }
    }
    nullable
}

fn is_nullable(expr: &Expr, rules: &BTreeSet<String>) -> bool {
    match expr {
        Expr::Choice(alternatives) => {
            alternatives.iter().any(|items| items.iter().all(|item| is_nullable(item, rules)))
        }
        Expr::Repeat { item, times, .. } => times.bounds().0 == 0 || is_nullable(item, rules),
        Expr::Except(item, excluded) => is_nullable(item, rules) && !is_nullable(excluded, rules),
        Expr::Not(_) => true,
        _ => expr.is_nullable(rules),
    }
}

fn has_text(expr: &Expr, rules: &BTreeSet<String>) -> bool {
    match expr {
        Expr::Name(name) => rules.contains(name),
        Expr::Choice(alternatives) => {
            alternatives.iter().flatten().any(|item| has_text(item, rules))
        }
        Expr::Repeat { item, .. } | Expr::Except(item, _) => has_text(item, rules),
        _ => !matches!(expr, Expr::Not(_)),
    }
}
