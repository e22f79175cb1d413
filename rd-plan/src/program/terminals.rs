//! What the matches of a grammar of characters are called in messages.

use rd_bnf::grammar::TokenId;
use rd_bnf::util::CollectVec;

use crate::plan::{Item, Plan, StateId};

/// The literals and classes for which `token` is taken on the way to `next`, one a line.
pub(super) fn names_of_match(plan: &Plan, token: TokenId, next: StateId) -> String {
    let grammar = &plan.grammar;
    let name_in = |&item: &Item| Some(&*grammar.terminals[&plan.terminal_before(item)?].spelling);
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
