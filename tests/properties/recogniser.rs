//! The Earley recogniser is the judge of the other tests, so it is itself checked by brute force.

use std::collections::BTreeMap;

use crate::support::earley::{Earley, Trees, short_strings};
use crate::support::grammar::{Alternative, Grammar, Item, Token};
use crate::support::random::{self, Forms};
use crate::support::rng::{Rng, seeds};

const LONGEST: usize = 3;

/// Sentences of up to [`LONGEST`] tokens, each with its number of trees, counted up to two.
type Language = BTreeMap<Vec<Token>, u8>;

#[test]
fn counts_the_trees_that_enumeration_finds() {
    let mut seen = [0; 3];
    for seed in seeds(150) {
        let grammar = random::grammar(&mut Rng::new(seed), Forms::Ebnf);
        let language = enumerate(&grammar);
        let mut earley = Earley::new(&grammar);
        for input in short_strings(&grammar.tokens(), 160).iter().filter(|it| it.len() <= LONGEST) {
            let is_viable = earley.read(input) == input.len();
            assert!(is_viable || !language.keys().any(|it| it.starts_with(input)), "{grammar}");
            let trees = match earley.trees() {
                Trees::One(_) if is_viable => 1,
                Trees::Several if is_viable => 2,
                _ => 0,
            };
            assert_eq!(trees, *language.get(input).unwrap_or(&0), "{input:?} in\n{grammar}");
            seen[usize::from(trees)] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 100), "{seen:?}");
}

fn enumerate(grammar: &Grammar) -> Language {
    let step = |known: &Vec<Language>| {
        grammar.rules.iter().map(|rule| choice(&rule.alternatives, known)).collect()
    };
    fixed_point(vec![Language::new(); grammar.rules.len()], step).swap_remove(0)
}

fn choice(alternatives: &[Alternative], rules: &[Language]) -> Language {
    let sequence = |alternative: &Alternative| {
        alternative.items.iter().fold(nothing(), |left, it| product(&left, &item(it, rules)))
    };
    alternatives.iter().map(sequence).fold(Language::new(), sum)
}

fn item(written: &Item, rules: &[Language]) -> Language {
    match written {
        Item::Token(token) => Language::from([(vec![*token], 1)]),
        Item::Rule(rule) => rules[*rule].clone(),
        Item::Group(alternatives) => choice(alternatives, rules),
        Item::Guard(_) => nothing(),
        Item::Optional(inner) => sum(nothing(), item(inner, rules)),
        Item::Repeat { item: inner, separator, at_least_one } => {
            let one = item(inner, rules);
            let lead =
                product(&one, &separator.as_ref().map_or_else(nothing, |it| item(it, rules)));
            let some = fixed_point(Language::new(), |some| sum(product(&lead, some), one.clone()));
            if *at_least_one { some } else { sum(nothing(), some) }
        }
    }
}

fn nothing() -> Language {
    Language::from([(Vec::new(), 1)])
}

fn sum(mut language: Language, more: impl IntoIterator<Item = (Vec<Token>, u8)>) -> Language {
    for (sentence, trees) in more {
        let total = language.entry(sentence).or_default();
        *total = (*total + trees).min(2);
    }
    language
}

fn product(left: &Language, right: &Language) -> Language {
    let pairs = left.iter().flat_map(|left| right.iter().map(move |right| (left, right)));
    let short = pairs.filter(|((left, _), (right, _))| left.len() + right.len() <= LONGEST);
    sum(Language::new(), short.map(|((left, m), (right, n))| ([&left[..], right].concat(), m * n)))
}

fn fixed_point<T: PartialEq>(mut value: T, step: impl Fn(&T) -> T) -> T {
    loop {
        let next = step(&value);
        if next == value {
            return value;
        }
        value = next;
    }
}
