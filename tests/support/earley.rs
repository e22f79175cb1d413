//! Earley's recogniser, which takes any context-free grammar, one token at a time.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::bnf::{Meaning, Production, Symbol, lower};
use super::derivation::{Choice, Derivation, Use};
use super::grammar::{Grammar, Item, Token};
use super::rng::Rng;

/// A recogniser, and the tokens that it has read.
pub struct Earley<'g> {
    productions: Vec<Production<'g>>,
    /// The productions of each rule. Taking the first each time leads to an end.
    rules: Vec<Vec<usize>>,
    /// `sets[n]` holds what is in progress after `n` tokens.
    sets: Vec<Vec<Entry>>,
    tokens: Vec<Token>,
}

/// How many trees an input has.
pub enum Trees<'g> {
    None,
    One(Derivation<'g>),
    Several,
}

struct Entry {
    production: usize,
    dot: usize,
    origin: usize,
    /// The symbol after the dot.
    next: Option<Symbol>,
    /// The ways in which the dot got here.
    causes: Vec<Cause>,
}

#[derive(Clone, Copy, PartialEq)]
struct Cause {
    /// The set and index of the entry with the dot one symbol back.
    before: (usize, usize),
    /// The index of the finished entry for that symbol, if it is a rule.
    child: Option<usize>,
}

impl<'g> Earley<'g> {
    /// A recogniser that has read nothing. The entry rule must be able to end.
    pub fn new(grammar: &'g Grammar) -> Self {
        Self::of(grammar, &[Item::Rule(0)])
    }

    /// The same for any sequence of items.
    pub fn of(grammar: &'g Grammar, items: &'g [Item]) -> Self {
        let productions = lower(grammar, items);
        let last = productions.iter().map(|it| it.rule).max().unwrap_or(0);
        let mut rules = vec![Vec::new(); last + 1];
        productions.iter().enumerate().for_each(|(index, it)| rules[it.rule].push(index));
        let start = rules[0][0];
        let mut earley = Self { productions, rules, sets: Vec::new(), tokens: Vec::new() };
        earley.close(vec![earley.entry(start, 0, 0, Vec::new())]);
        earley
    }

    /// Starts again, and reads as much of `tokens` as some sentence begins with. Says how much.
    pub fn read(&mut self, tokens: &[Token]) -> usize {
        let shared = self.tokens.iter().zip(tokens).take_while(|(old, new)| old == new).count();
        self.tokens.truncate(shared);
        self.sets.truncate(shared + 1);
        shared + tokens[shared..].iter().take_while(|&&token| self.push(token)).count()
    }

    /// Reads one more token, unless no sentence goes on with it.
    pub fn push(&mut self, token: Token) -> bool {
        let last = self.tokens.len();
        let scanned: Vec<_> = (0..self.sets[last].len())
            .filter(|&index| self.sets[last][index].next == Some(Symbol::Token(token)))
            .map(|index| self.advanced(Cause { before: (last, index), child: None }))
            .collect();
        if scanned.is_empty() {
            return false;
        }
        self.tokens.push(token);
        self.close(scanned);
        true
    }

    /// Exactly the tokens with which some sentence goes on.
    pub fn next_tokens(&self) -> BTreeSet<Token> {
        let next = self.sets[self.tokens.len()].iter().filter_map(|entry| entry.next);
        next.filter_map(Symbol::token).collect()
    }

    /// Whether what it has read is a sentence.
    pub fn accepts(&self) -> bool {
        self.accepting().is_some()
    }

