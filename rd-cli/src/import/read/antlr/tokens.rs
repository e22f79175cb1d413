//! From lexer rules to the tokens that they give.

use super::syntax::{File, LexerRule};
use crate::import::model::{Expr, Head, Times};
use crate::import::patterns::{Candidate, Inliner, TooLarge, literal_text};
use crate::import::report::Report;

/// The tokens, mode by mode, each mode's in written order.
pub fn candidates(file: &File, report: &mut Report<'_>) -> Vec<Candidate> {
    let ignores_case = |rule: &LexerRule| rule.ignore_case.unwrap_or(file.ignore_case);
    let rules = file.lexer_rules.iter();
    let inliner = Inliner(
        rules.map(|it| (it.head.name.as_str(), (it.body.clone(), ignores_case(it)))).collect(),
    );
    let mut candidates = Vec::new();
    for rule in file.lexer_rules.iter().filter(|rule| !rule.is_fragment) {
        let nested = nested(rule, &inliner);
        let body = match &nested {
            Some((open, _)) => Expr::Choice(vec![vec![Expr::Literal(open.clone()), Expr::Any]]),
            None => Expr::Name(rule.head.name.clone()),
        };
        let place = rule.head.origin;
        let Ok(inlined) = inliner.inline(&body, false) else {
            report.lose(place, TooLarge::MESSAGE);
            continue;
        };
        if let Some(depth) = inlined.unrolled {
            report.lose(place, format!("a token that uses itself now nests only {depth} deep"));
        }
        for name in inlined.undefined {
            report.lose(place, format!("there is no lexer rule `{name}`, so it matches nothing"));
        }
        if inlined.sees_end {
            report
                .lose(place, "`EOF` in a token now matches anywhere; the longest match still wins");
        }
        let name = rule.retyped.clone().unwrap_or_else(|| rule.head.name.clone());
        let spelling = match &rule.body {
            Expr::Literal(text) => Some(text.clone()),
            _ => None,
        };
        let (head, effects) = (Head { name, ..rule.head.clone() }, rule.effects.clone());
        candidates.push(Candidate { head, hir: inlined.hir, spelling, nested, effects });
    }
    let mut modes = vec![None];
    modes.extend(candidates.iter().map(|it| it.effects.mode.clone()));
    modes.dedup();
    candidates.sort_by_cached_key(|it| modes.iter().position(|mode| *mode == it.effects.mode));
    candidates
}

/// The opener and closer of `X: open (X | .)*? close;`.
fn nested(rule: &LexerRule, inliner: &Inliner<'_>) -> Option<(String, String)> {
    let Expr::Choice(alternatives) = &rule.body else { return None };
    let [items] = &alternatives[..] else { return None };
    let [open, Expr::Repeat { item, times: Times::Any, lazy: true }, close] = &items[..] else {
        return None;
    };
    let text = |expr| Some(literal_text(&inliner.inline(expr, false).ok()?.hir)?.to_owned());
    let (open, close) = (text(open)?, text(close)?);
    let is_balanced = item.options() == [&Expr::Name(rule.head.name.clone()), &Expr::Any];
    (is_balanced && open != close).then_some((open, close))
}
