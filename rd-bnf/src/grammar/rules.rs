//! Rules, the alternatives as written, and the productions that stand for them.
//!
//! An [`Alternative`] is what the user wrote, and never changes: actions, labels and tree nodes belong to it. A
//! [`Production`] is what gets parsed, and passes rewrite it. Its [`Build`] links the two. Inlining `sign` here:
//!
//! ```text
//! number ::= sign NUM;    alternative 0
//! sign   ::= "-";         alternative 1
//! ```
//!
//! gives the production `number ::= "-" NUM`, with the build `Apply(0, [Apply(1, [Symbol(0)]), Symbol(1)])`. So both
//! actions still run, and the tree still has a node for `sign`.

use super::{Binding, Builtin, Level, Operator, Terminal, TokenId, TokenSet, Vocabulary};
use crate::util::{BitSet, IdVec, Map, define_id};

define_id! {
    /// A rule, written or made.
    RuleId
}
define_id! {
    /// A written rule, which is a kind of tree node. The number is its place in the file.
    NodeId
}
define_id! {
    /// An alternative as written, or as a piece of EBNF stands for.
    AlternativeId
}
define_id! {
    /// A production of the current, perhaps rewritten, grammar.
    ProductionId
}
define_id! {
    /// The guards of one alternative.
    GuardId
}
define_id! {
    /// A Rust condition, `&{ bool }`.
    ConditionId
}
define_id! {
    /// A label of an item.
    LabelId
}

/// A context-free grammar.
#[derive(Clone, Default)]
pub struct Grammar {
    /// The tokens.
    pub vocabulary: Vocabulary,
    /// The written rules.
    pub nodes: IdVec<NodeId, Node>,
    /// The rules.
    pub rules: IdVec<RuleId, Rule>,
    /// The alternatives. Rewriting leaves them alone.
    pub alternatives: IdVec<AlternativeId, Alternative>,
    /// The productions. Only those that a rule lists are in force.
    pub productions: IdVec<ProductionId, Production>,
    /// The alternatives that begin or end with an operand.
    pub operators: Vec<Operator>,
    /// The guards.
    pub guards: IdVec<GuardId, Guard>,
    /// The names of the labels.
    pub labels: IdVec<LabelId, String>,
    /// The entry rules, in written order.
    pub entries: Vec<Entry>,
    /// In a grammar of characters, the helper rules that spell out a literal, class or exception. Trees and messages
    /// show each as one token.
    pub terminals: Map<RuleId, Terminal>,
    /// The helpers of `x{1,4}` and the like.
    pub counts: BitSet<RuleId>,
    /// `#[ll1]`
    pub ll1: bool,
    /// The written rules that choose their alternative before they read it, as do their groups.
    /// They are never factored with, or inlined into, another rule. The planner fills this in.
    pub top_down: BitSet<NodeId>,
}

/// A written rule.
#[derive(Clone)]
pub struct Node {
    /// Its name.
    pub name: String,
    /// Its `#[name]`.
    pub display: Option<String>,
    /// `#[ordered]`, on it or on the header.
    pub ordered: bool,
    /// `#[leaf]`
    pub is_leaf: bool,
}

/// A rule that users can call.
#[derive(Clone, Copy)]
pub struct Entry {
    /// The rule as written.
    pub node: NodeId,
    /// The rule to parse.
    pub rule: RuleId,
}

/// What a production is made of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A token.
    Token(TokenId),
    /// A rule.
    Rule(RuleId),
    /// A test that consumes nothing.
    Guard(GuardId),
}

/// A nonterminal.
#[derive(Clone)]
pub struct Rule {
    /// How the user would spell it: `expr`, `list<expr>` or `("," item)*`.
    pub name: String,
    /// Why it exists.
    pub kind: RuleKind,
    /// The written rule that it is, or in which it first stands.
    pub owner: NodeId,
    /// Its productions, in written order.
    pub productions: Vec<ProductionId>,
    /// `#[greedy]`. A helper is shared between rules, so it takes this from its caller.
    pub greedy: bool,
    /// `#[backtrack]`, on the rule or on the one that holds this helper.
    pub backtrack: bool,
}

/// Why a rule exists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RuleKind {
    /// The user wrote it. A rule with parameters gives one for each list of arguments.
    Written,
    /// A copy of a rule like `binop ::= "+" | "*"` that holds only the operators of one level.
    Operators,
    /// A group, option or repetition, or a product of rewriting. Equal ones are one rule.
    Helper,
    /// The rest of a production, made a rule so that a function can have it as a goal. It is made where a callee could
    /// not tell going on from returning without seeing its caller's symbols.
    Tail,
}

