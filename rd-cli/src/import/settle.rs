//! Marks the rules whose open choices the source's tool would settle by its own rules.

use std::path::Path;

use rd_grammar::plan::Plan;
use rd_grammar::source::Source;
use rd_grammar::syntax;
use rd_grammar::util::Id;

use super::model::Grammar;
use super::prefixes::put_longer_first;
use super::print::print;
use super::report::Report;

/// The most plans that are made.
const MAX_ROUNDS: usize = 4;

/// Whether a rule has `#[greedy]`, and whether it has `#[backtrack]`.
type Marks = (bool, bool);

const NONE: Marks = (false, false);

/// What a tool does where a grammar leaves a choice open.
#[derive(Clone, Copy, PartialEq)]
pub enum Policy {
    /// Yacc shifts, which is `#[greedy]`.
    Shift,
    /// ANTLR goes on with a loop, and else takes the first alternative that fits.
    FirstMatch,
}

/// Plans the grammar with every rule marked, and keeps the marks that settle something.
pub fn settle(grammar: &mut Grammar, policy: Policy, report: &mut Report<'_>) {
    let mut marks = vec![(true, policy == Policy::FirstMatch); grammar.rules.len()];
    let mut best: Option<(Vec<Marks>, usize)> = None;
    // With fewer marks the plan is another, and may have no use for some of those that are left.
    for round in 0..MAX_ROUNDS {
        mark(grammar, &marks);
        if round == 1 {
            put_longer_first(grammar, report);
        }
        let is_no_worse = |it: &Plan| best.as_ref().is_none_or(|best| it.conflicts.len() <= best.1);
        let Some(plan) = plan(grammar).filter(is_no_worse) else { break };
        let is_used = |at| {
            (plan.greedy_used.contains(Id::new(at)), plan.backtrack_used.contains(Id::new(at)))
        };
        let used: Vec<Marks> = (0..marks.len()).map(is_used).collect();
        let is_final = used.iter().all(|&it| it == NONE) || (round > 0 && used == marks);
        let tried = std::mem::replace(&mut marks, used.clone());
        best = Some((if round == 0 || is_final { used } else { tried }, plan.conflicts.len()));
        if is_final {
            break;
        }
    }
    let marks = best.map_or_else(|| vec![NONE; grammar.rules.len()], |best| best.0);
    mark(grammar, &marks);
}

fn mark(grammar: &mut Grammar, marks: &[Marks]) {
    for (rule, &marks) in grammar.rules.iter_mut().zip(marks) {
        (rule.greedy, rule.backtrack) = marks;
    }
}

fn plan(grammar: &Grammar) -> Option<Plan> {
    let source = Source::new("", &print(grammar).text);
    rd_grammar::plan_quietly(syntax::parse_text(source, Path::new("")))
}
