//! One pass over one version of the grammar: construct the states, find their lookahead, decide.

use rd_bnf::grammar::{Grammar, Symbol};
use rd_bnf::util::Reduce;

use super::decide::{Decisions, decide_all};
use super::lookahead::Lookaheads;
use super::{Conflict, Refusal, Rewrite, StateId, StateKind};
use crate::transform::{Automaton, Effort, construct};

/// Converts steps of lookahead into states built, the unit of the planner's budgets. It is a rough
/// estimate of their relative cost, and only affects when the search for remedies gives up.
const STEPS_PER_STATE: usize = 25;

pub(super) struct Round {
    /// The grammar, with the tails of this round.
    pub grammar: Grammar,
    pub rewrites: Vec<Rewrite>,
    pub automaton: Automaton,
    pub lookaheads: Lookaheads,
    pub decisions: Decisions,
}

impl Round {
    pub fn new(grammar: &Grammar, effort: &Effort, rewrites: &[Rewrite]) -> Result<Self, Refusal> {
        let mut grammar = grammar.clone();
        let (automaton, analysis) = construct(&mut grammar, effort)?;
        let lookaheads = Lookaheads::new(&grammar, &automaton, analysis);
        let decisions = decide_all(&grammar, &automaton, &lookaheads, effort);
        Ok(Self { grammar, rewrites: rewrites.to_vec(), automaton, lookaheads, decisions })
    }

    /// The work that it took, in states built.
    pub fn cost(&self) -> usize {
        self.automaton.places.len() + self.decisions.steps / STEPS_PER_STATE
    }

    /// The choices that nothing resolves.
    pub fn conflicts(&self) -> impl Iterator<Item = &Conflict> {
        self.decisions.open.iter().filter(|choice| !choice.guessed).map(|choice| &choice.conflict)
    }

    /// Whether a state has an operand on the value stack that has `nonassoc` operators.
    pub fn may_chain_at(&self, state: StateId) -> bool {
        let StateKind::Have(Symbol::Rule(operand)) = self.automaton.places[state].kind else {
            return false;
        };
        self.automaton.levels.get(&operand).is_some_and(|levels| !levels.unchained.is_empty())
    }

    pub fn is_resolved(&self) -> bool {
        self.conflicts().next().is_none()
    }

    /// What makes one round worse than another: first the number of conflicts, and then that of the
    /// [guessed](super::decide::OpenChoice::guessed) choices.
    pub fn shortfall(&self) -> (usize, usize) {
        let conflicts = self.conflicts().tally();
        (conflicts, self.decisions.open.len() - conflicts)
    }
}
