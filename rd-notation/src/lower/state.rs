//! What the steps of lowering share while they run.

use std::collections::VecDeque;

use rd_bnf::grammar::{LabelId, NodeId, RuleId, Symbol};
use rd_bnf::util::Map;

use super::Lowered;
use super::actions::Substitution;
use super::ast::{Ast, TypeId};
use super::characters::Atoms;
use super::tokens::Tokens;
use crate::syntax::ast::{self as written, Count, File};

/// The state that the steps of lowering share.
pub(super) struct Lowering<'a> {
    pub file: &'a File,
    pub tokens: &'a mut Tokens,
    pub lowered: &'a mut Lowered,
    pub helpers: Helpers,
    pub ast: Ast,
    /// Whether the items being lowered go into a type of `#[ast]`, and not to an action.
    pub builds_node: bool,
    pub atoms: Atoms,
    pub nodes: Map<&'a str, NodeId>,
    /// The rule made for each written rule and list of arguments.
    pub instances: Map<(NodeId, Vec<Symbol>), RuleId>,
    /// The instances whose alternatives are still to be lowered.
    pub queue: VecDeque<Instance<'a>>,
}

/// A written rule with its arguments.
pub(super) struct Instance<'a> {
    pub rule: RuleId,
    pub node: NodeId,
    pub written: &'a written::Rule,
    pub arguments: Vec<Symbol>,
    pub types: Vec<Substitution>,
    /// Its type from `#[ast]`.
    pub generated: Option<TypeId>,
}

impl Instance<'_> {
    /// What a name stands for, if it is a parameter.
    pub fn argument(&self, name: &str) -> Option<Symbol> {
        let position =
            self.written.parameters.iter().position(|parameter| parameter.name.value == name)?;
        Some(self.arguments[position])
    }
}

/// What makes two alternatives of groups equal: their symbols, their labels, and the positions that give their value.
pub(super) type GroupAlternative = (Vec<Symbol>, Vec<Option<LabelId>>, Vec<usize>);

/// What a helper stands for. Pieces of EBNF with equal shapes share one rule.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shape {
    Group(Vec<GroupAlternative>),
    /// A group with a type from `#[ast]`, and the names of its variants.
    Node(Vec<GroupAlternative>, Vec<String>),
    /// A group with an action. Rust code is not compared, so the shape holds the group's own rule and equals no other.
    Unique(RuleId),
    /// The item of a guard, `&x` or `!x`.
    Tried(Symbol),
    Counted(Symbol, Count),
    /// A literal, class or other terminal of a grammar of characters, and its alternatives.
    Terminal(String, Vec<Vec<Symbol>>),
    /// A group inside a regular expression.
    Pattern(Vec<Vec<Symbol>>),
    Optional(Symbol),
    List {
        element: Symbol,
        separator: Option<Symbol>,
        at_least_one: bool,
    },
}

/// The helpers so far, by shape and by whether they backtrack.
#[derive(Default)]
pub(super) struct Helpers(pub Map<(Shape, bool), RuleId>);
