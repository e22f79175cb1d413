//! What can stand for `#name` in a template.

use std::borrow::Cow;

use proc_macro2::{Group, Ident, Literal, Punct, Span, TokenStream, TokenTree};

use super::append;

/// A value that can be written as Rust code.
pub trait ToTokens {
    /// Appends its code.
    fn to_tokens(&self, tokens: &mut TokenStream);

    /// Its code.
    fn to_token_stream(&self) -> TokenStream
    where
        Self: Sized,
    {
        let mut tokens = TokenStream::new();
        self.to_tokens(&mut tokens);
        tokens
    }

    /// If it is a list, the items that a repetition takes one by one.
    fn items(&self) -> Option<Vec<&dyn ToTokens>> {
        None
    }
}

/// Joins pieces of code. `collect` would compile both of `proc_macro2`'s ways for each iterator.
pub trait CollectCode: Iterator<Item: ToTokens> + Sized {
    /// The code of the items, in order.
    fn collect_code(self) -> TokenStream {
        let mut tokens = TokenStream::new();
        for item in self {
            item.to_tokens(&mut tokens);
        }
        tokens
    }
}

impl<Items: Iterator<Item: ToTokens>> CollectCode for Items {}

impl ToTokens for TokenStream {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(std::iter::once(self.clone()));
    }
}

/// Implements [`ToTokens`] for types whose values are one token.
macro_rules! single_tokens {
    ($($type:ty: |$value:ident| $token:expr,)*) => {$(
        impl ToTokens for $type {
            fn to_tokens(&self, tokens: &mut TokenStream) {
                let $value = self;
                append(tokens, $token);
            }
        }
    )*};
}

single_tokens! {
    TokenTree: |token| token.clone(),
    Group: |group| TokenTree::Group(group.clone()),
    Ident: |name| TokenTree::Ident(name.clone()),
    Punct: |mark| TokenTree::Punct(mark.clone()),
    Literal: |literal| TokenTree::Literal(literal.clone()),
    bool: |flag| TokenTree::Ident(Ident::new(if *flag { "true" } else { "false" }, Span::call_site())),
    char: |character| TokenTree::Literal(Literal::character(*character)),
    str: |text| TokenTree::Literal(Literal::string(text)),
    String: |text| TokenTree::Literal(Literal::string(text)),
    Cow<'_, str>: |text| TokenTree::Literal(Literal::string(text)),
    i8: |number| TokenTree::Literal(Literal::i8_suffixed(*number)),
    u8: |number| TokenTree::Literal(Literal::u8_suffixed(*number)),
    u16: |number| TokenTree::Literal(Literal::u16_suffixed(*number)),
    u32: |number| TokenTree::Literal(Literal::u32_suffixed(*number)),
    u64: |number| TokenTree::Literal(Literal::u64_suffixed(*number)),
    u128: |number| TokenTree::Literal(Literal::u128_suffixed(*number)),
    usize: |number| TokenTree::Literal(Literal::usize_suffixed(*number)),
}

impl<T: ToTokens> ToTokens for Option<T> {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        if let Some(value) = self {
            value.to_tokens(tokens);
        }
    }
}

impl<T: ToTokens + ?Sized> ToTokens for &T {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        T::to_tokens(self, tokens);
    }

    fn items(&self) -> Option<Vec<&dyn ToTokens>> {
        T::items(self)
    }
}

impl<T: ToTokens> ToTokens for [T] {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        for item in self {
            item.to_tokens(tokens);
        }
    }

    fn items(&self) -> Option<Vec<&dyn ToTokens>> {
        let mut items: Vec<&dyn ToTokens> = Vec::new();
        for item in self {
            items.push(item);
        }
        Some(items)
    }
}

impl<T: ToTokens, const LENGTH: usize> ToTokens for [T; LENGTH] {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.as_slice().to_tokens(tokens);
    }

    fn items(&self) -> Option<Vec<&dyn ToTokens>> {
        self.as_slice().items()
    }
}

impl<T: ToTokens> ToTokens for Vec<T> {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.as_slice().to_tokens(tokens);
    }

    fn items(&self) -> Option<Vec<&dyn ToTokens>> {
        self.as_slice().items()
    }
}
