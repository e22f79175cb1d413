//! Finds the rules that spell words.
//!
//! A rule is *regular* if it leads to no recursion and to no undefined name. It is *lexical* if it
//! is regular and holds a set of characters, a long choice of letters, or a lexical rule with no
//! repetition, such as `digit`. The lexical rules that other rules use can become tokens.

use std::collections::{BTreeMap, BTreeSet};

use super::syntax::{File, PASS};
use crate::import::model::{Expr, Grammar, Rule, Times, reachable};
use crate::import::patterns::Inliner;
use crate::import::patterns::dfa::Dfa;

/// So many letters or digits in one choice make an alphabet.
const ALPHABET: usize = 8;
/// How languages write one number: a sign, digits and letters with at most one point, and an exponent.
const NUMERAL: &str =
    r"[+-]?([0-9][0-9A-Za-z_]*\.?|\.[0-9])[0-9A-Za-z_]*([EePp][+-][0-9A-Za-z_]+)?";

/// The regular rules of a grammar.
pub struct Lexicon(BTreeMap<String, Regular>);

#[derive(Clone, Copy)]
struct Regular {
    is_lexical: bool,
    /// Whether it repeats or is named in capitals. Then it is a word, and no part of its users.
    is_whole: bool,
}

impl Lexicon {
    fn is_regular(&self, rule: &Rule) -> bool {
        self.0.contains_key(&rule.head.name)
    }

    pub fn is_lexical(&self, rule: &Rule) -> bool {
        self.0.get(&rule.head.name).is_some_and(|regular| regular.is_lexical)
    }

    /// The rules that stay: all but those that only tokens use.
    pub fn wanted<'a>(&self, rules: &'a [Rule]) -> BTreeSet<&'a str> {
        let by_name: BTreeMap<_, _> =
            rules.iter().map(|rule| (rule.head.name.as_str(), rule)).collect();
        let uses = |name: &str, enters: &dyn Fn(&Rule) -> bool| {
            by_name
                .get(name)
                .filter(|rule| enters(rule))
                .map_or_else(Vec::new, |&rule| rule.names())
        };
        let parts = rules.iter().filter(|rule| self.is_lexical(rule)).flat_map(Rule::names);
        let parts = reachable(parts, |name| uses(name, &|_| true));
        let roots =
            rules.iter().filter(|rule| rule.public || !parts.contains(rule.head.name.as_str()));
        reachable(roots.map(|rule| rule.head.name.as_str()), |name| {
            uses(name, &|rule| !self.is_lexical(rule))
        })
    }

    /// `number ::= "-"? int frac? exp?` is one word, though each of its parts could be. Such a rule
    /// puts together words that no other syntax uses, and gives nothing but numerals.
    fn join_numerals(&mut self, rules: &[Rule]) {
        let inliner = self.inliner(rules);
        let numeral = regex_syntax::parse(NUMERAL).expect("it is a regular expression");
        for rule in rules.iter().rev() {
            let is_word = |name: &&str| self.0.get(*name).is_some_and(|part| part.is_lexical);
            let words: Vec<&str> = rule.names().into_iter().filter(is_word).collect();
            let shares_words = |other: &Rule| {
                !std::ptr::eq(other, rule)
                    && !self.is_lexical(other)
                    && other.names().iter().any(|name| words.contains(name))
            };
            let has_only_numerals = || {
                let hir = inliner.inline(&rule.body(), false).ok()?.hir;
                Some(Dfa::new(&hir, &numeral).ok()?.states.iter().all(|state| !state.0))
            };
            if self.is_regular(rule)
                && !self.is_lexical(rule)
                && words.len() > rule.body().options().len()
                && !rules.iter().any(shares_words)
                && has_only_numerals() == Some(true)
            {
                self.0.insert(rule.head.name.clone(), Regular { is_lexical: true, is_whole: true });
            }
        }
    }

    /// What writes the regular rules out as patterns.
    pub fn inliner<'a>(&self, rules: &'a [Rule]) -> Inliner<'a> {
        let regular = rules.iter().filter(|rule| self.is_regular(rule));
        Inliner(regular.map(|rule| (rule.head.name.as_str(), (rule.body(), false))).collect())
    }

    /// As a token, `literal = number | string` would take the text of a `string` that stands alone
    /// elsewhere. So it stays a rule.
    fn keep_choices_of_tokens(&mut self, rules: &[Rule]) {
        loop {
            let wanted = self.wanted(rules);
            let is_token = |option: &&Expr| option.name().is_some_and(|name| wanted.contains(name));
            let hides_one = |rule: &&Rule| {
                self.is_lexical(rule)
                    && wanted.contains(&*rule.head.name)
                    && rule.body().options().iter().any(is_token)
            };
            let choices: Vec<&Rule> = rules.iter().filter(hides_one).collect();
            if choices.is_empty() {
                return;
            }
            for rule in choices {
                self.0
                    .insert(rule.head.name.clone(), Regular { is_lexical: false, is_whole: true });
            }
        }
    }
}

