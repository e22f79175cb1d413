//! Marks the rules whose open choices the source's tool would resolve by its own rules.

use std::path::Path;

use rd_grammar::grammar::NodeId;
use rd_grammar::plan::Plan;
use rd_grammar::source::Source;
use rd_grammar::syntax;
use rd_grammar::util::{BitSet, Id};

use super::model::{Alternative, Expr, Grammar, Rule};
use super::print::print;

/// The table and the guards of a Yacc grammar leave each input one tree. Where the compiler cannot find
/// that tree ahead of time, `#[ordered]` does at run time. It also keeps a guard from committing.
pub fn as_yacc(grammar: &mut Grammar) {
    let guarded = grammar.rules.clone();
    if let Some(greedy) = shift_dangling(&mut grammar.rules) {
        let is_lossless = |plan: Plan| {
            plan.conflicts.is_empty()
                && plan.commitments.is_empty()
                && greedy.without(&plan.greedy_used).is_empty()
        };
        if plan(grammar).is_some_and(is_lossless) {
            return;
        }
    }
    grammar.rules = guarded;
    let mut alternatives = grammar.rules.iter().flat_map(|rule| &rule.alternatives);
    let commits =
        alternatives.any(|alternative| matches!(alternative.items.first(), Some(Expr::Not(_))));
    grammar.ordered = commits || !plan(grammar).is_some_and(|plan| plan.conflicts.is_empty());
}

/// Puts `#[greedy]` in place of the guards, if there are any and each is that of a dangling `else`: the one
/// guard of its rule, against the token with which another alternative goes on. Returns those rules.
fn shift_dangling(rules: &mut [Rule]) -> Option<BitSet<NodeId>> {
    let mut greedy = BitSet::new();
    for (index, rule) in rules.iter_mut().enumerate() {
        let guards =
            rule.pieces().into_iter().filter(|piece| matches!(piece, Expr::Not(_))).count();
        if guards == 0 {
            continue;
        }
        let ends_in_guard =
            |alternative: &Alternative| matches!(alternative.items.last(), Some(Expr::Not(_)));
        let at = rule.alternatives.iter().position(ends_in_guard).filter(|_| guards == 1)?;
        let Expr::Not(token) = rule.alternatives[at].items.pop()? else { return None };
        let symbols = |alternative: &Alternative| -> Vec<Expr> {
            alternative.items.iter().map(|item| item.unlabelled().clone()).collect()
        };
        let longer = [symbols(&rule.alternatives[at]), vec![*token]].concat();
        rule.greedy =
            rule.alternatives.iter().any(|alternative| symbols(alternative).starts_with(&longer));
        rule.greedy.then(|| greedy.insert(Id::new(index)))?;
    }
    Some(greedy).filter(|rules| !rules.is_empty())
}

pub fn plan(grammar: &Grammar) -> Option<Plan> {
    let source = Source::new("", &print(grammar).text);
    rd_grammar::plan_quietly(syntax::parse_text(source, Path::new("")))
}
