//! ANTLR puts up with a rule that no input matches, such as `a: 'x' a;`. We refuse it.

use std::collections::BTreeSet;

use crate::import::model::{Expr, Grammar, Times};
use crate::import::report::Report;

/// Leaves such rules out. An entry stays, since then the whole grammar is at fault.
pub fn drop_rules(grammar: &mut Grammar, report: &mut Report<'_>) {
    let mut endless: BTreeSet<String> =
        grammar.rules.iter().map(|rule| rule.head.name.clone()).collect();
    let mut shrank = true;
    while std::mem::take(&mut shrank) {
        for rule in grammar.rules.iter().rev() {
            let ends = || {
                rule.alternatives.iter().any(|alternative| all_end(&alternative.items, &endless))
            };
            shrank |=
                endless.contains(&rule.head.name) && ends() && endless.remove(&rule.head.name);
        }
    }
    grammar.rules.retain(|rule| {
        let is_kept = rule.public || !endless.contains(&rule.head.name);
        if !is_kept {
            report.lose(rule.head.origin, "a rule is left out, since no input matches it");
        }
        is_kept
    });
}

fn all_end(items: &[Expr], endless: &BTreeSet<String>) -> bool {
    items.iter().all(|item| match item.unlabelled() {
        Expr::Name(name) => !endless.contains(name),
        Expr::Choice(options) => options.iter().any(|option| all_end(option, endless)),
        Expr::Repeat { item, times: Times::Some, .. } => {
            all_end(std::slice::from_ref(item), endless)
        }
        _ => true,
    })
}
