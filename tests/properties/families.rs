//! The kinds of random grammar, and rd's verdict on one.

use rd_grammar::Outcome;

use crate::compiler::try_compile;
use crate::support::annotated;
use crate::support::grammar::Grammar;
use crate::support::random::{self, Forms};
use crate::support::rng::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Bnf,
    Ebnf,
    /// Many are ambiguous.
    Unscreened,
    Operators,
    Table,
    Dangling,
    Greedy,
    Guards,
    Backtrack,
}

impl Family {
    /// A grammar with no actions.
    pub fn grammar(self, seed: u64) -> Grammar {
        let rng = &mut Rng::new(seed << 8 | self as u64);
        let size = rng.within(8..=18);
        let mut grammar = match self {
            Self::Bnf => random::plausible(rng, Forms::Bnf, size),
            Self::Ebnf => random::plausible(rng, Forms::Ebnf, size),
            Self::Unscreened => random::with_rival(rng).0,
            Self::Operators => annotated::operators(rng),
            Self::Table => annotated::with_table(rng),
            Self::Dangling => annotated::dangling(rng),
            Self::Greedy => annotated::marked(rng, |rule| rule.greedy = true),
            Self::Guards => annotated::guarded(rng),
            Self::Backtrack => annotated::marked(rng, |rule| rule.backtrack = true),
        };
        grammar.rules.iter_mut().skip(1).for_each(|rule| rule.public = rng.chance(8));
        grammar
    }

    /// The same grammar, with no entry but its first rule.
    pub fn grammar_with_one_entry(self, seed: u64) -> Grammar {
        let mut grammar = self.grammar(seed);
        grammar.rules.iter_mut().for_each(|rule| rule.public = false);
        grammar
    }
}

pub fn compile(grammar: &Grammar) -> Outcome {
    try_compile(&grammar.notation("random"))
}
