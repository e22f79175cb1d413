//! Reads the tokens of an `extern` lexer.

use proc_macro2::{Ident, Literal, TokenStream};
use rd_bnf::grammar::TokenId;
use rd_notation::lower::Code;
use rd_notation::template::{format_ident, quote};

use crate::rules::local;

/// `__Input`, and `__input`, which makes one from the user's iterator.
pub(super) fn emit(code: &Code) -> TokenStream {
    let (mut variants, mut arms) = (Vec::new(), Vec::new());
    for (token, declared) in code.external.entries() {
        let Some(declared) = declared else { continue };
        let (pattern, kind) = (&declared.pattern, Literal::u32_unsuffixed(token.0));
        let value = super::option(declared.value.as_ref().map(|(ty, value)| {
            let variant = variant(token);
            variants.push(quote!(#variant(#ty)));
            quote!(__Value::#variant(#value))
        }));
        arms.push(quote!(#pattern => (#kind, #value),));
    }
    let (ty, tokens, token) = (&code.external_type, local("tokens"), local("token"));
    quote! {
        enum __Value<'src> { #(#variants,)* Unused(__rt::PhantomData<&'src ()>) }

        type __Input<'src> = __rt::lex::Input<'src, __rt::lex::External<__Lexer, __Value<'src>>>;

        #[allow(unreachable_patterns)]
        fn __input<'src, __Error: __rt::Debug>(
            #tokens: impl __rt::IntoIterator<Item = (__rt::Result<#ty, __Error>, __rt::Range<__rt::Usize>)>,
        ) -> __Input<'src> {
            __Input::gather(#tokens, |#token| match #token { #(#arms)* _ => (__rt::INVALID, __rt::None) })
        }
    }
}

/// The call that takes a token and gives its value.
pub(crate) fn take(token: TokenId, constant: &Ident) -> TokenStream {
    let (variant, value) = (variant(token), local("value"));
    quote! {
        self.input.take_external(__tok::#constant, |#value| match #value {
            __Value::#variant(#value) => __rt::Some(#value),
            _ => __rt::None,
        })?
    }
}

fn variant(token: TokenId) -> Ident {
    format_ident!("Token{}", token.0)
}
