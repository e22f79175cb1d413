//! One try at planning a grammar.

use super::decide::{Decisions, decide_all};
use super::lookahead::Lookaheads;
use super::{Conflict, Refusal, Rewrite};
use crate::grammar::Grammar;
use crate::transform::{Automaton, Effort, construct};

/// About how many steps of lookahead take as long as building one state.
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

    /// The choices that nothing settles.
    pub fn conflicts(&self) -> impl Iterator<Item = &Conflict> {
        self.decisions.open.iter().filter(|choice| !choice.guessed).map(|choice| &choice.conflict)
    }

    pub fn is_settled(&self) -> bool {
        self.conflicts().next().is_none()
    }

    /// The number of conflicts, then of choices that `#[greedy]` settles although they may not
    /// be ambiguous, where it may cost the language some sentences.
    pub fn shortfall(&self) -> (usize, usize) {
        let conflicts = self.conflicts().count();
        (conflicts, self.decisions.open.len() - conflicts)
    }
}
