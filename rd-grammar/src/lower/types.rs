//! The types of values, and which values are built at all.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Lowered, Value};
use crate::grammar::{RuleId, RuleKind, Symbol};
use crate::util::BitSet;

/// The type of a value.
#[derive(Clone, Debug)]
pub enum Type {
    /// There is no value.
    Unit,
    /// This Rust type.
    Known(TokenStream),
    /// It holds the value of a group's action, so only the Rust compiler knows it.
    Inferred,
}

impl Type {
    /// The type of a token's text.
    pub fn text() -> Self {
        Self::Known(quote!(&'src __rt::Str))
    }

    /// The type in Rust, where it is known.
    pub fn tokens(&self) -> Option<TokenStream> {
        match self {
            Self::Unit => Some(quote!(())),
            Self::Known(tokens) => Some(tokens.clone()),
            Self::Inferred => None,
        }
    }

    /// The type of these values taken together: `()`, the only one, or a tuple.
    pub fn together(mut parts: Vec<Self>) -> Self {
        if parts.len() <= 1 {
            return parts.pop().unwrap_or(Self::Unit);
        }
        let parts: Option<Vec<TokenStream>> = parts.iter().map(Self::tokens).collect();
        parts.map_or(Self::Inferred, |parts| Self::Known(quote!((#(#parts),*))))
    }

    pub(super) fn optional(&self) -> Self {
        self.tokens().map_or(Self::Inferred, |inner| Self::Known(quote!(__rt::Option<#inner>)))
    }

    pub(super) fn list(&self) -> Self {
        self.tokens().map_or(Self::Inferred, |inner| Self::Known(quote!(__rt::Vec<#inner>)))
    }
}

/// Gives the type `()` to each helper whose value nothing reads, and takes the value from
/// each alternative of such a helper or of an untyped rule. Actions stay.
pub(super) fn drop_unread_values(lowered: &mut Lowered) {
    let Lowered { grammar, code, .. } = lowered;
    let is_typed = |rule: RuleId| {
        grammar.rules[rule].kind == RuleKind::Written
            && !matches!(code.rule_types[rule], Type::Unit)
    };
    let mut read: BitSet<RuleId> = grammar.rules.ids().filter(|&rule| is_typed(rule)).collect();
    let mut changed = true;
    while changed {
        changed = false;
        // An inner helper is lowered before the alternative that holds it.
        for (id, alternative) in grammar.alternatives.entries().rev() {
            if !alternative.has_action && !read.contains(alternative.rule) {
                continue;
            }
            for position in code.values[id].inputs() {
                if let Symbol::Rule(rule) = alternative.symbols[position]
                    && grammar.rules[rule].kind == RuleKind::Helper
                {
                    changed |= read.insert(rule);
                }
            }
        }
    }
    for (id, alternative) in grammar.alternatives.entries() {
        if !read.contains(alternative.rule) {
            code.rule_types[alternative.rule] = Type::Unit;
            if !alternative.has_action {
                code.values[id] = Value::Symbols(Vec::new());
            }
        }
    }
}