/// Each regular rule is found once all that it uses are, so a recursive one never is.
pub fn classify(grammar: &Grammar, file: &File) -> Lexicon {
    let is_capitals =
        |rule: &Rule| rule.head.name.len() > 1 && !rule.head.name.contains(char::is_lowercase);
    let marks_by_case = !grammar.rules.iter().all(is_capitals);
    let words_are_lower_case = has_words_in_lower_case(grammar);
    let pieces: Vec<_> = grammar.rules.iter().map(Rule::pieces).collect();
    let mut regular = BTreeMap::<String, Regular>::new();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (at, (rule, pieces)) in grammar.rules.iter().zip(&pieces).enumerate().rev() {
            let name = &rule.head.name;
            if regular.contains_key(name) {
                continue;
            }
            let used = pieces
                .iter()
                .filter_map(|piece| piece.name())
                .map(|callee| regular.get(callee).copied());
            let Some(used) = used.collect::<Option<Vec<_>>>() else { continue };
            let is_marked = marks_by_case && is_capitals(rule);
            let is_part = |part: &Regular| match words_are_lower_case {
                true => part.is_lexical && name.starts_with(char::is_lowercase),
                false => part.is_lexical && !part.is_whole,
            };
            let spells = is_marked
                || has_characters(pieces)
                || is_choice_of_digits(rule)
                || file.prose.contains_key(name)
                || used.iter().any(is_part);
            let is_lexical = name == PASS || file.before_tokens.map_or(spells, |count| at >= count);
            let is_whole = is_marked || has_loop(pieces) || used.iter().any(|part| part.is_whole);
            regular.insert(name.clone(), Regular { is_lexical, is_whole });
            grew = true;
        }
    }
    let mut lexicon = Lexicon(regular);
    if file.before_tokens.is_none() {
        lexicon.join_numerals(&grammar.rules);
    }
    lexicon.keep_choices_of_tokens(&grammar.rules);
    lexicon
}

/// The habit of Wirth's reports and of Go: `IfStmt` is syntax, and `int_lit` a word or a part of one.
fn has_words_in_lower_case(grammar: &Grammar) -> bool {
    let is_lower = |name: &str| name.starts_with(char::is_lowercase);
    let words: Vec<&Rule> = grammar.rules.iter().filter(|rule| is_lower(&rule.head.name)).collect();
    !words.is_empty()
        && words.iter().all(|rule| !rule.public && rule.names().into_iter().all(is_lower))
}

/// Whether there is a set of characters, an exception or an alphabet among the pieces.
fn has_characters(pieces: &[&Expr]) -> bool {
    let is_letter = |piece: &Expr| match piece {
        Expr::Literal(text) => text.parse().is_ok_and(char::is_alphanumeric),
        _ => false,
    };
    pieces.iter().any(|piece| matches!(piece, Expr::Set(_) | Expr::Except(..)))
        || pieces.iter().filter(|piece| is_letter(piece)).count() >= ALPHABET
}

/// `bit = "0" | "1"` is an alphabet, however short.
fn is_choice_of_digits(rule: &Rule) -> bool {
    let is_digit = |option: &&Expr| matches!(option, Expr::Literal(text) if text.parse().is_ok_and(char::is_numeric));
    rule.alternatives.len() > 1 && rule.body().options().iter().all(is_digit)
}

fn has_loop(pieces: &[&Expr]) -> bool {
    pieces.iter().any(|piece| matches!(piece, Expr::Repeat { times: Times::Any | Times::Some, .. }))
}
