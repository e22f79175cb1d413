//! The plan that every back end follows. None of them decides anything again.
//!
//! To run it, keep a stack of calls and a stack of symbols in hand. In each state, evaluate
//! the [`Decision`] and perform the [`Step`] that it picks. An entry succeeds when its
//! function returns and the next token is the end of the input.
//!
//! Every step is a sound step of a derivation, so a token is matched only if some sentence
//! continues with it. A decision may still pick a step that fails later.

use std::collections::BTreeMap;

use crate::grammar::{
    Grammar, GuardId, Level, NodeId, ProductionId, RuleId, Symbol, TokenId, TokenSet,
};
use crate::util::{BitSet, IdVec, define_id};

define_id! {
    /// A function of the parser.
    FunctionId
}
define_id! {
    /// A place in a function.
    StateId
}

/// The most tokens that one decision looks at.
pub const MAX_LOOKAHEAD: usize = 4;

/// A whole parser.
#[derive(Clone, Debug)]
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
    pub trials: BTreeMap<RuleId, Trial>,
    /// The choices left open. Each is planned as its first move, so a plan always runs.
    pub conflicts: Vec<Conflict>,
    /// The rules whose `#[greedy]` settled a choice.
    pub greedy_used: BitSet<NodeId>,
    /// The rules whose `#[backtrack]` settled a choice.
    pub backtrack_used: BitSet<NodeId>,
    /// What was done to the grammar beyond the left-corner construction, in order.
    pub rewrites: Vec<Rewrite>,
}

/// A rewrite that a conflict called for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewrite {
    /// Uses of this nullable rule were split into "with" and "without".
    Split(RuleId),
    /// This rule's alternatives were put in place of its uses.
    Inlined(RuleId),
    /// This rule's colliding alternatives are tried in order.
    Backtracked(RuleId),
}

/// A run of a function that consumes nothing and builds nothing.
#[derive(Clone, Debug)]
pub struct Trial {
    /// The function.
    pub function: FunctionId,
    /// For [`Test::Attempt`](crate::grammar::Test::Attempt), the tokens that may come next.
    pub follow: Option<TokenSet>,
}

/// Parses any one of its goals.
#[derive(Clone, Debug)]
pub struct Function {
    /// One rule, or several symbols for a merged function.
    pub goals: Vec<Symbol>,
    /// The written rule that it parses, or on whose behalf it parses helpers.
    pub owner: NodeId,
    /// Its first state.
    pub start: StateId,
    /// Whether it takes a floor: the loosest level of operator that it may consume.
    pub climbs: bool,
    /// Whether a call counts towards the nesting limit. Every cycle of calls has one that
    /// does, apart from those marked as loops.
    pub counts_depth: bool,
}

/// A production with a position in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// The production.
    pub production: ProductionId,
    /// How many of its symbols are in hand.
    pub dot: usize,
}

/// A place in a function.
#[derive(Clone, Debug)]
pub struct State {
    /// The function.
    pub function: FunctionId,
    /// What is in hand.
    pub kind: StateKind,
    /// The live productions, which share the symbols in hand. A start state lists none.
    pub items: Vec<Item>,
    /// What can be done here.
    pub moves: Vec<Move>,
    /// Which of the moves is made.
    pub decision: Decision,
}

/// What a state has in hand. It always begins where the function began.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StateKind {
    /// Nothing.
    Start,
    /// One finished symbol. Cycles among these states are the left recursion.
    Have(Symbol),
    /// Two or more symbols.
    Within,
}

/// One thing that a state can do.
#[derive(Clone, Debug)]
pub struct Move {
    /// What is done.
    pub step: Step,
    /// The tokens that can come next when it is the right move.
    pub lookahead: TokenSet,
    /// The level of the operator that it begins.
    pub level: Option<Level>,
}

/// What a move does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Takes the token in hand, or fails. A `soft` keyword that would be this token will do,
    /// as will the first part of a `split` one.
    Match {
        /// The token.
        token: TokenId,
        /// The next state.
        next: StateId,
    },
    /// Fails unless the guard holds; else takes it in hand as a symbol of no width. There is
    /// no need to test it again if the decision that led here just did.
    Check {
        /// The guard.
        guard: GuardId,
        /// The next state.
        next: StateId,
    },
    /// Calls a function, which leaves one of its goals in hand.
    Call(Call),
    /// Replaces the production's symbols in hand by its rule, as its `build` says.
    Reduce {
        /// The production.
        production: ProductionId,
        /// The state that has its rule.
        next: StateId,
    },
    /// Returns to the caller.
    Return {
        /// The position of what is in hand among the function's goals.
        goal: usize,
    },
}

/// A call of a function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// The callee.
    pub function: FunctionId,
    /// The callee's floor.
    pub floor: Level,
    /// For each of the callee's goals, the next state.
    pub next: Vec<StateId>,
    /// Whether this is direct right recursion: the function calls itself, reduces and returns.
    /// It runs as a loop and does not count towards the nesting limit.
    pub loops: bool,
}

/// How a state picks its move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decision {
    /// Make the move at this position.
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
    /// Compare an operator with the function's floor.
    Climb {
        /// The operator's level.
        level: Level,
        /// The move to make if `level >= floor`.
        then: usize,
        /// The move that returns.
        otherwise: usize,
    },
}

/// A choice that nothing settles.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// Where it is.
    pub state: StateId,
    /// The positions of the moves that collide: two or more, or the one call of a merged
    /// function under `#[ll1]`.
    pub moves: Vec<usize>,
    /// The next tokens on which they collide.
    pub tokens: TokenSet,
}
