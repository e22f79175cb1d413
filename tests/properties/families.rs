//! The kinds of random grammar, and rd's verdict on one.

use rd_grammar::diagnostics::Code;
use rd_grammar::grammar::RuleKind;
use rd_grammar::plan::Rewrite;
use rd_grammar::{Compiled, Outcome};

use crate::compiler::try_compile;
use crate::support::bnf::Bnf;
use crate::support::dressing::{Acting, dressed};
use crate::support::grammar::Grammar;
use crate::support::padding::{padded, with_lists_in_groups, with_markers};
use crate::support::random::{self, Forms};
use crate::support::recursion::Recursion;
use crate::support::rng::Rng;
use crate::support::yacc::Yacc;
use crate::support::{annotated, conflicting, guarded, guards, operands, order};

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
    /// With `#[ordered]` on the header.
    Ordered,
    /// With `#[ordered]` on some rules.
    OrderedRules,
    OrderedGuards,
    SoftAndSplit,
    OrderedSoftAndSplit,
    /// With `#[greedy]`, though they compile without it.
    IdleGreedy,
    /// [Padded](crate::support::padding), all rules greedy, with only shift/reduce conflicts.
    PaddedGreedy,
    /// Padded and with markers, all rules backtracking, with only direct left recursion.
    PaddedBacktrack,
}

impl Family {
    /// A grammar with no actions and no padding.
    pub fn grammar(self, seed: u64) -> Grammar {
        let rng = &mut Rng::new(seed << 8 | self as u64);
        loop {
            let grammar = self.candidate(rng);
            if self.admits(&grammar) {
                return grammar;
            }
        }
    }

    fn candidate(self, rng: &mut Rng) -> Grammar {
        let size = rng.within(8..=18);
        let mut grammar = match self {
            Self::Bnf => random::plausible(rng, Forms::Bnf, size),
            Self::Ebnf | Self::IdleGreedy => random::plausible(rng, Forms::Ebnf, size),
            Self::Unscreened => random::with_rival(rng).0,
            Self::Operators => annotated::operators(rng),
            Self::Table => annotated::with_table(rng),
            Self::Dangling => annotated::dangling(rng),
            Self::Greedy => annotated::marked(rng, |rule| rule.greedy = true),
            Self::Guards => guarded::unordered(rng),
            Self::Backtrack => annotated::marked(rng, |rule| rule.backtrack = true),
            Self::Ordered | Self::OrderedRules => conflicting::with_table(rng),
            Self::OrderedGuards => guarded::ordered(rng),
            Self::SoftAndSplit => {
                conflicting::soft_and_split(rng, |rng| random::plausible(rng, Forms::Ebnf, size))
            }
            Self::OrderedSoftAndSplit => conflicting::soft_and_split(rng, conflicting::grammar),
            Self::PaddedGreedy | Self::PaddedBacktrack => conflicting::grammar(rng),
        };
        grammar.ordered |= matches!(self, Self::Ordered | Self::OrderedSoftAndSplit);
        for rule in &mut grammar.rules {
            rule.ordered = self == Self::OrderedRules && rng.chance(65);
            rule.greedy |= self == Self::PaddedGreedy || self == Self::IdleGreedy && rng.chance(80);
            rule.backtrack |= self == Self::PaddedBacktrack;
        }
        // The end of the input can follow an entry, and these oracles would have to know.
        if !self.is_padded() && self != Self::Guards {
            grammar.rules.iter_mut().skip(1).for_each(|rule| rule.public = rng.chance(8));
        }
        grammar
    }

    /// Whether a grammar, perhaps a shrunk one, is still such as the family's oracle assumes.
    pub fn admits(self, grammar: &Grammar) -> bool {
        let bnf = Bnf::new(grammar);
        let is_ordered = grammar.ordered || grammar.rules.iter().any(|rule| rule.ordered);
        let (recursion, mut rules) = (Recursion::new(&bnf), grammar.rules.iter());
        match self {
            Self::Guards => recursion.is_direct() && !guards::may_be_factored(&bnf),
            Self::PaddedGreedy => {
                rules.all(|rule| rule.greedy)
                    && Yacc::new(&with_lists_in_groups(grammar)).is_some_and(|it| it.has_conflict())
            }
            Self::Dangling => annotated::dangles_as_made(grammar),
            Self::PaddedBacktrack => rules.all(|rule| rule.backtrack) && recursion.is_direct(),
            _ if is_ordered && order::depends_on_spelling(&bnf) => false,
            _ => grammar.precedence.is_empty() || operands::are_plain(grammar, &bnf),
        }
    }

    pub fn is_padded(self) -> bool {
        matches!(self, Self::PaddedGreedy | Self::PaddedBacktrack)
    }

    /// The grammar as rd gets it: with actions, and with its padding.
    pub fn finish(self, bare: &Grammar, seed: u64) -> Grammar {
        match self {
            Self::PaddedGreedy => dressed(&padded(&with_lists_in_groups(bare)), Acting::All, seed),
            Self::PaddedBacktrack => dressed(&padded(&with_markers(bare)), Acting::All, seed),
            _ => {
                let is_hidden = Recursion::new(&Bnf::new(bare)).hiding().next().is_some();
                let spares_empty = is_hidden && seed.is_multiple_of(2);
                dressed(bare, if spares_empty { Acting::NotEmpty } else { Acting::Some }, seed)
            }
        }
    }

    /// Whether rd has accepted a grammar, and the oracle speaks of it.
    pub fn is_judged(self, grammar: &Grammar, outcome: &Outcome) -> bool {
        let Some(Compiled { plan, .. }) = outcome.compiled() else { return false };
        let warns = |code| outcome.diagnostics.iter().any(|it| it.code == code);
        match self {
            // rd has said that a guard groups an operator, or leaves an input two trees.
            Self::Guards if warns(Code::UngroupedOperators) || warns(Code::UnbrokenTie) => false,
            Self::IdleGreedy => {
                let mut plain = grammar.clone();
                plain.rules.iter_mut().for_each(|rule| rule.greedy = false);
                compile(&plain).compiled().is_some()
            }
            // A rule that is merged with its caller's rest or with others is factored too.
            Self::Guards if guards::may_commit(&Bnf::new(grammar)) => {
                plan.rewrites.is_empty()
                    && plan.functions.iter().all(|function| function.goals.len() == 1)
                    && plan.grammar.rules.iter().all(|rule| rule.kind != RuleKind::Tail)
            }
            // An option or list has no action, so rd may be able to put off its end, or follows both
            // readings in place of that.
            Self::PaddedGreedy => {
                plan.predictions.is_empty()
                    && !plan
                        .rewrites
                        .iter()
                        .any(|it| matches!(it, Rewrite::Split(_) | Rewrite::Inlined(_)))
            }
            _ => true,
        }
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
