//! Random sentences of a grammar, the same in every build.

use rd_bnf::analyse::Shortest;
use rd_bnf::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenId};
use rd_bnf::util::{CollectVec, Order, PushAll};

/// How many are derived, before equal ones are dropped. The value was picked: more would find rarer losses, and slow each build of such a grammar.
const SAMPLES: usize = 400;
/// The most choices that a derivation makes at random. After those it ends as soon as it can.
const MAX_CHOICES: usize = 24;
/// The most symbols in one derivation. A longer sentence would explain nothing.
const MAX_SYMBOLS: usize = 400;

/// Different sentences, shortest first, each with the number of its entry. They pay no heed to guards.
pub(super) fn sentences(grammar: &Grammar, shortest: &Shortest) -> Vec<(usize, Vec<TokenId>)> {
    let (mut random, mut found) = (Random(0), Vec::new());
    for (number, entry) in (0..SAMPLES).zip((0..grammar.entries.len()).cycle()) {
        let choices = 1 + number % MAX_CHOICES;
        let sentence = random.derive(grammar, shortest, grammar.entries[entry].rule, choices);
        found.push_all(sentence.map(|tokens| (tokens.len(), entry, tokens)));
    }
    found.order();
    found.dedup();
    found.into_iter().map(|(_, entry, tokens)| (entry, tokens)).collect_vec()
}

/// A linear congruential generator, with Knuth's multiplier.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound.max(1)
    }

    fn derive(
        &mut self,
        grammar: &Grammar,
        shortest: &Shortest,
        root: RuleId,
        mut choices: usize,
    ) -> Option<Vec<TokenId>> {
        let (mut tokens, mut pending) = (Vec::new(), vec![Symbol::Rule(root)]);
        for _ in 0..MAX_SYMBOLS {
            match pending.pop() {
                None => return Some(tokens),
                Some(Symbol::Token(token)) => tokens.push(token),
                Some(Symbol::Guard(_)) => {}
                Some(Symbol::Rule(rule)) => {
                    let ends = |&id: &ProductionId| {
                        grammar.productions[id]
                            .symbols
                            .iter()
                            .all(|&symbol| shortest.length(symbol).is_some())
                    };
                    let all =
                        grammar.rules[rule].productions.iter().copied().filter(ends).collect_vec();
                    let production = if choices > 0 && all.len() > 1 {
                        choices -= 1;
                        all[self.below(all.len())]
                    } else {
                        shortest.production(rule)?
                    };
                    pending.push_all(grammar.productions[production].symbols.iter().rev().copied());
                }
            }
        }
        None
    }
}
