//! How an alternative gets its value: from the user's action, or from its symbols.

use proc_macro2::{Group, Ident};
use rd_bnf::grammar::NodeId;
use rd_bnf::util::CollectVec;

use crate::syntax::ast::Location;

/// How an alternative gets its value. Numbers are positions among its symbols.
#[derive(Clone)]
pub enum Value {
    /// From the user's code.
    Action(Action),
    /// From these symbols: `()` for none, the value of one, or a tuple.
    Symbols(Vec<usize>),
    /// `Some` of its only symbol.
    Present,
    /// `None`
    Absent,
    /// An empty list.
    EmptyList,
    /// A list of its only symbol.
    FirstElement,
    /// The list that is its first symbol, with this symbol added.
    NextElement(usize),
    /// The list that is its second symbol, with the first put in front.
    Prepended,
    /// The text that it matches.
    Text,
}

impl Value {
    /// Whether it is a node of `#[ast]` that makes a tree deeper.
    pub fn nests(&self) -> bool {
        matches!(self, Self::Action(action) if action.nesting != Nesting::None)
    }

    /// The symbols whose values go into this one.
    pub fn inputs(&self) -> Vec<usize> {
        match self {
            Self::Action(action) => {
                action.bindings.iter().map(|binding| binding.position).collect_vec()
            }
            Self::Symbols(positions) => positions.clone(),
            Self::Present | Self::FirstElement => vec![0],
            Self::Absent | Self::EmptyList | Self::Text => Vec::new(),
            Self::Prepended => vec![0, 1],
            Self::NextElement(position) => vec![0, *position],
        }
    }
}

/// A block of the user's code, and what it mentions.
#[derive(Clone)]
pub struct Action {
    /// The block, with a variable in place of each `span!`, `text!` and `peek!`.
    pub block: Group,
    /// The rule that holds it.
    pub rule: NodeId,
    /// Where it stands.
    pub location: Location,
    /// The labels that it mentions.
    pub bindings: Vec<Binding>,
    /// The variables that stand for `span!`, `text!` and `peek!`.
    pub quotations: Vec<Quotation>,
    /// The header's arguments that it mentions, by position.
    pub arguments: Vec<usize>,
    /// Whether it may leave early with an error.
    pub fallible: bool,
    /// What it adds to the depth of a tree.
    pub nesting: Nesting,
}

/// How the value of an [`Action`] makes a tree of `#[ast]` deeper.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nesting {
    /// It is the user's own, or a node that can hold none like it.
    None,
    /// It is a variant that is just one node of a recursive rule.
    Wraps,
    /// It is a node with such a node in a field.
    Holds,
}

/// A label that an action reads.
#[derive(Clone)]
pub struct Binding {
    /// The label.
    pub name: Ident,
    /// Whether it is `mut`.
    pub mutable: bool,
    /// The symbol that it names.
    pub position: usize,
}

/// A piece of the input that an action asks for.
#[derive(Clone)]
pub struct Quotation {
    /// The variable that holds it.
    pub variable: Ident,
    /// The symbol that it covers; none for the whole alternative, or a condition's next token.
    pub position: Option<usize>,
    /// Whether it is the text, not the span.
    pub text: bool,
}
