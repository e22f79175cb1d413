//! From lexer rules to the tokens that they give.

use super::syntax::{File, LexerRule};
use crate::import::model::{Expr, Head, Times};
use crate::import::patterns::{Candidate, Inliner, TooLarge, literal_text, sets};
use crate::import::report::Report;

/// How many rules that only name another are followed.
const MAX_ALIASES: usize = 8;

/// The tokens, mode by mode, each mode's in written order.
pub fn candidates(file: &File, report: &mut Report<'_>) -> Vec<Candidate> {
    let ignores_case = |rule: &LexerRule| rule.ignore_case.unwrap_or(file.ignore_case);
    let rules = file.lexer_rules.iter();
    let inliner = Inliner(
        rules.map(|it| (it.head.name.as_str(), (it.body.clone(), ignores_case(it)))).collect(),
    );
    let mut candidates = Vec::new();
    for rule in file.lexer_rules.iter().filter(|rule| !rule.is_fragment) {
        let nested = nested(&rule.head.name, &inliner);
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

/// The opener and closer of `X: open (X | .)*? close;`, which a rule may also only name.
fn nested(name: &str, inliner: &Inliner<'_>) -> Option<(String, String)> {
    let body_of = |name: &str| inliner.0.get(name).map(|it| &it.0);
    let bodies = std::iter::successors(body_of(name), |body| body_of(body.name()?));
    let body @ Expr::Choice(alternatives) = bodies.take(MAX_ALIASES).last()? else { return None };
    let [items] = &alternatives[..] else { return None };
    let [open, Expr::Repeat { item, times: Times::Any, lazy: true }, close] = &items[..] else {
        return None;
    };
    let [inner, other] = item.options()[..] else { return None };
    let pattern = |expr| inliner.inline(expr, false).ok().map(|it| it.hir);
    let is_balanced =
        body_of(inner.name()?) == Some(body) && sets::of(&pattern(other)?)? == sets::all();
    let text = |expr| Some(literal_text(&pattern(expr)?)?.to_owned());
    Some((text(open)?, text(close)?)).filter(|(open, close)| is_balanced && open != close)
}
