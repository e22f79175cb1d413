//! The types of values.

use crate::template::quote;
use proc_macro2::TokenStream;

/// The type of a value.
#[derive(Clone)]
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
