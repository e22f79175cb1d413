//! From a lexer to Rust: `__Input`, which rules read, and `__tokens`, which the machine reads.
//!
//! ```text
//! automaton -+-> first: the tokens that one byte determines -> graph -> code: the common cases
//!            +-> tables: all cases
//! ```

mod code;
mod external;
mod first;
mod graph;
mod tables;

use proc_macro2::{Literal, TokenStream};
use rd_bnf::grammar::{Token, TokenId, TokenSet, Vocabulary};
use rd_bnf::util::CollectVec;
use rd_lexer::Lexer;
use rd_notation::lower::Code;
use rd_notation::template::{ToTokens, quote};

pub(super) use external::take as take_external;

/// The items of the lexer. The `eager` tokens are read whole before any decision sees them.
pub(super) fn emit(
    vocabulary: &Vocabulary,
    lexer: &Lexer,
    code: &Code,
    eager: &TokenSet,
) -> TokenStream {
    let stand_ins = stand_ins(vocabulary);
    let rest = if vocabulary.external {
        external::emit(code)
    } else {
        built_in(vocabulary, lexer, code, eager)
    };
    quote! {
        struct __Lexer;

        impl __rt::lex::StandIns for __Lexer {
            const STAND_INS: &'static [__rt::lex::StandIn] = &[#(#stand_ins),*];
        }

        #rest
    }
}

fn built_in(vocabulary: &Vocabulary, lexer: &Lexer, code: &Code, eager: &TokenSet) -> TokenStream {
    let (first, mut supply) = if lexer.has_state() {
        (first::First::NONE, quote!(__rt::lex::Queued<'src, __Lexer>))
    } else {
        (first::First::new(vocabulary, lexer, eager), quote!(__rt::lex::Fused<__Lexer>))
    };
    let has_three_parts = |token: &Token| {
        token.split.is_some_and(|split| vocabulary.tokens[split.rest].split.is_some())
    };
    if vocabulary.tokens.iter().any(|token| token.is_error_node() || has_three_parts(token)) {
        supply = quote!(__rt::lex::Repairable<#supply>);
    }
    let (extensions, lexicon) = (tables::extensions(code), tables::lexicon(lexer, code));
    let scanner = code::scanner(vocabulary, lexer, &first);
    let tokens = match vocabulary.contextual.is_empty() {
        true => quote! {
            fn __tokens(__src: &__rt::Str) -> impl __rt::TokenSource + '_ {
                __rt::lex::lexemes::<__Lexer>(__rt::lex::Reader::new(__src))
            }
        },
        false => quote! {
            fn __input(__src: &__rt::Str, __task: __rt::Task) -> __Input<'_> {
                __Input::reading(__rt::lex::Reader::guided(__src, &__PROGRAM, __task))
            }

            fn __tokens(__src: &__rt::Str, __task: __rt::Task) -> impl __rt::TokenSource + '_ {
                __rt::lex::lexemes::<__Lexer>(__rt::lex::Reader::guided(__src, &__PROGRAM, __task))
            }
        },
    };
    quote! {
        type __Input<'src> = __rt::lex::Input<'src, #supply>;

        #tokens #extensions

        mod __lexer {
            use super::__rt::{self, None, Option, Some, TRIVIA, lex::*};
            #scanner #lexicon
        }
    }
}

fn stand_ins(vocabulary: &Vocabulary) -> Vec<TokenStream> {
    let number = |token: TokenId| Literal::u32_unsuffixed(token.0);
    let tokens = vocabulary
        .tokens
        .entries()
        .filter(|(_, token)| token.soft.is_some() || token.split.is_some());
    let stand_ins = tokens.map(|(id, token)| {
        let split = token.split.map(|split| {
            let length = vocabulary.tokens[split.rest].literal.as_ref().map_or(0, String::len);
            let (first, rest) = (number(split.first), number(split.rest));
            quote!((#first, #rest, #length))
        });
        let (kind, soft, split) = (number(id), option(token.soft.map(number)), option(split));
        quote!(__rt::lex::StandIn { kind: #kind, soft: #soft, split: #split })
    });
    stand_ins.collect_vec()
}

fn option(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(__rt::None), |value| quote!(__rt::Some(#value)))
}