/// An alternative as written: the unit of actions, labels and tree nodes.
#[derive(Clone)]
pub struct Alternative {
    /// The rule that it was lowered into.
    pub rule: RuleId,
    /// The written rule that it is an alternative of, or `None` if the compiler made it. Planning, checks and
    /// recovery rely on this. `program::layout` decides whether a tree gets a node.
    pub node: Option<NodeId>,
    /// Its items. The guards that open it are one symbol.
    pub symbols: Vec<Symbol>,
    /// For each symbol, its label.
    pub labels: Vec<Option<LabelId>>,
    /// Whether it runs the user's code. What `#[ast]` builds has no effects, and does not count.
    pub has_action: bool,
}

/// A sequence of symbols that a rule may be.
#[derive(Clone)]
pub struct Production {
    /// The rule.
    pub rule: RuleId,
    /// The symbols.
    pub symbols: Vec<Symbol>,
    /// What finishing it builds. A tail builds nothing: its symbols stay on the value stack, one by one, for the
    /// production that it is the rest of.
    pub build: Option<Build>,
    /// Its place in the `precedence` table.
    pub binding: Option<Binding>,
    /// The position and minimum precedence of each inner operand that may turn out to be the last operand of a shorter
    /// operator: the second `e` of `e "like" e "escape" e`, beside `e "like" e`.
    pub inner_min_precedences: Vec<(usize, Level)>,
    /// The prefix operators that its last operand must not begin with, because they belong to a longer operator:
    /// `"not"` for `e "is" e`, beside `e "is" "not" e`.
    pub leaves: TokenSet,
    /// The tokens before which it must not end, because they continue it into a longer operator: `"escape"` for
    /// `e "like" e`, beside `e "like" e "escape" e`.
    pub unfinished_before: TokenSet,
}

/// A fragment of the tree as written, over the symbols of a production.
///
/// Before rewriting, it is one alternative over all the symbols. Leaves stand in ascending
/// order, and every symbol but a guard is a leaf once.
#[derive(Clone, PartialEq, Eq)]
pub enum Build {
    /// The symbol at this position.
    Symbol(usize),
    /// An alternative, with one child for each of its symbols. It has none if it is empty.
    Apply(AlternativeId, Vec<Build>),
}

/// What must hold for an alternative to be taken.
#[derive(Clone)]
pub struct Guard {
    /// All must hold. They are tried in order. The last alternative that `#[backtrack]` orders
    /// has a guard with none, which keeps it from being factored with other rules.
    pub tests: Vec<Test>,
    /// What its holding does to a choice.
    pub priority: Priority,
    /// The written rule that it stands in.
    pub owner: NodeId,
}

/// How a guard that holds ranks its reading against those that have none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Priority {
    /// It opens an alternative, as in `&a b | c`, and that alternative is then taken. In a choice that a caller makes,
    /// it only breaks ties.
    Commits,
    /// It stands inside an alternative, and wins where both readings succeed.
    BreaksTies,
    /// It only rules a reading out, as in an `#[ordered]` rule.
    None,
}

impl Guard {
    /// Whether the user wrote it. One from `#[backtrack]` only orders the alternatives of its rule.
    pub fn is_written(&self) -> bool {
        self.tests.iter().any(|test| !matches!(test, Test::Attempt(..)))
    }
}

/// One condition of a [`Guard`].
#[derive(Clone, Copy)]
pub enum Test {
    /// `&x`: the rule matches a prefix of the remaining input.
    Matches(RuleId),
    /// `!x`: it does not.
    Fails(RuleId),
    /// `&{ bool }`
    Rust(ConditionId),
    /// From `#[backtrack]`. The rule is a copy of this written alternative from the guard on. The test holds if the
    /// rule matches, and the token after it can follow the alternative. If the whole parse fails, the furthest failed
    /// attempt may give the place of the error.
    Attempt(RuleId, AlternativeId),
    /// `&space` and the like, or with `false`, `!space`.
    Builtin(Builtin, bool),
}

impl Test {
    /// The rule that is tried, if any.
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Self::Matches(rule) | Self::Fails(rule) | Self::Attempt(rule, _) => Some(rule),
            Self::Rust(_) | Self::Builtin(..) => None,
        }
    }
}
