//! Marks the rules whose open choices the source's tool would settle by its own rules.

use std::path::Path;

use rd_grammar::plan::Plan;
use rd_grammar::source::Source;
use rd_grammar::syntax;
use rd_grammar::util::Id;

use super::model::Grammar;
use super::print::print;

/// The most plans that are made.
const MAX_ROUNDS: usize = 4;

/// ANTLR takes the first alternative with which the whole input can be parsed, which is `#[ordered]`.
/// Its guards stand for lazy loops, and must not commit.
pub fn by_order(grammar: &mut Grammar) {
    grammar.ordered = true;
    let is_idle = |plan: Plan| plan.ordered_used.is_empty() && plan.grammar.guards.is_empty();
    grammar.ordered = !plan(grammar).is_some_and(is_idle);
}

/// Yacc shifts, which is `#[greedy]`. This marks every rule, and keeps the marks that settle something.
pub fn by_shifting(grammar: &mut Grammar) {
    let mut marks = vec![true; grammar.rules.len()];
    let mut best: Option<(Vec<bool>, usize)> = None;
    // With fewer marks the plan is another, and may have no use for some of those that are left.
    for round in 0..MAX_ROUNDS {
        mark(grammar, &marks);
        let is_no_worse = |it: &Plan| best.as_ref().is_none_or(|best| it.conflicts.len() <= best.1);
        let Some(plan) = plan(grammar).filter(is_no_worse) else { break };
        let used: Vec<bool> =
            (0..marks.len()).map(|at| plan.greedy_used.contains(Id::new(at))).collect();
        let is_final = !used.contains(&true) || (round > 0 && used == marks);
        let tried = std::mem::replace(&mut marks, used.clone());
        best = Some((if round == 0 || is_final { used } else { tried }, plan.conflicts.len()));
        if is_final {
            break;
        }
    }
    let marks = best.map_or_else(|| vec![false; grammar.rules.len()], |best| best.0);
    mark(grammar, &marks);
}

fn mark(grammar: &mut Grammar, marks: &[bool]) {
    for (rule, &is_greedy) in grammar.rules.iter_mut().zip(marks) {
        rule.greedy = is_greedy;
    }
}

fn plan(grammar: &Grammar) -> Option<Plan> {
    let source = Source::new("", &print(grammar).text);
    rd_grammar::plan_quietly(syntax::parse_text(source, Path::new("")))
}
