//! Keeps an alternative of a `#[backtrack]` rule from hiding a longer one that begins with it.
//!
//! In `a | a "(" b ")"`, ANTLR takes the second if the rest of the input needs it. An attempt looks
//! only one token further, so if `(` can follow the rule anywhere, the second would never be tried.

use std::collections::{BTreeMap, BTreeSet};

use super::model::{Expr, Grammar};
use super::report::Report;

/// The most items that are compared or written out for one pair of alternatives.
const MAX_STEPS: usize = 64;
/// How far back an alternative may move.
const MAX_DISTANCE: usize = 100;

struct Prefixes {
    /// The items of the rules that have one alternative.
    sequences: BTreeMap<String, Vec<Expr>>,
    nullable: BTreeSet<String>,
}

pub fn put_longer_first(grammar: &mut Grammar, report: &mut Report<'_>) {
    let single = grammar.rules.iter().filter(|rule| rule.alternatives.len() == 1);
    let sequences = single.map(|it| (it.head.name.clone(), it.alternatives[0].items.clone()));
    let prefixes = Prefixes { sequences: sequences.collect(), nullable: grammar.nullable() };
    for rule in grammar.rules.iter_mut().filter(|rule| rule.backtrack) {
        let mut has_moved = prefixes.sort(&mut rule.alternatives, |it| &it.items);
        rule.rewrite(&mut |expr| {
            if let Expr::Choice(alternatives) = expr {
                has_moved |= prefixes.sort(alternatives, |items| items);
            }
        });
        if has_moved {
            let message = "an alternative moves ahead of a shorter one that it begins with; \
                           where both fit the input, the longer now wins";
            report.lose(rule.head.origin, message);
        }
    }
}

impl Prefixes {
    /// Says whether anything moved.
    fn sort<T>(&self, alternatives: &mut [T], items: fn(&T) -> &Vec<Expr>) -> bool {
        let mut has_moved = false;
        for at in 1..alternatives.len() {
            let hides =
                |&it: &usize| self.hides(items(&alternatives[it]), items(&alternatives[at]));
            if let Some(shorter) = (at.saturating_sub(MAX_DISTANCE)..at).find(hides) {
                alternatives[shorter..=at].rotate_right(1);
                has_moved = true;
            }
        }
        has_moved
    }

    /// Whether `longer` is always `shorter` and then something more.
    fn hides(&self, shorter: &[Expr], longer: &[Expr]) -> bool {
        let (mut ours, mut theirs): (Vec<&Expr>, Vec<&Expr>) =
            (shorter.iter().rev().collect(), longer.iter().rev().collect());
        for _ in 0..MAX_STEPS {
            match (ours.last().copied(), theirs.last().copied()) {
                (None, _) => return theirs.iter().any(|it| !it.is_nullable(&self.nullable)),
                (Some(one), Some(other)) if one.unlabelled() == other.unlabelled() => {
                    ours.pop();
                    theirs.pop();
                }
                _ if self.write_out(&mut theirs) || self.write_out(&mut ours) => {}
                _ => break,
            }
        }
        false
    }

    /// Replaces the next of the `pending` items by those that it stands for, if it is no choice.
    fn write_out<'a>(&'a self, pending: &mut Vec<&'a Expr>) -> bool {
        let items = match pending.last().map(|it| it.unlabelled()) {
            Some(Expr::Name(name)) => self.sequences.get(name),
            Some(Expr::Choice(alternatives)) if alternatives.len() == 1 => alternatives.first(),
            _ => None,
        };
        let Some(items) = items else { return false };
        pending.pop();
        pending.extend(items.iter().rev());
        true
    }
}
