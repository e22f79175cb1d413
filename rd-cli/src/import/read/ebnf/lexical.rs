//! Finds the rules that are tokens.
//!
//! A rule is *regular* if it leads to no recursion and to no undefined name. It is *lexical* if it
//! is regular and holds a set of characters, a long choice of letters, or a lexical rule with no
//! repetition, such as `digit`. The lexical rules that other rules use become tokens.

use std::collections::{BTreeMap, BTreeSet};

use crate::import::model::{Expr, Grammar, Head, Rule, Times, Token, reachable};
use crate::import::patterns::{self, Candidate, Inliner, Nfa, TooLarge};
use crate::import::report::Report;

/// So many letters or digits in one choice make an alphabet.
const ALPHABET: usize = 8;

#[derive(Clone, Copy)]
struct Regular {
    is_lexical: bool,
    /// Whether it repeats or is named in capitals. Then it is a word, and no part of its users.
    is_whole: bool,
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
        let mut head = rule.head.clone();
        if rule.public {
            head = Head::new(format!("{} text", head.name), head.origin);
            let entry = Rule::new(rule.head.clone(), vec![vec![Expr::Name(head.name.clone())]]);
            grammar.rules.push(Rule { public: true, ..entry });
        }
        let Ok(inlined) = inliner.inline(&rule.body(), false) else {
            report.lose(rule.head.origin, TooLarge::MESSAGE);
            continue;
        };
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

/// The regular rules. Each is found once all that it uses are, so a recursive one never is.
fn classify(grammar: &Grammar, before_tokens: Option<usize>) -> BTreeMap<String, Regular> {
    let is_capitals =
        |rule: &Rule| rule.head.name.len() > 1 && !rule.head.name.contains(char::is_lowercase);
    let marks_by_case = !grammar.rules.iter().all(is_capitals);
    let pieces: Vec<_> = grammar.rules.iter().map(Rule::pieces).collect();
    let mut regular = BTreeMap::<String, Regular>::new();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (at, (rule, pieces)) in grammar.rules.iter().zip(&pieces).enumerate().rev() {
            if regular.contains_key(&rule.head.name) {
                continue;
            }
            let used = pieces.iter().filter_map(|it| it.name()).map(|it| regular.get(it).copied());
            let Some(used) = used.collect::<Option<Vec<_>>>() else { continue };
            let is_marked = marks_by_case && is_capitals(rule);
            let spells = is_marked
                || has_characters(pieces)
                || used.iter().any(|it| it.is_lexical && !it.is_whole);
            let is_lexical = before_tokens.map_or(spells, |count| at >= count);
            let is_whole = is_marked || has_loop(pieces) || used.iter().any(|it| it.is_whole);
            regular.insert(rule.head.name.clone(), Regular { is_lexical, is_whole });
            grew = true;
        }
    }
    regular
}

/// Whether there is a set of characters, an exception or an alphabet among the pieces.
fn has_characters(pieces: &[&Expr]) -> bool {
    let is_letter = |piece: &Expr| match piece {
        Expr::Literal(text) => text.parse().is_ok_and(char::is_alphanumeric),
        _ => false,
    };
    pieces.iter().any(|it| matches!(it, Expr::Set(_) | Expr::Except(..)))
        || pieces.iter().filter(|it| is_letter(it)).count() >= ALPHABET
}

fn has_loop(pieces: &[&Expr]) -> bool {
    pieces.iter().any(|it| matches!(it, Expr::Repeat { times: Times::Any | Times::Some, .. }))
}

/// The rules that stay: all but those that only tokens use.
fn wanted<'a>(rules: &'a [Rule], is_lexical: &dyn Fn(&Rule) -> bool) -> BTreeSet<&'a str> {
    let by_name: BTreeMap<_, _> = rules.iter().map(|it| (it.head.name.as_str(), it)).collect();
    let uses = |name: &str, enters: &dyn Fn(&Rule) -> bool| {
        by_name.get(name).filter(|rule| enters(rule)).map_or_else(Vec::new, |&rule| rule.names())
    };
    let parts = rules.iter().filter(|it| is_lexical(it)).flat_map(Rule::names);
    let parts = reachable(parts, |name| uses(name, &|_| true));
    let roots = rules.iter().filter(|it| it.public || !parts.contains(it.head.name.as_str()));
    reachable(roots.map(|it| it.head.name.as_str()), |name| uses(name, &|rule| !is_lexical(rule)))
}

/// White space is skipped, unless the rules speak of it. A token of white space that no rule
/// uses is what they mean to skip.
fn skip_white_space(grammar: &mut Grammar, candidates: &mut [Candidate]) {
    let used = grammar.used_names();
    let starts = |it: &Candidate, text| Nfa::new(&it.hir).is_ok_and(|it| it.may_start_with(text));
    for candidate in candidates.iter_mut().filter(|it| !used.contains(&it.head.name)) {
        candidate.effects.skip = starts(candidate, " ") && !starts(candidate, "a");
    }
    if candidates.iter().any(|it| it.effects.skip) {
        return;
    }
    let literals = grammar.literals();
    let takes = |text| {
        literals.iter().any(|it| it.starts_with(text))
            || candidates.iter().any(|it| used.contains(&it.head.name) && starts(it, text))
    };
    if takes(" ") {
        grammar.no_skip = true;
    } else if takes("\n") {
        grammar.tokens.push(Token::spaces(grammar.rules[0].head.origin));
    }
}
