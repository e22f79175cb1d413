//! EBNF. It has no lexer, so either the rules that spell words become tokens, or the whole is a
//! grammar of characters.

mod classes;
mod lexical;
mod names;
mod style;
mod syntax;
mod tokens;

use super::characters::{self, EXCEPTION_AS_GUARD};
use crate::import::model::{Expr, Grammar};
use crate::import::report::{ReadResult, Report};
use tokens::Outcome;

const GUESSED_LEXER: &str = "rules such as this one become tokens: the longest match wins, and white space may \
    stand between any other items; to choose the tokens yourself, put them last, after `@terminals`";

/// Whether a text is the W3C's EBNF, which comes in files named `.bnf` too.
pub fn is_w3c(text: &str) -> bool {
    style::Style::of(text).is_w3c
}

pub fn read(text: &str, report: &mut Report<'_>) -> ReadResult<Grammar> {
    let mut file = syntax::read(text, report)?;
    let mut grammar = Grammar { rules: std::mem::take(&mut file.rules), ..Grammar::default() };
    let entry = grammar.likely_entry();
    grammar.rules[entry].public = true;
    let lexicon = lexical::classify(&grammar, &file);
    if tokens::make(&mut grammar, &lexicon, file.before_tokens.is_some(), report)
        == Outcome::NeedsCharacters
    {
        for rule in &mut grammar.rules {
            rule.leaf = !rule.public && lexicon.is_lexical(rule);
        }
        characters::adapt(&mut grammar, report);
        return Ok(grammar);
    }
    if let Some(token) =
        grammar.tokens.iter().find(|token| !token.effects.skip && file.before_tokens.is_none())
    {
        report.lose(token.head.origin, GUESSED_LEXER);
    }
    for rule in &grammar.rules {
        if rule.pieces().iter().any(|piece| matches!(piece, Expr::Except(..))) {
            report.lose(rule.head.origin, EXCEPTION_AS_GUARD);
        }
    }
    super::add_placeholders(&mut grammar, report);
    Ok(grammar)
}
