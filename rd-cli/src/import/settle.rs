//! Marks the rules whose open choices the source's tool would settle by its own rules.

use std::path::Path;

use rd_grammar::plan::Plan;
use rd_grammar::source::Source;
use rd_grammar::syntax;
use rd_grammar::util::Id;

use super::model::Grammar;
use super::print::print;

/// What a tool does where a grammar leaves a choice open.
#[derive(Clone, Copy, PartialEq)]
pub enum Policy {
    /// Yacc shifts, which is `#[greedy]`.
    Shift,
    /// ANTLR goes on with a loop, and else takes the first alternative that fits.
    FirstMatch,
}

/// Plans the grammar with every rule marked, and keeps the marks that settled something.
pub fn settle(grammar: &mut Grammar, policy: Policy) {
    for rule in &mut grammar.rules {
        (rule.greedy, rule.backtrack) = (true, policy == Policy::FirstMatch);
    }
    let plan = plan(grammar);
    for (at, rule) in grammar.rules.iter_mut().enumerate() {
        rule.greedy = plan.as_ref().is_some_and(|it| it.greedy_used.contains(Id::new(at)));
        rule.backtrack = plan.as_ref().is_some_and(|it| it.backtrack_used.contains(Id::new(at)));
    }
}

fn plan(grammar: &Grammar) -> Option<Plan> {
    let source = Source::new("", &print(grammar).text);
    rd_grammar::plan_quietly(syntax::parse_text(source, Path::new("")))
}
