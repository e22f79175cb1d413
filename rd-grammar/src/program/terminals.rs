//! What the matches of a grammar of characters are called in messages.

use crate::grammar::{AlternativeId, Build, TokenId};
use crate::plan::{Item, Plan, StateId};
use crate::util::CollectVec;

/// The literals and classes for which `token` is taken on the way to `next`, one a line.
pub(super) fn names_of_match(plan: &Plan, token: TokenId, next: StateId) -> String {
    let grammar = &plan.grammar;
    let name_in = |item: &Item| {
        let build = grammar.productions[item.production].build.as_ref()?;
        let holder = holder(build, item.dot.checked_sub(1)?)?;
        Some(&*grammar.terminals.get(&grammar.alternatives[holder].rule)?.spelling)
    };
    let own = &*grammar.vocabulary.tokens[token].display;
    let mut names = Vec::new();
    for name in plan.states[next].items.iter().map(|item| name_in(item).unwrap_or(own)) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    // A regular expression may hold a line end as it is.
    let names = names.iter().map(|name| name.replace('\n', "\\n")).collect_vec();
    if names.is_empty() { own.to_owned() } else { names.join("\n") }
}

/// The alternative that has the symbol at `position` among its own items.
fn holder(build: &Build, position: usize) -> Option<AlternativeId> {
    let Build::Apply(alternative, children) = build else { return None };
    if children.contains(&Build::Symbol(position)) {
        return Some(*alternative);
    }
    children.iter().find_map(|child| holder(child, position))
}
