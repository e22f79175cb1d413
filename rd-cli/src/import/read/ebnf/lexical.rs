//! Finds the rules that are tokens.
//!
//! A rule is *regular* if it leads to no recursion and to no undefined name. It is *lexical* if it
//! is regular and holds a set of characters, a long choice of letters, or a lexical rule with no
//! repetition, such as `digit`. The lexical rules that other rules use become tokens.

use std::collections::{BTreeMap, BTreeSet};

use crate::import::model::{Expr, Grammar, Head, Rule, Times, Token};
use crate::import::patterns::{self, Candidate, Inliner, Nfa, TooLarge};
use crate::import::report::Report;

/// So many letters or digits in one choice make an alphabet.
const ALPHABET: usize = 8;

#[derive(Clone, Copy)]
struct Regular {
    is_lexical: bool,
    repeats: bool,
}

/// All regular rules from `before_tokens` on are lexical.
pub fn make_tokens(grammar: &mut Grammar, before_tokens: Option<usize>, report: &mut Report<'_>) {
    let regular = classify(grammar, before_tokens);
    let all = std::mem::take(&mut grammar.rules);
    let bodies = all.iter().filter(|it| regular.contains_key(&it.head.name));
    let inliner = Inliner(bodies.map(|it| (it.head.name.as_str(), (it.body(), false))).collect());
    let is_lexical = |rule: &Rule| regular.get(&rule.head.name).is_some_and(|it| it.is_lexical);
    let wanted = wanted(&all, &is_lexical);

    let (mut candidates, mut optional) = (Vec::new(), BTreeSet::new());
    for rule in all.iter().filter(|rule| wanted.contains(rule.head.name.as_str())) {
        if !is_lexical(rule) {
            grammar.rules.push(rule.clone());
            continue;
        }
        let Ok(inlined) = inliner.inline(&rule.body(), false) else {
            report.lose(rule.head.origin, TooLarge::MESSAGE);
            continue;
        };
        let mut head = rule.head.clone();
        if rule.public {
            head = Head::new(format!("{} text", head.name), head.origin);
            let entry = Rule::new(rule.head.clone(), vec![vec![Expr::Name(head.name.clone())]]);
            grammar.rules.push(Rule { public: true, ..entry });
        }
        if patterns::is_nullable(&inlined.hir) {
            optional.insert(head.name.clone());
        }
        candidates.push(Candidate::new(head, inlined.hir));
    }
    grammar.rewrite(&mut |expr| match expr {
        Expr::Name(name) if optional.contains(name) => {
            *expr = expr.clone().repeat(Times::Optional, false)
        }
        Expr::Repeat { item, times, .. } => *expr = (**item).clone().repeat(*times, false),
        _ => {}
    });
    skip_white_space(grammar, &mut candidates);
    patterns::declare(grammar, &candidates, report);
}

fn classify(grammar: &Grammar, before_tokens: Option<usize>) -> BTreeMap<String, Regular> {
    let is_capitals =
        |rule: &Rule| rule.head.name.len() > 1 && !rule.head.name.contains(char::is_lowercase);
    let marks_by_case = !grammar.rules.iter().all(is_capitals);
    let pieces: Vec<_> = grammar.rules.iter().map(Rule::pieces).collect();
    let mut regular = BTreeMap::<String, Regular>::new();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (at, rule) in grammar.rules.iter().enumerate().rev() {
            let used =
                pieces[at].iter().filter_map(|it| it.name()).map(|it| regular.get(it).copied());
            let Some(used) =
                used.collect::<Option<Vec<_>>>().filter(|_| !regular.contains_key(&rule.head.name))
            else {
                continue;
            };
            let is_letter = |it: &&&Expr| matches!(it, Expr::Literal(text) if text.parse().is_ok_and(char::is_alphanumeric));
            let spells = pieces[at].iter().any(|it| matches!(it, Expr::Set(_) | Expr::Except(..)))
                || pieces[at].iter().filter(is_letter).count() >= ALPHABET
                || used.iter().any(|it| it.is_lexical && !it.repeats)
                || (marks_by_case && is_capitals(rule));
            let repeats = used.iter().any(|it| it.repeats)
                || pieces[at]
                    .iter()
                    .any(|it| matches!(it, Expr::Repeat { times: Times::Any | Times::Some, .. }));
            let is_lexical = before_tokens.map_or(spells, |count| at >= count);
            // A word in capitals is a whole token, and no part of those that use it.
            let repeats = repeats || (marks_by_case && is_capitals(rule));
            regular.insert(rule.head.name.clone(), Regular { is_lexical, repeats });
            grew = true;
        }
    }
    regular
}

/// The rules that stay: all but those that only tokens use.
fn wanted<'a>(rules: &'a [Rule], is_lexical: &dyn Fn(&Rule) -> bool) -> BTreeSet<&'a str> {
    let by_name: BTreeMap<_, _> = rules.iter().map(|it| (it.head.name.as_str(), it)).collect();
    let reach = |mut pending: Vec<&'a Rule>, enters: &dyn Fn(&Rule) -> bool| {
        let mut seen: BTreeSet<&str> = pending.iter().map(|it| it.head.name.as_str()).collect();
        while let Some(rule) = pending.pop() {
            let used = rule.names().into_iter().filter(|&it| enters(rule) && seen.insert(it));
            pending.extend(used.filter_map(|it| by_name.get(it)));
        }
        seen
    };
    let parts = rules.iter().filter(|it| is_lexical(it)).flat_map(Rule::names);
    let parts = reach(parts.filter_map(|it| by_name.get(it).copied()).collect(), &|_| true);
    let roots = rules.iter().filter(|it| it.public || !parts.contains(it.head.name.as_str()));
    reach(roots.collect(), &|rule| !is_lexical(rule))
}

/// White space is skipped, unless the rules speak of it. A token of white space that no rule
/// uses is what they mean to skip.
fn skip_white_space(grammar: &mut Grammar, candidates: &mut [Candidate]) {
    let used = grammar.used_names();
    let starts = |it: &Candidate, text| Nfa::new(&it.hir).is_ok_and(|it| it.may_start_with(text));
    for candidate in candidates.iter_mut().filter(|it| !used.contains(&it.head.name)) {
        candidate.effects.skip = starts(candidate, " ") && !starts(candidate, "a");
    }
    let literals = grammar.literals();
    let takes = |text| {
        literals.iter().any(|it| it.starts_with(text))
            || candidates.iter().any(|it| used.contains(&it.head.name) && starts(it, text))
    };
    if candidates.iter().any(|it| it.effects.skip) {
    } else if takes(" ") {
        grammar.no_skip = true;
    } else if takes("\n") {
        grammar.tokens.push(Token::spaces(grammar.rules[0].head.origin));
    }
}
