//! Writes the runtime's `Lexicon`.

use proc_macro2::{Ident, Literal, TokenStream};
use rd_bnf::grammar::PatternId;
use rd_bnf::util::CollectVec;
use rd_lexer::{Body, Keywords, Lexer, Mode, Offside, Special, Surroundings, Tables};
use rd_notation::lower::Code;
use rd_notation::template::{CollectCode, ToTokens, format_ident, quote};

use super::option;

/// The constant that holds the keywords of a mode.
pub(super) fn keywords_name(mode: usize) -> Ident {
    format_ident!("KEYWORDS_{mode}")
}

/// The functions of hand-written tokens, named where the user's names are in scope.
pub(super) fn extensions(code: &Code) -> TokenStream {
    let constants = code.extensions.entries().filter_map(|(pattern, path)| {
        let (name, path) = (extension_name(pattern), path.as_ref()?);
        Some(quote!(const #name: __rt::lex::Extension = #path;))
    });
    constants.collect_code()
}

pub(super) fn lexicon(lexer: &Lexer, code: &Code) -> TokenStream {
    let Tables { ascii, ranges, classes, rows, nouns } = &lexer.tables;
    let [ascii, ranges, rows] = [ascii, ranges, rows].map(|bytes| Literal::byte_string(bytes));
    let tables =
        lexer.modes.iter().enumerate().map(|(at, mode)| keywords(at, &mode.keywords)).collect_vec();
    let modes = lexer
        .modes
        .iter()
        .enumerate()
        .map(|(at, Mode { start, skips_cr, .. })| {
            let keywords = keywords_name(at);
            quote!(Mode { start: #start, skips_cr: #skips_cr, keywords: #keywords })
        })
        .collect_vec();
    let specials = lexer.specials.iter().map(|effect| special(effect, code)).collect_vec();
    let offside = option(lexer.offside.as_ref().map(|offside| {
        let Offside { newline, indent, dedent, brackets } = offside;
        quote!(Offside { newline: #newline, indent: #indent, dedent: #dedent, brackets: &[#(#brackets),*] })
    }));
    let surroundings = option(lexer.surroundings.as_ref().map(surroundings));
    let line_end = option(lexer.line_end.as_ref().map(|(token, after)| {
        let after = Literal::byte_string(after);
        quote!((#token, #after))
    }));
    quote! {
        #(#tables)*

        pub(super) static LEXICON: LinkedLexicon<'static> = LinkedLexicon::new(Lexicon {
            ascii: #ascii,
            ranges: #ranges,
            classes: #classes,
            rows: #rows,
            nouns: #nouns,
            modes: &[#(#modes),*],
            specials: &[#(#specials),*],
            offside: #offside,
            surroundings: #surroundings,
            line_end: #line_end,
            code: scan_any::<super::__Lexer>,
        });
    }
}

fn surroundings(tables: &Surroundings) -> TokenStream {
    let Surroundings { starts, word, firsts, candidates, tests, contextual, places } = tables;
    let (starts, candidates, tests, contextual) =
        (rows(starts), rows(candidates), rows(tests), rows(contextual));
    let places = Literal::byte_string(places);
    quote! {
        Surroundings {
            starts: #starts, word: #word, firsts: &[#(#firsts),*], candidates: #candidates, tests: #tests,
            contextual: #contextual, places: #places,
        }
    }
}

fn rows<T: ToTokens, const WIDTH: usize>(rows: &[[T; WIDTH]]) -> TokenStream {
    let rows = rows.iter().map(|row| quote!([#(#row),*])).collect_vec();
    quote!(&[#(#rows),*])
}

fn pieces(pieces: &[(u16, usize)]) -> TokenStream {
    let pieces = pieces.iter().map(|(start, needed)| quote!((#start, #needed))).collect_vec();
    quote!(&[#(#pieces),*])
}

fn extension_name(pattern: PatternId) -> Ident {
    format_ident!("__EXTENSION_{}", pattern.0)
}

fn keywords(mode: usize, Keywords { multiplier, probes, slots, words }: &Keywords) -> TokenStream {
    let (name, slots) = (
        keywords_name(mode),
        slots.iter().map(|&slot| Literal::u16_unsuffixed(slot)).collect_vec(),
    );
    let words = words.iter().map(|(key, fold, kind)| quote!((#key, #fold, #kind))).collect_vec();
    quote! {
        const #name: Keywords<'static> =
            Keywords { multiplier: #multiplier, probes: #probes, slots: &[#(#slots),*], words: &[#(#words),*] };
    }
}

fn special(special: &Special, code: &Code) -> TokenStream {
    let Special { pattern, kind, noun, ignore_case, pop, push, .. } = *special;
    let body = match &special.body {
        Body::None => quote!(Body::None),
        Body::Nested { open, close } => quote!(Body::Nested { open: #open, close: #close }),
        Body::Fenced { close, pieces } => {
            let (close, pieces) = (Literal::byte_string(close), self::pieces(pieces));
            quote!(Body::Fenced { close: #close, pieces: #pieces })
        }
        Body::Matched { stages, pieces } => {
            let stages = stages
                .iter()
                .map(|&(entry, piece)| {
                    let piece = option(piece);
                    quote!((#entry, #piece))
                })
                .collect_vec();
            let pieces = self::pieces(pieces);
            quote!(Body::Matched { stages: &[#(#stages),*], pieces: #pieces })
        }
    };
    let name = extension_name(pattern);
    let extension = option(code.extensions[pattern].as_ref().map(|_| quote!(super::#name)));
    let push = option(push);
    quote! {
        Special {
            kind: #kind, noun: #noun, body: #body, ignore_case: #ignore_case, extension: #extension,
            pop: #pop, push: #push,
        }
    }
}
