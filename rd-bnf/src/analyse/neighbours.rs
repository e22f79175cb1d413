//! Which tokens can stand next to each other.

use super::{Analysis, Guards};
use crate::grammar::{Grammar, Symbol, TokenId, TokenSet};
use crate::util::IdVec;

/// FOLLOW for tokens: with `call ::= NAME "(" ")"`, `"("` can come after `NAME`. [`TokenId::END`] stands for both ends
/// of the input.
///
/// Guards and precedence are ignored. So it may list a pair that no sentence has, but never misses one that some
/// sentence has.
pub struct Neighbours(IdVec<TokenId, TokenSet>);

impl Neighbours {
    /// Reads the productions that the entries reach.
    pub fn new(grammar: &Grammar) -> Self {
        let analysis = Analysis::new(grammar, Guards::Empty);
        let mut after: IdVec<TokenId, _> =
            IdVec::filled(TokenSet::new(), grammar.vocabulary.tokens.len());
        for entry in &grammar.entries {
            after[TokenId::END].add_all(&analysis.first[entry.rule]);
        }
        for rule in grammar.reachable_rules().iter() {
            for production in grammar.productions_of(rule) {
                for (position, &symbol) in production.symbols.iter().enumerate() {
                    if let Symbol::Token(token) = symbol
                        && analysis
                            .add_first(&production.symbols[position + 1..], &mut after[token])
                    {
                        after[token].add_all(&analysis.follow[rule]);
                    }
                }
            }
        }
        Self(after)
    }

    /// The tokens that can come right after this one.
    pub fn after(&self, token: TokenId) -> &TokenSet {
        &self.0[token]
    }

    /// The tokens that can come right before this one.
    pub fn before(&self, token: TokenId) -> TokenSet {
        self.0.ids().filter(|&other| self.0[other].contains(token)).collect()
    }
}