    /// The trees of what it has read.
    pub fn trees(&self) -> Trees<'g> {
        let Some(index) = self.accepting() else { return Trees::None };
        if self.is_ambiguous(self.tokens.len(), index) {
            return Trees::Several;
        }
        Trees::One(self.all_trees().remove(0))
    }

    /// Each tree of what it has read. They must be finite in number.
    pub fn all_trees(&self) -> Vec<Derivation<'g>> {
        self.accepting().map_or(Vec::new(), |index| self.derive(self.tokens.len(), index))
    }

    /// Whether one of a few random sentences has two trees.
    pub fn finds_ambiguity(&mut self, rng: &mut Rng) -> bool {
        [0, 2, 3, 4, 5, 6, 7, 8, 10, 12].into_iter().any(|steps| {
            let sentence = self.sentence(rng, steps);
            self.read(&sentence);
            self.accepting().is_some_and(|index| self.is_ambiguous(sentence.len(), index))
        })
    }

    /// A sentence whose derivation makes up to `steps` random choices, and then ends quickly.
    pub fn sentence(&self, rng: &mut Rng, steps: usize) -> Vec<Token> {
        let (mut form, mut steps) = (vec![Symbol::Rule(0)], steps);
        loop {
            let rules = form.iter().enumerate().filter_map(|(place, symbol)| match symbol {
                Symbol::Rule(rule) => Some((place, &self.rules[*rule])),
                Symbol::Token(_) => None,
            });
            let rules: Vec<_> = rules.collect();
            if rules.is_empty() {
                return form.into_iter().filter_map(Symbol::token).collect();
            }
            let (place, productions) = *rng.pick(&rules);
            let mut chosen = 0;
            if steps > 0 && productions.len() > 1 && form.len() < 24 {
                steps -= 1;
                // The last open rule is given a second chance to go on.
                let count = productions.len();
                chosen = rng.below(count).max(if rules.len() == 1 { rng.below(count) } else { 0 });
            }
            let symbols = &self.productions[productions[chosen]].symbols;
            form.splice(place..=place, symbols.iter().copied());
        }
    }

    /// The alternatives that may begin after `place` of the tokens that it has read.
    pub fn predictions(&self, place: usize) -> Vec<Choice<'g>> {
        let predicted = self.sets[place].iter().filter(|entry| entry.dot == 0);
        let choice = |entry: &Entry| match self.productions[entry.production].meaning {
            Meaning::Alternative(choice) => Some(choice),
            _ => None,
        };
        predicted.filter_map(choice).collect()
    }

    /// Whether some sentence is a beginning of `tokens`.
    pub fn matches_start(&mut self, tokens: &[Token]) -> bool {
        self.read(&[]);
        let mut tokens = tokens.iter();
        while !self.accepts() {
            if !tokens.next().is_some_and(|&token| self.push(token)) {
                return false;
            }
        }
        true
    }

    /// A random beginning of a sentence, at most `most` tokens long. It is left as read.
    pub fn wander(&mut self, rng: &mut Rng, most: usize) -> Vec<Token> {
        self.read(&[]);
        while self.tokens.len() < most {
            let next = Vec::from_iter(self.next_tokens());
            if next.is_empty() || self.accepts() && self.tokens.len() >= most / 2 {
                break;
            }
            self.push(*rng.pick(&next));
        }
        self.tokens.clone()
    }

    fn accepting(&self) -> Option<usize> {
        let finished = (self.rules[0][0], 1);
        self.sets[self.tokens.len()].iter().position(|it| (it.production, it.dot) == finished)
    }

    fn entry(&self, production: usize, dot: usize, origin: usize, causes: Vec<Cause>) -> Entry {
        let next = self.productions[production].symbols.get(dot).copied();
        Entry { production, dot, origin, next, causes }
    }

    fn advanced(&self, cause: Cause) -> Entry {
        let before = &self.sets[cause.before.0][cause.before.1];
        self.entry(before.production, before.dot + 1, before.origin, vec![cause])
    }

    /// Adds a set, with all that its first entries predict and complete.
    fn close(&mut self, first: Vec<Entry>) {
        let here = self.sets.len();
        self.sets.push(first);
        let (mut predicted, mut empty) = (vec![false; self.rules.len()], Vec::new());
        let mut index = 0;
        while let Some(&Entry { origin, next, .. }) = self.sets[here].get(index) {
            match next {
                Some(Symbol::Token(_)) => {}
                Some(Symbol::Rule(rule)) => {
                    if !std::mem::replace(&mut predicted[rule], true) {
                        for &production in &self.rules[rule] {
                            let entry = self.entry(production, 0, here, Vec::new());
                            self.sets[here].push(entry);
                        }
                    }
                    // The rule may have matched nothing before this entry came to wait for it.
                    empty.iter().for_each(|&child| self.complete(here, index..index + 1, child));
                }
                None if origin == here => {
                    empty.push(index);
                    self.complete(here, 0..index, index);
                }
                None => self.complete(origin, 0..self.sets[origin].len(), index),
            }
            index += 1;
        }
    }

    /// Moves the dots of some entries of a set over the newest set's finished entry `child`.
    fn complete(&mut self, set: usize, waiting: Range<usize>, child: usize) {
        let here = self.sets.len() - 1;
        let rule = self.productions[self.sets[here][child].production].rule;
        for index in waiting {
            if matches!(self.sets[set][index].next, Some(Symbol::Rule(it)) if it == rule) {
                let new = self.advanced(Cause { before: (set, index), child: Some(child) });
                let is_same = |old: &&mut Entry| {
                    old.production == new.production
                        && old.dot == new.dot
                        && old.origin == new.origin
                };
                match self.sets[here].iter_mut().find(is_same) {
                    Some(old) => old.causes.extend(new.causes),
                    None => self.sets[here].push(new),
                }
            }
        }
    }

    fn is_ambiguous(&self, set: usize, index: usize) -> bool {
        match self.sets[set][index].causes[..] {
            [] => false,
            [Cause { before, child }] => {
                self.is_ambiguous(before.0, before.1)
                    || child.is_some_and(|child| self.is_ambiguous(set, child))
            }
            _ => true,
        }
    }

    /// The derivations of a finished entry.
    fn derive(&self, end: usize, index: usize) -> Vec<Derivation<'g>> {
        let Entry { production, origin, .. } = self.sets[end][index];
        let finish = |mut children: Vec<_>| match self.productions[production].meaning {
            Meaning::Same => children.remove(0),
            Meaning::Alternative(choice) => {
                Derivation::Alternative(Use { choice, places: origin..end, children })
            }
            Meaning::Optional => Derivation::Optional(children.pop().map(Box::new)),
            Meaning::List { separated } => Derivation::Repeat { parts: children, separated },
            Meaning::Longer => {
                let mut list = children.remove(0);
                let Derivation::Repeat { parts, .. } = &mut list else { unreachable!() };
                parts.extend(children);
                list
            }
        };
        self.children(end, index).into_iter().map(finish).collect()
    }

    /// Each way to derive the symbols before an entry's dot.
    fn children(&self, set: usize, index: usize) -> Vec<Vec<Derivation<'g>>> {
        let causes = &self.sets[set][index].causes;
        let mut ways = if causes.is_empty() { vec![Vec::new()] } else { Vec::new() };
        for &Cause { before, child } in causes {
            let lasts = match child {
                Some(child) => self.derive(set, child),
                None => vec![Derivation::Token(self.tokens[set - 1])],
            };
            for last in lasts {
                let mut earlier = self.children(before.0, before.1);
                let Some(mut final_way) = earlier.pop() else { continue };
                earlier.iter_mut().for_each(|way| way.push(last.clone()));
                final_way.push(last);
                ways.extend(earlier.into_iter().chain([final_way]));
            }
        }
        ways
    }

    /// How many trees what it has read has, `usize::MAX` if there is no end to them.
    pub fn count_trees(&self) -> usize {
        fn count(sets: &[Vec<Entry>], at: (usize, usize), known: &mut Counts) -> usize {
            if let Some(&count) = known.get(&at) {
                return count;
            }
            known.insert(at, usize::MAX);
            let ways = sets[at.0][at.1].causes.iter().map(|&Cause { before, child }| {
                let last = child.map_or(1, |child| count(sets, (at.0, child), known));
                count(sets, before, known).saturating_mul(last)
            });
            let total = ways.fold(0, usize::saturating_add).max(1);
            known.insert(at, total);
            total
        }
        type Counts = BTreeMap<(usize, usize), usize>;
        self.accepting()
            .map_or(0, |it| count(&self.sets, (self.tokens.len(), it), &mut Counts::new()))
    }
}

/// Every string of up to some length over `tokens`, neighbours sharing their beginnings.
/// The length is the greatest that gives no more than `most` strings, and at most 12.
pub fn short_strings(tokens: &[Token], most: usize) -> Vec<Vec<Token>> {
    let mut strings = vec![Vec::new()];
    for length in 0..12 {
        let longest = strings.iter().filter(|string| string.len() == length);
        let longer =
            longest.flat_map(|string| tokens.iter().map(|&it| [string, &[it][..]].concat()));
        let longer: Vec<_> = longer.collect();
        if strings.len() + longer.len() > most {
            break;
        }
        strings.extend(longer);
    }
    strings.sort();
    strings
}
