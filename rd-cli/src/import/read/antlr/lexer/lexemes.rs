//! From lexer rules to patterns, with the fragments that they use written out.

use std::collections::BTreeMap;

use regex_syntax::hir::Hir;

use super::nesting;
use crate::import::model::{Expr, Head, reachable};
use crate::import::patterns::{Candidate, Inliner, Nested, Nfa, TooLarge};
use crate::import::read::antlr::commands::{Commands, Outcome};
use crate::import::read::antlr::syntax::{File, LexerRule};
use crate::import::report::Report;

/// A lexer rule that is no fragment.
pub struct Lexeme<'a> {
    /// Its token. The mode, push and pop are filled in later, for each frame.
    pub candidate: Candidate,
    pub automaton: Nfa,
    pub mode: &'a str,
    pub commands: &'a Commands,
}

impl Lexeme<'_> {
    pub fn is_more(&self) -> bool {
        self.commands.outcome == Outcome::More
    }

    /// Whether it matches the empty text, and not only at the end of the input.
    pub fn is_nullable(&self) -> bool {
        Nfa::has_matched(&self.automaton.starts)
    }
}

/// The lexemes, in written order.
pub fn of<'a>(file: &'a File, report: &mut Report<'_>) -> Vec<Lexeme<'a>> {
    let ignores_case = |rule: &LexerRule| rule.ignore_case.unwrap_or(file.ignore_case);
    let rules: BTreeMap<_, _> =
        file.lexer_rules.iter().map(|rule| (&*rule.head.name, rule)).collect();
    let bodies = rules.iter().map(|(&name, rule)| (name, (rule.body.clone(), ignores_case(rule))));
    let inliner = Inliner(bodies.collect());
    let mut lexemes = Vec::new();
    for rule in file.lexer_rules.iter().filter(|rule| !rule.is_fragment) {
        let (LexerRule { commands, mode, .. }, mut head) = (rule, rule.head.clone());
        let is_skipped = commands.is_hidden == Some(true) || commands.outcome == Outcome::Skip;
        let nested = nesting::balanced(&head.name, &inliner).or_else(|| {
            let nested = is_skipped.then(|| nesting::loosely(&head.name, &inliner))??;
            let Nested { open, close, .. } = &nested;
            let message = format!(
                "a comment that uses itself may now hold any text between {open:?} and {close:?}"
            );
            report.lose(head.origin, message);
            Some(nested)
        });
        let pattern = pattern(rule, nested.as_ref(), &inliner, report);
        let Ok((automaton, hir)) = pattern.and_then(|hir| Ok((Nfa::new(&hir)?, hir))) else {
            report.lose(head.origin, TooLarge::MESSAGE);
            continue;
        };
        head.comments.extend(code_in(&rule.head, &rules));
        let mut candidate = Candidate { nested, ..Candidate::new(head, hir) };
        if let Outcome::Retyped(name) = &commands.outcome {
            candidate.head.name.clone_from(name);
        }
        if let Expr::Literal(text) = &rule.body {
            candidate.spelling = Some(text.clone());
        }
        candidate.effects.skip = is_skipped || commands.outcome == Outcome::More;
        if candidate.head.name == "EOF" {
            report.lose(rule.head.origin, "a token of type `EOF` does not end the input here");
        }
        lexemes.push(Lexeme { candidate, automaton, mode, commands });
    }
    lexemes
}

fn pattern(
    rule: &LexerRule,
    nested: Option<&Nested>,
    inliner: &Inliner<'_>,
    report: &mut Report<'_>,
) -> Result<Hir, TooLarge> {
    if let Some(Nested { open, any_case, .. }) = nested {
        let start = Expr::Choice(vec![vec![Expr::Literal(open.clone()), Expr::Any]]);
        return Ok(inliner.inline(&start, *any_case)?.hir);
    }
    let place = rule.head.origin;
    let inlined = inliner.inline(&Expr::Name(rule.head.name.clone()), false)?;
    if let Some(depth) = inlined.unrolled {
        report.lose(place, Nested::cut_off(depth));
    }
    for name in inlined.undefined {
        report.lose(place, format!("there is no lexer rule `{name}`, so it matches nothing"));
    }
    if inlined.sees_end {
        report.lose(place, "`EOF` in a token now matches anywhere; the longest match still wins");
    }
    Ok(inlined.hir)
}

/// The comments on the code in a rule and in those that it uses.
fn code_in<'a>(head: &'a Head, rules: &BTreeMap<&'a str, &'a LexerRule>) -> Vec<String> {
    let uses = |name| {
        let pieces = rules.get(name).into_iter().flat_map(|rule| rule.body.pieces());
        pieces.filter_map(Expr::name)
    };
    let used = reachable([head.name.as_str()], uses);
    used.iter().filter_map(|name| rules.get(name)).flat_map(|rule| rule.code.clone()).collect()
}
