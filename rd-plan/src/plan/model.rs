//! The plan that every back end follows. None of them decides anything again.
//!
//! To run it, keep a call stack and a value stack. In each state, evaluate the [`Decision`] and
//! perform the [`Step`] that it picks. An entry succeeds when its function returns and the next
//! token is the end of the input.
//!
//! Every step is a sound step of a derivation, so a token is matched only if some sentence
//! continues with it. A decision may still pick a step that fails later.

pub use rd_common::MAX_LOOKAHEAD;

use rd_bnf::grammar::{Grammar, GuardId, Level, NodeId, RuleId, TokenSet};
use rd_bnf::util::{BitSet, IdVec, Map};

use crate::transform::{Function, FunctionId, Item, StateId, StateKind, Step};

/// A whole parser.
#[derive(Clone)]
pub struct Plan {
    /// The grammar after rewriting. The ids of tokens, alternatives and the rules that
    /// lowering made keep their meaning.
    pub grammar: Grammar,
    /// The functions.
    pub functions: IdVec<FunctionId, Function>,
    /// The states of all functions.
    pub states: IdVec<StateId, State>,
    /// The function of each of the grammar's entries.
    pub entries: Vec<FunctionId>,
    /// How to try each rule that a reachable guard tests.
    pub trials: Map<RuleId, Trial>,
    /// The choices left open. Each is planned as its first move, so a plan always runs.
    pub conflicts: Vec<Conflict>,
    /// The choices that are made at run time, by reading ahead.
    pub predictions: Vec<Conflict>,
    /// The choices that `#[greedy]` makes, where it is not proved to lose nothing.
    pub commitments: Vec<Commitment>,
    /// The ties that a guard breaks for the first move, though the second may pass that guard too.
    pub even_ties: Vec<Conflict>,
    /// The functions that can call themselves before they take a token, each with the number of its
    /// cycle: `a` in `a ::= b? a "x" | "y"`. A prediction decides how deep they go.
    pub hidden_cycles: Map<FunctionId, usize>,
    /// The rules whose `#[ordered]` resolved a choice.
    pub ordered_used: BitSet<NodeId>,
    /// The rules whose `#[greedy]` resolved a choice.
    pub greedy_used: BitSet<NodeId>,
    /// The rules whose `#[backtrack]` resolved a choice.
    pub backtrack_used: BitSet<NodeId>,
    /// What was done to the grammar beyond the left-corner construction, in order.
    pub rewrites: Vec<Rewrite>,
    /// The work that planning took, in states built.
    pub work: usize,
}

/// A rewrite that a conflict called for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rewrite {
    /// Uses of this nullable rule were split into "with" and "without".
    Split(RuleId),
    /// This rule's alternatives were put in place of its uses.
    Inlined(RuleId),
    /// This rule's colliding alternatives are tried in order.
    Backtracked(RuleId),
}

/// How to test a guard such as `&x`: by a run of a function that consumes and builds nothing.
#[derive(Clone)]
pub struct Trial {
    /// The function.
    pub function: FunctionId,
    /// For [`Test::Attempt`](rd_bnf::grammar::Test::Attempt), the tokens that may come next.
    pub follow: Option<TokenSet>,
}

/// A point in a function at which the parser picks a move.
#[derive(Clone)]
pub struct State {
    /// The function.
    pub function: FunctionId,
    /// What the function has on the value stack.
    pub kind: StateKind,
    /// The live productions, which all begin with those symbols. A start state lists none.
    pub items: Vec<Item>,
    /// What can be done here.
    pub moves: Vec<Move>,
    /// Which of the moves is made.
    pub decision: Decision,
}

/// One thing that a state can do.
#[derive(Clone)]
pub struct Move {
    /// What is done.
    pub step: Step,
    /// The tokens that can come next when it is the right move.
    pub lookahead: TokenSet,
    /// If it begins an infix or postfix operator, that operator's line in the `precedence` table.
    pub level: Option<Level>,
}

/// How a state picks its move.
#[derive(Clone, PartialEq, Eq)]
pub enum Decision {
    /// Make the move with this index.
    Take(usize),
    /// The input is wrong.
    Fail,
    /// Look at a token. The sets are disjoint, and list `soft` and `split` tokens wherever
    /// they can stand in.
    Peek {
        /// Which token: 0 is the next one.
        depth: usize,
        /// What to do for each.
        arms: Vec<(TokenSet, Decision)>,
        /// What to do for any other, and for text that is no token.
        otherwise: Box<Decision>,
    },
    /// Test a guard.
    Guard {
        /// The guard.
        guard: GuardId,
        /// What to do if it holds.
        then: Box<Decision>,
        /// What to do if not.
        otherwise: Box<Decision>,
    },
    /// Compare an operator with the function's minimum precedence.
    Climb {
        /// The operator's level.
        level: Level,
        /// What to do if the level is at least that minimum.
        then: Box<Decision>,
        /// What to do if not, which is mostly to return.
        otherwise: Box<Decision>,
    },
    /// Read ahead, and do the first of these with which the input can be finished.
    Predict(Vec<Decision>),
}

/// A choice between moves that lookahead does not resolve.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// Where it is.
    pub state: StateId,
    /// The indices of the moves that collide: two or more, or the one call of a merged function
    /// under `#[ll1]`.
    pub moves: Vec<usize>,
    /// The next tokens on which they collide.
    pub tokens: TokenSet,
}

/// A choice that an annotation makes, whether or not the input can then be finished.
#[derive(Clone)]
pub struct Commitment {
    /// The choice.
    pub choice: Conflict,
    /// The move that is made.
    pub winner: usize,
    /// The rule that has the annotation.
    pub rule: NodeId,
}

impl Plan {
    /// Whether the parser has any guard or prediction.
    pub fn reads_ahead(&self) -> bool {
        !self.grammar.guards.is_empty() || !self.predictions.is_empty()
    }
}
