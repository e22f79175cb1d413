//! Places `#[ordered]`: ANTLR takes the first alternative with which the input can be finished.

use std::collections::BTreeSet;

use rd_grammar::util::Id;

use super::model::{Expr, Grammar};
use super::resolve::plan;

/// The most rules that are marked one by one. With more, the header says it better.
const FEW: usize = 3;
/// A grammar of more rules is not planned here. It takes seconds, and nearly always shows that
/// the header is needed.
const MAX_PLANNED: usize = 150;

/// Marks the header, or a few rules if that is enough, or nothing if no choice is open.
pub fn mark(grammar: &mut Grammar) {
    // A guard commits unless it is under `#[ordered]`.
    let mut pieces = grammar.rules.iter().flat_map(|rule| rule.pieces());
    let has_guards = pieces.any(|piece| matches!(piece, Expr::Not(_) | Expr::Except(..)));
    let few = (!has_guards && grammar.rules.len() <= MAX_PLANNED).then(|| open_rules(grammar));
    if let Some(rules) = few.flatten().filter(|rules| rules.len() <= FEW) {
        let mark = |grammar: &mut Grammar, is_ordered| {
            rules.iter().for_each(|&at| grammar.rules[at].ordered = is_ordered);
        };
        mark(grammar, true);
        if rules.is_empty() || plan(grammar).is_some_and(|plan| plan.conflicts.is_empty()) {
            return;
        }
        mark(grammar, false);
    }
    grammar.ordered = true;
}

/// The rules that have an alternative under way at an open choice. None if there is no telling.
fn open_rules(grammar: &Grammar) -> Option<BTreeSet<usize>> {
    let plan = plan(grammar)?;
    let mut rules = BTreeSet::new();
    for conflict in &plan.conflicts {
        let state = &plan.states[conflict.state];
        let owners = state.items.iter().map(|item| {
            plan.grammar.rules[plan.grammar.productions[item.production].rule].owner.index()
        });
        rules.extend(owners);
        if state.items.is_empty() {
            rules.insert(plan.functions[state.function].owner.index());
        }
    }
    rules.iter().all(|&at| at < grammar.rules.len()).then_some(rules)
}
