//! Finds the tokens that use themselves and can be `nested`. The others are written out to some depth.

use rd_grammar::lexer::case;
use regex_syntax::hir::Hir;
use regex_syntax::hir::literal::{ExtractKind, Extractor};

use crate::import::model::{Expr, Times, reachable};
use crate::import::patterns::{Inliner, Nested, as_literal, choice, plain, sets};

/// How many rules that only name another, as `A: B;`, are followed. The bound ends a cycle of them.
const MAX_ALIASES: usize = 8;
/// If a comment can be written out as a regular expression to this depth, that is preferred to a loose `nested`, since
/// it is exact that far.
const ENOUGH_DEPTH: usize = 4;
/// The most rules that such a comment may be made of. Finding the recursive ones takes quadratic time.
const MAX_RULES: usize = 32;

/// Recognises `X: open (X | .)*? close;`, or a rule that only names such an `X`, which is exactly
/// `nested(open, close)`.
pub fn balanced(name: &str, inliner: &Inliner<'_>) -> Option<Nested> {
    let rule = |name: &str| inliner.0.get(name);
    let rules = std::iter::successors(rule(name), |(body, _)| rule(body.name()?));
    let (body @ Expr::Choice(alternatives), ignore_case) = rules.take(MAX_ALIASES).last()? else {
        return None;
    };
    let [items] = &alternatives[..] else { return None };
    let [open, Expr::Repeat { item, times: Times::Any, lazy: true }, close] = &items[..] else {
        return None;
    };
    let [inner, other] = item.options()[..] else { return None };
    let pattern = |expr| inliner.inline(expr, *ignore_case).ok().map(|inlined| inlined.hir);
    if rule(inner.name()?)?.0 != *body || sets::of(&pattern(other)?)? != sets::all() {
        return None;
    }
    let (open, close) = (as_literal(&pattern(open)?)?, as_literal(&pattern(close)?)?);
    let any_case = open.1 || close.1;
    let is_alike = |(text, folds): &(String, bool)| *folds == any_case || !case::has_cases(text);
    let unrolled = inliner.inline(body, *ignore_case).ok();
    let unrolled =
        unrolled.and_then(|inlined| Some((plain(&inlined.hir).ok()?, inlined.unrolled? + 1)));
    (open.0 != close.0 && is_alike(&open) && is_alike(&close)).then_some(Nested {
        open: open.0,
        close: close.0,
        any_case,
        unrolled,
    })
}

/// A comment of several kinds that hold each other, as Rust's do, taken as one that nests: from
/// the text that all kinds start with, to the text that all end with.
pub fn loosely(name: &str, inliner: &Inliner<'_>) -> Option<Nested> {
    let uses = |name| {
        let pieces = inliner.0.get(name).into_iter().flat_map(|rule| rule.0.pieces());
        pieces.filter_map(Expr::name)
    };
    let inline = |name: &str| inliner.inline(&Expr::Name(name.to_owned()), false).ok();
    let whole = inline(name)?;
    let depth = whole.unrolled.filter(|&depth| depth < ENOUGH_DEPTH)?;
    let used = Some(reachable([name], uses)).filter(|names| names.len() <= MAX_RULES)?;
    let recursive = used
        .into_iter()
        .filter(|&other| other == name || reachable(uses(other), uses).contains(other));
    let kinds =
        choice(recursive.map(|kind| Some(inline(kind)?.hir)).collect::<Option<Vec<Hir>>>()?);
    let ends = |kind| Extractor::new().kind(kind).extract(&kinds);
    let text =
        |bytes: &[u8]| String::from_utf8(bytes.to_vec()).ok().filter(|text| !text.is_empty());
    let open = text(ends(ExtractKind::Prefix).longest_common_prefix()?)?;
    let close = text(ends(ExtractKind::Suffix).longest_common_suffix()?)?;
    let unrolled = plain(&whole.hir).ok().map(|hir| (hir, depth));
    (open != close).then_some(Nested { open, close, any_case: false, unrolled })
}
