//! Rust code from templates: [`quote!`] and [`quote_spanned!`], with the syntax of the `quote` crate.
//!
//! That crate compiles each token of a template to a call, which would cost every user's build about as much as
//! the rest of the code generator. Here a template is one string, which is cut into tokens when it is filled.
//!
//! `#name` stands for a value that is [`ToTokens`]. In `#(…)*` and `#(…),*`, the values that are vectors, arrays or
//! slices advance together, and the others are repeated. Iterators must be collected first.
//!
//! A template holds no raw identifier, float or literal with a prefix other than `b` or `r`: make it a value.
//! Filling one that does, or a repetition with no list, panics.

mod pieces;
mod values;

use proc_macro2::{Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

pub use crate::{format_ident, quote, quote_spanned};
pub use values::{CollectCode, ToTokens};

use pieces::{Piece, Pieces};

/// The tokens of a template, with the span of the macro's call.
#[macro_export]
macro_rules! quote {
    () => { ::proc_macro2::TokenStream::new() };
    ($($token:tt)*) => {
        $crate::quote_spanned!(::proc_macro2::Span::call_site()=> $($token)*)
    };
}

/// The tokens of a template, with this span. Its values keep their own.
#[macro_export]
macro_rules! quote_spanned {
    ($span:expr=> $($token:tt)*) => {{
        let template = &mut $crate::template::Template::new($span);
        $crate::add_values!(template (_ $($token)*) ($($token)* _));
        $crate::template::Template::fill(template, stringify!($($token)*))
    }};
}

/// An identifier with the span of the macro's call, from the arguments of `format!`.
#[macro_export]
macro_rules! format_ident {
    ($($argument:tt)*) => { $crate::identifiers::formatted(format_args!($($argument)*)) };
}

/// Looks at each token of a template with the one before it. Taking them one by one would recurse too deeply.
#[doc(hidden)]
#[macro_export]
macro_rules! add_values {
    ($template:tt ($($before:tt)*) ($($token:tt)*)) => { $($crate::add_value!($template $before $token);)* };
}

#[doc(hidden)]
#[macro_export]
macro_rules! add_value {
    ($template:tt # $name:ident) => { $crate::template::Template::add($template, &$name) };
    ($template:tt $before:tt ($($token:tt)+)) => { $crate::add_values!($template (_ $($token)+) ($($token)+ _)) };
    ($template:tt $before:tt [$($token:tt)+]) => { $crate::add_values!($template (_ $($token)+) ($($token)+ _)) };
    ($template:tt $before:tt {$($token:tt)+}) => { $crate::add_values!($template (_ $($token)+) ($($token)+ _)) };
    ($template:tt $before:tt $token:tt) => {};
}

/// What a template is filled with.
#[doc(hidden)]
pub struct Template<'a> {
    /// One for each `#name`, in written order.
    values: Vec<&'a dyn ToTokens>,
    span: Span,
}

impl<'a> Template<'a> {
    pub fn new(span: Span) -> Self {
        Self { values: Vec::new(), span }
    }

    pub fn add(&mut self, value: &'a dyn ToTokens) {
        self.values.push(value);
    }

    pub fn fill(&self, text: &str) -> TokenStream {
        let mut tokens = TokenStream::new();
        self.write(&mut Pieces::new(text), &mut tokens);
        tokens
    }

    /// Writes as far as the closing bracket, or the end.
    fn write(&self, pieces: &mut Pieces<'_>, tokens: &mut TokenStream) {
        loop {
            match pieces.next() {
                Piece::Close => return,
                piece => self.write_piece(piece, pieces, tokens),
            }
        }
    }

    fn write_piece(&self, piece: Piece<'_>, pieces: &mut Pieces<'_>, tokens: &mut TokenStream) {
        match piece {
            Piece::Word(word) => append(tokens, TokenTree::Ident(Ident::new(word, self.span))),
            Piece::Lifetime(word) => {
                self.place(TokenTree::Punct(Punct::new('\'', Spacing::Joint)), tokens);
                append(tokens, TokenTree::Ident(Ident::new(word, self.span)));
            }
            Piece::Literal(text) => {
                let literal: Literal = text.parse().expect("rustc has read the template");
                self.place(TokenTree::Literal(literal), tokens);
            }
            Piece::Operator(mut marks) => {
                while let [mark, rest @ ..] = marks {
                    let spacing = if rest.is_empty() { Spacing::Alone } else { Spacing::Joint };
                    self.place(TokenTree::Punct(Punct::new(*mark as char, spacing)), tokens);
                    marks = rest;
                }
            }
            Piece::Open(delimiter) => {
                let mut inside = TokenStream::new();
                self.write(pieces, &mut inside);
                self.place(TokenTree::Group(Group::new(delimiter, inside)), tokens);
            }
            Piece::Value(number) => self.values.as_slice()[number].to_tokens(tokens),
            Piece::Repetition => self.repeat(pieces, tokens),
            Piece::Close => {}
        }
    }

    /// Writes `#(body) separator *`, of which `#(` has been read.
    fn repeat(&self, pieces: &mut Pieces<'_>, tokens: &mut TokenStream) {
        let body = *pieces;
        pieces.skip_group();
        let mut lists = Vec::new();
        let mut rounds = usize::MAX;
        for number in body.values..pieces.values {
            if let Some(items) = self.values[number].items() {
                rounds = rounds.min(items.len());
                lists.push((number, items));
            }
        }
        assert!(!lists.is_empty(), "a repetition needs a list");
        let separator = match pieces.next() {
            Piece::Operator(b"*") => None,
            separator => {
                assert!(
                    matches!(pieces.next(), Piece::Operator(b"*")),
                    "a repetition ends with `*`"
                );
                Some(separator)
            }
        };
        let mut template = Template { values: self.values.clone(), span: self.span };
        for round in 0..rounds {
            if let (1.., Some(separator)) = (round, separator) {
                self.write_piece(separator, pieces, tokens);
            }
            let mut rest = lists.as_slice();
            while let [(number, items), others @ ..] = rest {
                template.values.as_mut_slice()[*number] = items.as_slice()[round];
                rest = others;
            }
            template.write(&mut { body }, tokens);
        }
    }

    fn place(&self, mut token: TokenTree, tokens: &mut TokenStream) {
        token.set_span(self.span);
        append(tokens, token);
    }
}

fn append(tokens: &mut TokenStream, token: TokenTree) {
    tokens.extend(std::iter::once(token));
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Compares with how `proc_macro2` reads the text.
    fn assert_tokens(tokens: TokenStream, text: &str) {
        assert_eq!(tokens.to_string(), text.parse::<TokenStream>().unwrap().to_string());
    }

    #[test]
    fn tokens_are_cut_as_rust_cuts_them() {
        assert_tokens(
            quote!(a::<'b, _>(&&c, & &d)..=[0xFF_u8, t.0] => { e <<= !-1; }),
            "a :: < 'b, _ > (&& c, & & d) ..= [0xFF_u8, t . 0] => { e <<= ! - 1; }",
        );
        assert_tokens(
            quote!("\\" "a\"#b )" b"c" r"\" r##"d"#"## '\'' '(' b'"' 'é' 'static),
            r###""\\" "a\"#b )" b"c" r"\" r##"d"#"## '\'' '(' b'"' 'é' 'static"###,
        );
        let documented = quote! {
            /// A "text".
            #![a] #[b]
        };
        assert_tokens(documented, r###"#[doc = r#" A "text"."#] # ![a] #[b]"###);
    }

    #[test]
    fn what_would_be_cut_wrongly_is_refused() {
        let templates: [fn() -> TokenStream; 4] =
            [|| quote!(1.5), || quote!(br"a"), || quote!(c"a"), || quote!(r#type)];
        assert!(templates.into_iter().all(|fill| std::panic::catch_unwind(fill).is_err()));
    }

    #[test]
    fn values_fill_their_places_at_any_depth() {
        let (number, text, absent) = (7_u16, "x", None::<bool>);
        let inner = quote!(f(#text));
        assert_tokens(
            quote!(#number { [(#inner #absent)] } #number),
            r#"7u16 { [(f("x"))] } 7u16"#,
        );
    }

    #[test]
    fn lists_advance_together_and_other_values_repeat() {
        let (names, flags, one) = (vec![quote!(a), quote!(b)], &[true, false][..], 1_u8);
        let (none, rows) = (&flags[..0], vec![vec![1_u8, 2], vec![]]);
        assert_tokens(quote!(#(#names(#one): #flags),* #one), "a(1u8): true, b(1u8): false 1u8");
        assert_tokens(quote!(#(#names)&&* #(x(#none);)* #(#flags;)*), "a && b true; false;");
        assert_tokens(quote!(#([#(#rows),*])*), "[1u8, 2u8] []");
    }
}
