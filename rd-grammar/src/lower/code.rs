//! The side tables of lowering, which only the emitter and the diagnostics read.

use proc_macro2::{Group, Ident, TokenStream};

use super::Type;
use super::ast::Ast;
use crate::grammar::{
    AlternativeId, ConditionId, Grammar, NodeId, PatternId, RuleId, Symbol, TokenId,
};
use crate::syntax::ast::{ExternToken, Location, Operator, Rule};
use crate::util::{CollectVec, Id, IdVec};

/// The types and Rust code of a grammar.
#[derive(Clone, Debug, Default)]
pub struct Code {
    /// The type of each rule. That of a helper whose value nothing reads is `()`.
    pub rule_types: IdVec<RuleId, Type>,
    /// The type of each token.
    pub token_types: IdVec<TokenId, Type>,
    /// How each alternative gets its value.
    pub values: IdVec<AlternativeId, Value>,
    /// The Rust conditions.
    pub conditions: IdVec<ConditionId, Action>,
    /// The function of each hand-written token.
    pub extensions: IdVec<PatternId, Option<TokenStream>>,
    /// The type of the `extern` tokens.
    pub external_type: Option<TokenStream>,
    /// The declaration of each `extern` token.
    pub external: IdVec<TokenId, Option<ExternToken>>,
    /// The types of `#[ast]`.
    pub ast: Option<Ast>,
}

impl Code {
    /// The type of a written rule, if it has one and has no parameters.
    pub fn type_of_rule(&self, grammar: &Grammar, written: &Rule) -> Option<TokenStream> {
        let (id, _) = grammar.rules.entries().find(|(_, it)| it.name == written.name.value)?;
        if let Type::Known(ty) = self.rule_types.get(id.index())? { Some(ty.clone()) } else { None }
    }

    /// The type of a token, a guard, or a rule that lowering made.
    pub fn type_of(&self, symbol: Symbol) -> Type {
        match symbol {
            Symbol::Token(token) => self.token_types[token].clone(),
            Symbol::Rule(rule) => self.rule_types[rule].clone(),
            Symbol::Guard(_) => Type::Unit,
        }
    }
}

/// Where the parts of a grammar were written. A shared part points at its first use.
#[derive(Clone, Debug, Default)]
pub struct Origins {
    /// The name of each token that is written.
    pub tokens: IdVec<TokenId, Option<Location>>,
    /// Each pattern that is written.
    pub patterns: IdVec<PatternId, Option<Location>>,
    /// The name of each rule, or the item that a helper stands for.
    pub rules: IdVec<RuleId, Location>,
    /// Each alternative.
    pub alternatives: IdVec<AlternativeId, Location>,
    /// Each symbol of each alternative.
    pub symbols: IdVec<AlternativeId, Vec<Location>>,
    /// The `#[level]` of each alternative.
    pub levels: IdVec<AlternativeId, Option<Operator>>,
}

/// How an alternative gets its value. Numbers are positions among its symbols.
#[derive(Clone, Debug)]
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
    /// The symbols whose values go into this one.
    pub fn inputs(&self) -> Vec<usize> {
        match self {
            Self::Action(action) => action.bindings.iter().map(|it| it.position).collect_vec(),
            Self::Symbols(positions) => positions.clone(),
            Self::Present | Self::FirstElement => vec![0],
            Self::Absent | Self::EmptyList | Self::Text => Vec::new(),
            Self::Prepended => vec![0, 1],
            Self::NextElement(position) => vec![0, *position],
        }
    }
}

/// A block of the user's code, and what it mentions.
#[derive(Clone, Debug)]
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
    /// What it adds to the depth of a tree. If it adds any, its one quotation is its span.
    pub nesting: Nesting,
}

/// How the value of an [`Action`] makes a tree of `#[ast]` deeper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nesting {
    /// It is the user's own, or a node that can hold none like it.
    None,
    /// It is a variant that is just one node of a recursive rule.
    Wraps,
    /// It is a node with such a node in a field.
    Holds,
}

/// A label that an action reads.
#[derive(Clone, Debug)]
pub struct Binding {
    /// The label.
    pub name: Ident,
    /// Whether it is `mut`.
    pub mutable: bool,
    /// The symbol that it names.
    pub position: usize,
}

/// A piece of the input that an action asks for.
#[derive(Clone, Debug)]
pub struct Quotation {
    /// The variable that holds it.
    pub variable: Ident,
    /// The symbol that it covers; none for the whole alternative, or a condition's next token.
    pub position: Option<usize>,
    /// Whether it is the text, not the span.
    pub text: bool,
}
