//! The header's generics and arguments, in the forms that structs and functions need.
//!
//! The arguments become fields, and a field cannot elide a lifetime or have an `impl Trait` type.
//! So each of those becomes a generic parameter. In outline:
//!
//! ```text
//! (names: &mut Names)      struct __Actions<'src, 'a> { names: &'a mut Names, … }
//! ```

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use rd_bnf::util::{CollectVec, Concat};
use rd_notation::syntax::ast::Header;
use rd_notation::template::{CollectCode, format_ident, quote, quote_spanned};

pub(super) struct Signature {
    /// `<'src, 'a, T: Bound>`, to declare.
    pub parameters: TokenStream,
    /// `<'src, 'a, T>`, to use.
    pub generics: TokenStream,
    /// A type that mentions every parameter and holds nothing.
    pub marker: TokenStream,
    pub arguments: Vec<Argument>,
}

pub(super) struct Argument {
    pub name: Ident,
    /// Its type, with a name for each lifetime and `impl Trait`, as a field needs.
    pub ty: TokenStream,
    is_mutable_reference: bool,
}

/// The generic parameters, each with its bounds.
#[derive(Default)]
struct Parameters {
    lifetimes: Vec<(TokenStream, TokenStream)>,
    types: Vec<(TokenStream, TokenStream)>,
}

impl Signature {
    pub fn new(header: &Header) -> Self {
        let mut all = Parameters::default();
        if header.generics.iter().all(|generic| generic.name.to_string() != "'src") {
            all.lifetimes.push((quote!('src), TokenStream::new()));
        }
        for generic in &header.generics {
            let list = if generic.is_lifetime { &mut all.lifetimes } else { &mut all.types };
            list.push((generic.name.clone(), generic.bounds.clone()));
        }
        let mut arguments = Vec::new();
        for argument in &header.arguments {
            let ty = all.name_elided(argument.ty.clone());
            let is_mutable_reference = is_mutable_reference(ty.clone());
            arguments.push(Argument { name: argument.name.clone(), ty, is_mutable_reference });
        }
        let both = || all.lifetimes.iter().followed_by(&all.types);
        let declared = both()
            .map(
                |(name, bounds)| {
                    if bounds.is_empty() { quote!(#name) } else { quote!(#name: #bounds) }
                },
            )
            .collect_vec();
        let names = both().map(|(name, _)| name).collect_vec();
        let (lifetimes, types) = (
            all.lifetimes.iter().map(|lifetime| &lifetime.0).collect_vec(),
            all.types.iter().map(|parameter| &parameter.0).collect_vec(),
        );
        Self {
            parameters: quote!(<#(#declared),*>),
            generics: quote!(<#(#names),*>),
            marker: quote!(__rt::PhantomData<fn() -> (#(&#lifetimes (),)* #(*const #types,)*)>),
            arguments,
        }
    }
}

impl Argument {
    /// Lends the argument, a field of `holder`, to one action.
    pub fn lend(&self, holder: &TokenStream) -> TokenStream {
        let name = &self.name;
        if self.is_mutable_reference {
            quote!(let #name = &mut *#holder.#name;)
        } else {
            quote_spanned!(name.span()=> let #name = __rt::Clone::clone(&#holder.#name);)
        }
    }
}

/// A list of generics in angle brackets, with one more at its end.
pub(super) fn with_last(generics: &TokenStream, last: &TokenStream) -> TokenStream {
    let mut tokens: Vec<TokenTree> = generics.clone().into_iter().collect_vec();
    tokens.pop();
    quote!(#(#tokens)*, #last>)
}

impl Parameters {
    fn name_elided(&mut self, ty: TokenStream) -> TokenStream {
        let mut output = TokenStream::new();
        let mut tokens = ty.into_iter().peekable();
        let is_quote =
            |token: &TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == '\'');
        while let Some(token) = tokens.next() {
            match &token {
                TokenTree::Punct(mark)
                    if mark.as_char() == '&' && !tokens.peek().is_some_and(is_quote) =>
                {
                    let lifetime = self.lifetime();
                    output.extend(quote!(&#lifetime));
                }
                _ if is_quote(&token)
                    && tokens.next_if(|next| next.to_string() == "_").is_some() =>
                {
                    output.extend(self.lifetime());
                }
                TokenTree::Ident(word) if word == "impl" => {
                    let name = format_ident!("__Argument{}", self.types.len());
                    self.types.push((quote!(#name), tokens.by_ref().collect_code()));
                    output.extend(quote!(#name));
                }
                // What a function type elides is its own business.
                TokenTree::Ident(word)
                    if ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|keyword| word == keyword) =>
                {
                    output.extend([token]);
                    output.extend(tokens.by_ref().collect_code());
                }
                TokenTree::Group(group) => {
                    let mut named = Group::new(group.delimiter(), self.name_elided(group.stream()));
                    named.set_span(group.span());
                    output.extend([TokenTree::from(named)]);
                }
                _ => output.extend([token]),
            }
        }
        output
    }

    fn lifetime(&mut self) -> TokenStream {
        let mark = Punct::new('\'', Spacing::Joint);
        let name = Ident::new(&format!("argument{}", self.lifetimes.len()), Span::call_site());
        self.lifetimes.push((quote!(#mark #name), TokenStream::new()));
        quote!(#mark #name)
    }
}

/// The type's lifetime is named, so a mutable reference is `&`, `'`, a name and `mut`.
fn is_mutable_reference(ty: TokenStream) -> bool {
    match &ty.into_iter().collect_vec()[..] {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => {
            is_mutable_reference(group.stream())
        }
        [TokenTree::Punct(mark), _, _, TokenTree::Ident(word), ..] => {
            mark.as_char() == '&' && word == "mut"
        }
        _ => false,
    }
}
