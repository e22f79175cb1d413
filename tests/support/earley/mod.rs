//! Earley's recogniser, which takes any context-free grammar, one token at a time.

mod sentences;
mod trees;

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::ops::Range;

use super::bnf::{Bnf, Production, Symbol};
use super::grammar::{Grammar, Item, Token, kind};
use super::order::Order;
use super::precedence::with_table;

pub use sentences::short_strings;
pub use trees::Trees;

/// A recogniser, and the tokens that it has read.
pub struct Earley<'g> {
    /// The grammar without its `precedence` table.
    written: Bnf<'g>,
    order: OnceCell<Order>,
    productions: Vec<Production<'g>>,
    /// The productions of each rule. Taking the first each time leads to an end.
    rules: Vec<Vec<usize>>,
    /// `sets[n]` holds what is in progress after `n` tokens.
    sets: Vec<Vec<Entry>>,
    tokens: Vec<Token>,
}

/// Says whether the production of this number in the written grammar may begin at a place.
pub type Filter<'a, 'g> = &'a dyn Fn(&Bnf<'g>, usize, usize) -> bool;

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
        Self::filtered(grammar, items, &[], &|_, _, _| true)
    }

    /// A recogniser that has read as much of `tokens` as it can with what `filter` lets through.
    pub fn filtered(
        grammar: &'g Grammar,
        items: &'g [Item],
        tokens: &[Token],
        filter: Filter<'_, 'g>,
    ) -> Self {
        let written = Bnf::of(grammar, items);
        let Bnf { productions, rules } =
            with_table(grammar, &written).without_endless_productions();
        let (order, sets, start) = (OnceCell::new(), Vec::new(), rules[0][0]);
        let mut earley = Self { written, order, productions, rules, sets, tokens: Vec::new() };
        earley.close(vec![earley.entry(start, 0, 0, Vec::new())], filter);
        tokens.iter().all(|&token| earley.push_filtered(token, filter));
        earley
    }

    /// How many tokens it has read.
    pub fn length(&self) -> usize {
        self.tokens.len()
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
        self.push_filtered(token, &|_, _, _| true)
    }

    fn push_filtered(&mut self, token: Token, filter: Filter<'_, 'g>) -> bool {
        let last = self.tokens.len();
        let scanned: Vec<_> = (0..self.sets[last].len())
            .filter(|&index| self.sets[last][index].next == Some(Symbol::Token(kind(token))))
            .map(|index| self.advanced(Cause { before: (last, index), child: None }))
            .collect();
        if scanned.is_empty() {
            return false;
        }
        self.tokens.push(token);
        self.close(scanned, filter);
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

    /// Whether some beginning of what it has read is a sentence.
    pub fn has_accepted(&self) -> bool {
        (0..self.sets.len()).any(|set| self.accepting_in(set).is_some())
    }

    fn accepting(&self) -> Option<usize> {
        self.accepting_in(self.tokens.len())
    }

    fn accepting_in(&self, set: usize) -> Option<usize> {
        let finished = (self.rules[0][0], 1);
        self.sets[set].iter().position(|it| (it.production, it.dot) == finished)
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
    fn close(&mut self, first: Vec<Entry>, filter: Filter<'_, 'g>) {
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
                            if filter(&self.written, self.productions[production].written, here) {
                                let entry = self.entry(production, 0, here, Vec::new());
                                self.sets[here].push(entry);
                            }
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
}
