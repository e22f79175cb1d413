//! Other tools put up with a token that can never win. We refuse it, so it is left out.

use std::collections::{BTreeMap, BTreeSet};

use rd_grammar::grammar::{ModeId, Pattern, TokenPattern, Vocabulary};
use rd_grammar::lexer::{self, LexerError};
use rd_grammar::util::Id;

use crate::import::model::Grammar;
use crate::import::report::Report;

pub fn drop_losers(grammar: &mut Grammar, report: &mut Report<'_>) {
    let errors = lexer::build(&mut vocabulary(grammar), &[], &[]).err().unwrap_or_default();
    let mut losers = BTreeMap::new();
    for error in errors {
        let LexerError::NeverWins { pattern, winner, sample } = error else { continue };
        let Some(loser) = grammar.tokens.get(pattern.index()) else { continue };
        let winner = match grammar.tokens.get(winner.index()) {
            Some(winner) if !winner.head.name.is_empty() => format!("`{}`", winner.head.name),
            Some(_) => "a skip".to_owned(),
            None => "a literal".to_owned(),
        };
        let message =
            format!("a token is left out, since it never wins: {sample:?} goes to {winner}");
        losers.insert(pattern.index(), (loser.head.origin, loser.effects.is_error, message));
    }
    let mut is_loser = (0..).map(|at| losers.contains_key(&at));
    grammar.tokens.retain(|_| is_loser.next() == Some(false));
    // One rule of the source may give tokens in several modes, and need not win in all.
    let winners: BTreeSet<_> = grammar.tokens.iter().map(|token| token.head.origin).collect();
    for (origin, is_error, message) in losers.into_values() {
        if !is_error && !winners.contains(&origin) {
            report.lose(origin, message);
        }
    }
}

/// The declared patterns, and then the literals that only rules spell.
fn vocabulary(grammar: &Grammar) -> Vocabulary {
    let mut vocabulary = Vocabulary::default();
    let mut modes = vec!["main"];
    let declared = grammar
        .tokens
        .iter()
        .map(|token| (token.pattern.clone(), token.ignore_case, token.effects.mode.as_deref()));
    let is_spelled =
        |literal: &Pattern| grammar.tokens.iter().all(|token| token.pattern != *literal);
    let spelled = grammar.literals().into_iter().map(Pattern::Literal).filter(is_spelled);
    for (pattern, ignore_case, mode) in
        declared.chain(spelled.map(|literal| (literal, false, None)))
    {
        let mode = mode.unwrap_or("main");
        let known = modes.iter().position(|&other| other == mode);
        modes.extend(known.is_none().then_some(mode));
        vocabulary.patterns.push(TokenPattern {
            token: None,
            ignore_case: ignore_case
                || (grammar.ignore_case && matches!(pattern, Pattern::Literal(_))),
            pattern,
            extended: false,
            mode: ModeId::new(known.unwrap_or(modes.len() - 1)),
            pop: false,
            push: None,
        });
    }
    vocabulary.modes = modes.into_iter().map(str::to_owned).collect();
    vocabulary
}
