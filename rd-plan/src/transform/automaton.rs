//! The left-corner form of a grammar: what each function can do, before anything is decided.

use rd_bnf::grammar::{GuardId, Level, NodeId, ProductionId, RuleId, Symbol, TokenId, TokenSet};
use rd_bnf::util::{BitSet, IdVec, Map, Set, define_id};

use super::{Closure, Levels};

define_id! {
    /// A function of the parser.
    FunctionId
}
define_id! {
    /// A place in a function.
    StateId
}

/// Functions, their places, and the edges between those.
#[derive(Default)]
pub struct Automaton {
    /// The functions.
    pub functions: IdVec<FunctionId, Function>,
    /// What can stand leftmost under each function's goals.
    pub closures: IdVec<FunctionId, Closure>,
    /// The rule that each function's minimum precedence applies to.
    pub min_precedences: IdVec<FunctionId, Option<RuleId>>,
    /// The levels of the operators over each rule that has any.
    pub levels: Map<RuleId, Levels>,
    /// The places of all functions.
    pub places: IdVec<StateId, Place>,
    /// The function of each entry.
    pub entries: Vec<FunctionId>,
    /// The function of each rule that a guard tries.
    pub trials: Map<RuleId, FunctionId>,
    /// For each tail that the construction made, the items that it is the rest of.
    pub tails: Map<RuleId, Set<Item>>,
    /// The rules that can be empty if their guards hold. It is filled in only for tried functions.
    pub nullable: BitSet<RuleId>,
}

impl Automaton {
    /// Whether a place has on the value stack the rule that its function's minimum precedence applies to.
    pub fn has_climbing_rule(&self, place: &Place) -> bool {
        self.min_precedences[place.function]
            .is_some_and(|rule| place.kind == StateKind::Have(Symbol::Rule(rule)))
    }
}

/// A state that has not decided yet.
pub struct Place {
    /// The function.
    pub function: FunctionId,
    /// What is on the value stack.
    pub kind: StateKind,
    /// The live productions.
    pub items: Vec<Item>,
    /// What can be done here.
    pub edges: Vec<Edge>,
}

/// A step that a place can take.
pub struct Edge {
    /// The step.
    pub step: Step,
    /// The tokens and guards that the step itself can begin with.
    pub begins: TokenSet,
    /// For a step that may take nothing, the tokens and guards that are left to it. Any other
    /// belongs to another edge. `None` sets no bound.
    pub passes: Option<TokenSet>,
    /// The level of the operator that it begins.
    pub level: Option<Level>,
    /// For a call, the goal that is an operand whose minimum precedence decides who takes each operator after it.
    pub operand: Option<usize>,
}

impl Edge {
    pub(super) fn new(step: Step, begins: TokenSet, passes: Option<TokenSet>) -> Self {
        Self { step, begins, passes, level: None, operand: None }
    }
}

/// Parses any one of its goals.
#[derive(Clone)]
pub struct Function {
    /// One rule, or several symbols for a merged function.
    pub goals: Vec<Symbol>,
    /// The written rule that it parses, or on whose behalf it parses helpers.
    pub owner: NodeId,
    /// How it comes to its choices.
    pub style: Style,
    /// Its first state.
    pub start: StateId,
    /// Whether it takes a minimum precedence: the loosest level of operator that it may consume.
    pub climbs: bool,
    /// Whether a call counts towards the nesting limit. Every cycle of calls has one that
    /// does, apart from those marked as loops.
    pub counts_depth: bool,
}

/// How a function comes to its choices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    /// As late as it can: alternatives advance together for as long as they are alike.
    LeftCorner,
    /// Each before the alternatives that it is between. Moves stand in their written order.
    TopDown,
    /// As a guard does: it follows every reading, and builds nothing. No code is written for it.
    Tried {
        /// Whether the guard may hold once it returns, so that anything may follow it.
        is_open_ended: bool,
    },
}

impl Style {
    /// Whether it is [`Style::Tried`].
    pub fn is_tried(self) -> bool {
        matches!(self, Self::Tried { .. })
    }
}

/// A production with a position in it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// The production.
    pub production: ProductionId,
    /// How many of its symbols are on the value stack.
    pub dot: usize,
}

/// What a state has on the value stack. It always begins where the function began.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StateKind {
    /// Nothing.
    Start,
    /// One finished symbol. Cycles among these states are the left recursion.
    Have(Symbol),
    /// Two or more symbols.
    Within,
}

/// What a move does.
#[derive(Clone, PartialEq, Eq)]
pub enum Step {
    /// Pushes the token on the value stack, or fails. A `soft` keyword that would be this token will do,
    /// as will the first part of a `split` one.
    Match {
        /// The token.
        token: TokenId,
        /// The next state.
        next: StateId,
    },
    /// Fails unless the guard holds; else pushes it on the value stack as a symbol of no width. There is
    /// no need to test it again if the decision that led here just did. One from `#[backtrack]`
    /// is tested by decisions alone, where there is a choice.
    Check {
        /// The guard.
        guard: GuardId,
        /// The next state.
        next: StateId,
    },
    /// Calls a function, which leaves one of its goals on the value stack.
    Call(Call),
    /// Replaces the production's symbols on the value stack by its rule, as its `build` says.
    Reduce {
        /// The production.
        production: ProductionId,
        /// The state that has its rule.
        next: StateId,
    },
    /// Returns to the caller.
    Return {
        /// The position of what is on the value stack among the function's goals.
        goal: usize,
    },
}

/// A call of a function.
#[derive(Clone, PartialEq, Eq)]
pub struct Call {
    /// The callee.
    pub function: FunctionId,
    /// The callee's minimum precedence.
    pub min_precedence: Level,
    /// For each of the callee's goals, the next state.
    pub next: Vec<StateId>,
    /// Whether this is direct right recursion: the function calls itself, reduces and returns.
    /// It runs as a loop and does not count towards the nesting limit.
    pub loops: bool,
}

impl Step {
    /// The states of the same function that it can lead to.
    pub fn successors(&self) -> &[StateId] {
        match self {
            Self::Match { next, .. } | Self::Check { next, .. } | Self::Reduce { next, .. } => {
                std::slice::from_ref(next)
            }
            Self::Call(call) => &call.next,
            Self::Return { .. } => &[],
        }
    }
}
