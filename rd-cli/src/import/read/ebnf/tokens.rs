//! Makes tokens of the lexical rules, unless a lexer would change the language.

use std::collections::BTreeSet;

use super::lexical::Lexicon;
use super::syntax::PASS;
use crate::import::model::{Expr, Grammar, Head, Rule, Times, Token};
use crate::import::patterns::{self, Candidate, Nfa, TooLarge, sets};
use crate::import::read::SPACES_INSIDE;
use crate::import::read::neighbours::Neighbours;
use crate::import::report::Report;

const READ_AS_CHARACTERS: &str = "so the grammar is read as one of characters, and no white space is \
    skipped; to have tokens instead, put them last, after `@terminals`";

/// Whether a grammar got tokens.
#[derive(PartialEq)]
pub enum Outcome {
    Made,
    /// It is left as it was.
    NeedsCharacters,
}

/// A token that may be declared, with its automaton.
struct Word {
    candidate: Candidate,
    automaton: Option<Nfa>,
    is_used: bool,
}

impl Word {
    fn may_start_with(&self, text: &str) -> bool {
        self.automaton.as_ref().is_some_and(|automaton| automaton.may_start_with(text))
    }

    fn matches(&self, text: &str) -> bool {
        self.automaton.as_ref().is_some_and(|automaton| automaton.matches(text))
    }

    /// A token of white space that no rule uses is what the rules mean to skip.
    fn is_skip(&self) -> bool {
        self.candidate.head.name == PASS
            || (!self.is_used && self.may_start_with(" ") && !self.may_start_with("a"))
    }
}

/// A source that `names_its_tokens` gets them in any case.
pub fn make(
    grammar: &mut Grammar,
    lexicon: &Lexicon,
    names_its_tokens: bool,
    report: &mut Report<'_>,
) -> Outcome {
    let wanted = lexicon.wanted(&grammar.rules);
    let inliner = lexicon.inliner(&grammar.rules);
    let (mut syntax, mut candidates, mut too_large) = (Grammar::default(), Vec::new(), Vec::new());
    for rule in grammar.rules.iter().filter(|rule| wanted.contains(rule.head.name.as_str())) {
        if !lexicon.is_lexical(rule) {
            syntax.rules.push(rule.clone());
            continue;
        }
        let mut head = rule.head.clone();
        if rule.public {
            head = Head::new(format!("{} text", head.name), head.origin);
            let entry = Rule::new(rule.head.clone(), vec![vec![Expr::Name(head.name.clone())]]);
            syntax.rules.push(Rule { public: true, ..entry });
        }
        match inliner.inline(&rule.body(), false) {
            Ok(inlined) => candidates.push(Candidate::new(head, inlined.hir)),
            Err(TooLarge) => too_large.push(head.origin),
        }
    }
    let (used, literals) = (syntax.used_names(), syntax.literals());
    let word = |candidate: Candidate| Word {
        automaton: Nfa::new(&candidate.hir).ok(),
        is_used: used.contains(&candidate.head.name),
        candidate,
    };
    let words: Vec<Word> = candidates.into_iter().map(word).collect();
    let takes = |text: &str| {
        !words.iter().any(Word::is_skip)
            && (literals.iter().any(|literal| literal.starts_with(text))
                || words.iter().any(|word| word.is_used && word.may_start_with(text)))
    };
    if !names_its_tokens && (takes(" ") || has_shared_character(&words, &literals, report)) {
        return Outcome::NeedsCharacters;
    }
    let tokens = words.iter().filter(|word| word.is_used).map(|word| &word.candidate);
    let tokens: Vec<_> = tokens.map(|token| (token.head.name.as_str(), &token.hir)).collect();
    if !names_its_tokens {
        let neighbours = Neighbours::new(&syntax, &tokens);
        if !words.iter().any(Word::is_skip)
            && !neighbours.count_on_spaces()
            && let Some((head, misreading)) = neighbours.misreading()
        {
            report.lose(head.origin, format!("{misreading}, {READ_AS_CHARACTERS}"));
            return Outcome::NeedsCharacters;
        }
        // A grammar with tokens is warned of as a whole.
        if tokens.is_empty() {
            if let Some((head, misreading)) = neighbours.misreading() {
                report.lose(head.origin, format!("{misreading}; such input needs a space there"));
            } else if let Some(head) = neighbours.rule_joining(char::is_alphanumeric) {
                report.lose(head.origin, SPACES_INSIDE);
            }
        }
    }
    syntax.no_skip = takes(" ");
    if !syntax.no_skip && takes("\n") {
        syntax.tokens.push(Token::spaces(syntax.rules[0].head.origin));
    }
    too_large.into_iter().for_each(|place| report.lose(place, TooLarge::MESSAGE));
    *grammar = syntax;
    declare(grammar, words, report);
    Outcome::Made
}

/// Whether a token is one character of a set, and a lexer would give some of them to another.
fn has_shared_character(words: &[Word], literals: &[String], report: &mut Report<'_>) -> bool {
    let used = || words.iter().filter(|word| word.is_used);
    for word in used() {
        let Some(set) = sets::of(&word.candidate.hir) else { continue };
        let is_rival = |other: &Word| {
            let mut ends = set.iter().flat_map(|range| [range.start(), range.end()]);
            let shares = sets::of(&other.candidate.hir)
                .is_some_and(|other_set| sets::overlap(&other_set, &set));
            !std::ptr::eq(other, word)
                && (shares || ends.any(|end| other.matches(&end.to_string())))
        };
        let is_member =
            |text: &String| text.parse().is_ok_and(|character| sets::contains(&set, character));
        if used().any(is_rival) || literals.iter().any(is_member) {
            let Head { name, origin, .. } = &word.candidate.head;
            let message =
                format!("`{name}` shares characters with another terminal, {READ_AS_CHARACTERS}");
            report.lose(*origin, message);
            return true;
        }
    }
    false
}

fn declare(grammar: &mut Grammar, words: Vec<Word>, report: &mut Report<'_>) {
    let (mut candidates, mut optional) = (Vec::new(), BTreeSet::new());
    for word in words {
        let Head { name, origin, .. } = &word.candidate.head;
        let holds_closer = |quote: &char| word.matches(&format!("{quote}a{quote} {quote}a{quote}"));
        if let Some(quote) =
            ['"', '\'', '`'].into_iter().find(holds_closer).filter(|_| !word.matches("a a"))
        {
            let message = format!(
                "`{name}` can hold the {quote} that closes it, so two of them may be read as one"
            );
            report.lose(*origin, message);
        }
        optional.extend(patterns::is_nullable(&word.candidate.hir).then(|| name.clone()));
        let (skip, mut candidate) = (word.is_skip(), word.candidate);
        candidate.effects.skip = skip;
        candidates.push(candidate);
    }
    grammar.rewrite(&mut |expr| match expr {
        Expr::Name(name) if optional.contains(name) => {
            *expr = expr.clone().repeat(Times::Optional, false)
        }
        Expr::Repeat { item, times, .. } => *expr = (**item).clone().repeat(*times, false),
        _ => {}
    });
    patterns::declare(grammar, &candidates, report);
}
