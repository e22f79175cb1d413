//! Whether a few tokens stand in a row in any sentence.
//!
//! This is Earley's recogniser, started in the middle of the input: at every use of the first token,
//! in a rule that began at some unknown place and so may return to any of its uses.

use crate::grammar::{Grammar, GuardId, ProductionId, RuleId, Symbol, TokenId};
use crate::util::{BitSet, CollectVec, Concat, FastMap, IdVec, PushAll};

/// The origin of an item that began before the fragment.
const EARLIER: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Item {
    pub production: ProductionId,
    pub dot: usize,
    pub origin: usize,
}

/// A recogniser of parts of sentences. No fragment passes a guard, which might forbid it.
pub struct Fragments<'g> {
    grammar: &'g Grammar,
    uses: IdVec<RuleId, Vec<(ProductionId, usize)>>,
    reachable: BitSet<RuleId>,
}

impl<'g> Fragments<'g> {
    /// Prepares the productions in force.
    pub fn new(grammar: &'g Grammar) -> Self {
        Self { grammar, uses: grammar.uses(), reachable: grammar.reachable_rules() }
    }

    /// Whether `tokens` can follow `previous`, which is [`TokenId::END`] for the start of the input.
    pub fn occurs(&self, previous: TokenId, tokens: &[TokenId]) -> bool {
        let (mut items, mut sets) = (self.after(previous), Vec::new());
        for &token in tokens {
            let set = self.close(&items, &sets, &|_| false);
            items = self.advance(&set, Symbol::Token(token));
            sets.push(set);
        }
        !items.is_empty()
    }

    fn after(&self, previous: TokenId) -> Vec<Item> {
        let grammar = self.grammar;
        if previous == TokenId::END {
            return grammar
                .entries
                .iter()
                .concat_map(|entry| self.starts(entry.rule, 0))
                .collect_vec();
        }
        let mut items = Vec::new();
        for &production in self.reachable.iter().concat_map(|rule| &grammar.rules[rule].productions)
        {
            for (position, &symbol) in grammar.productions[production].symbols.iter().enumerate() {
                if symbol == Symbol::Token(previous) {
                    items.push(Item { production, dot: position + 1, origin: EARLIER });
                }
            }
        }
        items
    }

    pub(super) fn starts(&self, rule: RuleId, origin: usize) -> Vec<Item> {
        let productions = self.grammar.rules[rule].productions.iter();
        productions.map(|&production| Item { production, dot: 0, origin }).collect_vec()
    }

    pub(super) fn next(&self, item: Item) -> Option<Symbol> {
        self.grammar.productions[item.production].symbols.get(item.dot).copied()
    }

    pub(super) fn advance(&self, set: &[Item], over: Symbol) -> Vec<Item> {
        let waiting = set.iter().filter(|&&item| self.next(item) == Some(over));
        waiting.map(|&item| Item { dot: item.dot + 1, ..item }).collect_vec()
    }

    /// The set of these items, after the earlier `sets`, where some guards hold.
    pub(super) fn close(
        &self,
        kernel: &[Item],
        sets: &[Vec<Item>],
        holds: &dyn Fn(GuardId) -> bool,
    ) -> Vec<Item> {
        let (mut pending, mut set, mut seen) = (kernel.to_vec(), Vec::new(), FastMap::default());
        let (mut predicted, mut empty) = (BitSet::new(), BitSet::new());
        while let Some(item) = pending.pop() {
            if seen.insert(item, ()).is_some() {
                continue;
            }
            set.push(item);
            let rule = self.grammar.productions[item.production].rule;
            match self.next(item) {
                Some(Symbol::Rule(callee)) if predicted.insert(callee) => {
                    pending.push_all(self.starts(callee, sets.len()));
                }
                Some(Symbol::Rule(callee)) if empty.contains(callee) => {
                    pending.push(Item { dot: item.dot + 1, ..item });
                }
                Some(Symbol::Guard(guard)) if holds(guard) => {
                    pending.push(Item { dot: item.dot + 1, ..item });
                }
                Some(_) => {}
                None if item.origin == EARLIER => {
                    for &(production, position) in &self.uses[rule] {
                        if self.reachable.contains(self.grammar.productions[production].rule) {
                            pending.push(Item { production, dot: position + 1, origin: EARLIER });
                        }
                    }
                }
                None if item.origin < sets.len() => {
                    pending.push_all(self.advance(&sets[item.origin], Symbol::Rule(rule)));
                }
                None if empty.insert(rule) => {
                    pending.push_all(self.advance(&set, Symbol::Rule(rule)))
                }
                None => {}
            }
        }
        set
    }
}
