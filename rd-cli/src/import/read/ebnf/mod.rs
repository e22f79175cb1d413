//! EBNF. It has no lexer, so the rules that spell words out of characters become tokens.

mod lexical;
mod syntax;

use crate::import::model::{Expr, Grammar};
use crate::import::report::{Reading, Report};

pub fn read(text: &str, report: &mut Report<'_>) -> Reading<Grammar> {
    let file = syntax::read(text, report)?;
    let mut grammar = Grammar { rules: file.rules, ..Grammar::default() };
    let entry = grammar.likely_entry();
    grammar.rules[entry].public = true;
    lexical::make_tokens(&mut grammar, file.before_tokens, report);
    for rule in &grammar.rules {
        if rule.pieces().iter().any(|it| matches!(it, Expr::Except(..))) {
            let message =
                "`a - b` becomes a guard, which also refuses an `a` that only starts with a `b`";
            report.lose(rule.head.origin, message);
        }
    }
    super::add_stand_ins(&mut grammar, report);
    Ok(grammar)
}
