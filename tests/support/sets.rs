//! The textbook's FIRST and FOLLOW sets.

use std::collections::BTreeSet;

use super::bnf::{Bnf, Symbol};
use super::grammar::Token;

/// Tokens that may come next. `None` is the end of the input.
pub type Next = BTreeSet<Option<Token>>;

pub struct Sets {
    /// With `None` for a rule that can be empty.
    first: Vec<Next>,
    pub follow: Vec<Next>,
}

impl Sets {
    pub fn new(bnf: &Bnf<'_>) -> Self {
        let empty = vec![Next::new(); bnf.rules.len()];
        let mut sets = Self { first: empty.clone(), follow: empty };
        sets.follow[0].insert(None);
        let size = |sets: &Self| sets.first.iter().chain(&sets.follow).flatten().count();
        loop {
            let before = size(&sets);
            for production in &bnf.productions {
                let first = sets.first(&production.symbols);
                sets.first[production.rule].extend(first);
                for (at, symbol) in production.symbols.iter().enumerate() {
                    let Symbol::Rule(rule) = *symbol else { continue };
                    let next = sets.next(&production.symbols[at + 1..], production.rule);
                    sets.follow[rule].extend(next);
                }
            }
            if size(&sets) == before {
                return sets;
            }
        }
    }

    /// What can come next at the start of some symbols that end a production of `rule`.
    pub fn next(&self, symbols: &[Symbol], rule: usize) -> Next {
        let mut next = self.first(symbols);
        if next.remove(&None) {
            next.extend(&self.follow[rule]);
        }
        next
    }

    pub fn can_be_empty(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|it| it.rule().is_some_and(|rule| self.first[rule].contains(&None)))
    }

    /// With `None` if they can be empty.
    pub fn first(&self, symbols: &[Symbol]) -> Next {
        let mut first = Next::from([None]);
        for symbol in symbols {
            if !first.remove(&None) {
                break;
            }
            match *symbol {
                Symbol::Token(token) => first.extend([Some(token)]),
                Symbol::Rule(rule) => first.extend(&self.first[rule]),
            }
        }
        first
    }
}
