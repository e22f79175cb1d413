//! The side tables of lowering, which only the emitter and the diagnostics read.

use proc_macro2::TokenStream;
use rd_bnf::grammar::{AlternativeId, ConditionId, Grammar, PatternId, RuleId, Symbol, TokenId};
use rd_bnf::util::{Id, IdVec};

use super::ast::Ast;
use super::{Action, Type, Value};
use crate::syntax::ast::{ExternToken, Location, Operator, Rule};

/// The types and Rust code of a grammar.
#[derive(Clone, Default)]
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
        let (id, _) = grammar.rules.entries().find(|(_, rule)| rule.name == written.name.value)?;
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
#[derive(Clone, Default)]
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
