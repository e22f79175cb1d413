//! The shortest input of each rule.

use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenId};
use crate::util::{CollectVec, IdVec};

/// A shortest derivation of each rule. A rule that never ends has none, and no derivation uses the token of
/// `#[recover]`, which no input holds.
pub struct Shortest {
    rules: IdVec<RuleId, Option<(u32, ProductionId)>>,
    tokens: IdVec<TokenId, Option<u32>>,
}

impl Shortest {
    /// Measures the productions in force, given the length of each token.
    pub fn new(grammar: &Grammar, length: &dyn Fn(TokenId) -> u32) -> Self {
        let tokens = grammar.vocabulary.tokens.entries();
        let tokens =
            tokens.map(|(id, token)| (!token.is_error_node()).then(|| length(id))).collect();
        let mut shortest = Self { rules: IdVec::filled(None, grammar.rules.len()), tokens };
        // Rules are mostly written all before, or all after, those that they use. Reversing the order in each round
        // takes few rounds in both cases.
        let mut order: Vec<RuleId> = grammar.rules.ids().collect_vec();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            order.reverse();
            for &rule in &order {
                for &production in &grammar.rules[rule].productions {
                    // Only a strictly shorter production replaces the known one, so following them never goes round a
                    // cycle.
                    if let Some(length) = shortest.sum(&grammar.productions[production].symbols)
                        && shortest.rules[rule].is_none_or(|(known, _)| length < known)
                    {
                        (shortest.rules[rule], changed) = (Some((length, production)), true);
                    }
                }
            }
        }
        shortest
    }

    /// The length of the shortest input of a symbol, if it has one.
    pub fn length(&self, symbol: Symbol) -> Option<u32> {
        match symbol {
            Symbol::Token(token) => self.tokens[token],
            Symbol::Rule(rule) => self.rules[rule].map(|(length, _)| length),
            Symbol::Guard(_) => Some(0),
        }
    }

    /// The production that a shortest derivation of the rule starts with.
    pub fn production(&self, rule: RuleId) -> Option<ProductionId> {
        self.rules[rule].map(|(_, production)| production)
    }

    fn sum(&self, symbols: &[Symbol]) -> Option<u32> {
        symbols
            .iter()
            .try_fold(0_u32, |sum, &symbol| Some(sum.saturating_add(self.length(symbol)?)))
    }
}
