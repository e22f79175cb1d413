//! Random grammars, weighted towards what a top-down parser finds hard.

use super::earley::Earley;
use super::grammar::{Alternative, Grammar, Item, Rule};
use super::rng::Rng;

/// Which forms a random grammar may use.
#[derive(Clone, Copy, PartialEq)]
pub enum Forms {
    /// Sequences of tokens and rules.
    Bnf,
    /// Also groups, options and repetitions.
    Ebnf,
}

/// A grammar of one to five rules, all of which can be reached and can end. It may be ambiguous.
pub fn grammar(rng: &mut Rng, forms: Forms) -> Grammar {
    let (rules, tokens) = (rng.within(1..=4) + rng.below(2), rng.within(2..=5));
    let mut maker = Maker { rng, forms, rules, tokens, made: Vec::new() };
    loop {
        maker.made.clear();
        let rules = (0..rules).map(|rule| maker.rule(rule)).collect();
        let grammar = Grammar::new(rules);
        if grammar.is_reduced() && !grammar.tokens().is_empty() {
            return grammar;
        }
    }
}

/// A grammar in which a short search finds no ambiguity. Tokens are put into an ambiguous one
/// until that holds, which leaves it barely unambiguous. Before that it has at most `size` items.
pub fn plausible(rng: &mut Rng, forms: Forms, size: usize) -> Grammar {
    loop {
        let mut grammar = grammar(rng, forms);
        if !(size / 2..=size).contains(&grammar.items().len()) {
            continue;
        }
        for _ in 0..3 {
            if !Earley::new(&grammar).finds_ambiguity(rng) {
                return grammar;
            }
            let rule = rng.below(grammar.rules.len());
            for alternative in &mut grammar.rules[rule].alternatives {
                if rng.chance(60) {
                    let token = Item::Token(*rng.pick(&['a', 'b', 'c', 'd', 'e']));
                    alternative.items.insert(rng.below(alternative.items.len() + 1), token);
                }
            }
        }
    }
}

/// A plausible grammar with one more alternative, which is much like another of its rule. Also
/// that rule. The choice between the two is often ambiguous, or needs a long look ahead.
pub fn with_rival(rng: &mut Rng) -> (Grammar, usize) {
    let mut grammar = plausible(rng, Forms::Ebnf, 10);
    let (rules, tokens) = (grammar.rules.len(), grammar.tokens().len());
    let rule = rng.below(rules);
    let alternatives = &mut grammar.rules[rule].alternatives;
    let mut items = rng.pick(alternatives).items.clone();
    let mut maker = Maker { rng, forms: Forms::Ebnf, rules, tokens, made: Vec::new() };
    let place = maker.rng.below(items.len() + 1).max(maker.rng.below(items.len() + 1));
    items.splice(place..items.len().min(place + maker.rng.below(2)), maker.items(1, 1));
    let rival = Alternative::new(items);
    if alternatives.contains(&rival) || rival.items == [Item::Rule(rule)] {
        return with_rival(rng);
    }
    alternatives.insert(rng.below(alternatives.len() + 1), rival);
    (grammar, rule)
}

struct Maker<'r> {
    rng: &'r mut Rng,
    forms: Forms,
    rules: usize,
    tokens: usize,
    /// The alternatives so far, from which later ones borrow a prefix.
    made: Vec<Vec<Item>>,
}

impl Maker<'_> {
    fn rule(&mut self, rule: usize) -> Rule {
        let mut alternatives = Vec::new();
        for _ in 0..self.rng.within(1..=3) {
            let alternative = Alternative::new(self.sequence(rule));
            if !alternatives.contains(&alternative) {
                self.made.push(alternative.items.clone());
                alternatives.push(alternative);
            }
        }
        Rule::new(alternatives)
    }

    fn sequence(&mut self, rule: usize) -> Vec<Item> {
        let mut items = self.items(3, 2);
        match self.rng.below(10) {
            0 => items.clear(),
            1 => items.insert(0, Item::Rule(rule)),
            2 => items.insert(0, Item::Rule(self.rng.below(self.rules))),
            3 => items.push(Item::Rule(rule)),
            4 | 5 if !self.made.is_empty() => {
                let model = self.rng.pick(&self.made);
                items.truncate(2);
                items.splice(..0, model.iter().take(self.rng.within(1..=3)).cloned());
            }
            _ => {}
        }
        items
    }

    fn items(&mut self, most: usize, depth: usize) -> Vec<Item> {
        (0..self.rng.within(1..=most)).map(|_| self.item(depth)).collect()
    }

    fn item(&mut self, depth: usize) -> Item {
        if self.forms == Forms::Bnf || depth == 0 || self.rng.chance(78) {
            return self.leaf(30);
        }
        let form = self.rng.below(8);
        if form < 2 {
            return self.group(depth);
        }
        let item = Box::new(if self.rng.chance(35) { self.group(depth) } else { self.leaf(40) });
        if form < 5 {
            return Item::Optional(item);
        }
        let separator = self.rng.chance(35).then(|| Box::new(self.leaf(15)));
        Item::Repeat { item, separator, at_least_one: self.rng.chance(50) }
    }

    fn group(&mut self, depth: usize) -> Item {
        let count = self.rng.within(1..=2);
        let mut group: Vec<_> =
            (0..count).map(|_| Alternative::new(self.items(2, depth - 1))).collect();
        if self.rng.chance(8) {
            group.push(Alternative::new(Vec::new()));
        }
        Item::Group(group)
    }

    fn leaf(&mut self, percent_rules: usize) -> Item {
        if self.rng.chance(percent_rules) {
            Item::Rule(self.rng.below(self.rules))
        } else {
            Item::Token(char::from(b'a' + self.rng.below(self.tokens) as u8))
        }
    }
}
