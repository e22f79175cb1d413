//! What users call: a function and a builder for each entry rule.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Context;
use super::names::{Unique, camel_case, ident};
use crate::util::Id;

impl Context<'_> {
    /// The module `__entries`, and the names in it.
    pub(super) fn entries(&self) -> (TokenStream, Vec<Ident>) {
        let (mut items, mut exported, mut taken) = (TokenStream::new(), Vec::new(), Unique::default());
        for (index, entry) in self.grammar.entries.iter().enumerate() {
            let name = &self.file.rules[entry.node.index()].name;
            let names = [
                ident(&name.value, name.span),
                ident(&format!("{}_parser", name.value), name.span),
                taken.ident(&format!("{}Parser", camel_case(&name.value))),
            ];
            items.extend(self.entry(index, &names));
            exported.extend(names);
        }
        let module = quote! {
            pub(super) mod __entries {
                use super::super::super::*;
                use super::{__Actions, __Parser, __rt, __tok};
                #items
            }
        };
        (module, exported)
    }

    fn entry(&self, index: usize, [function, start_builder, builder]: &[Ident; 3]) -> TokenStream {
        let rule = &self.file.rules[self.grammar.entries[index].node.index()];
        let (parameters, generics) = (&self.signature.parameters, &self.signature.generics);
        let names: Vec<&Ident> = self.signature.arguments.iter().map(|it| &it.name).collect();
        let types: Vec<&TokenStream> = self.signature.arguments.iter().map(|it| &it.ty).collect();
        let ty = rule.ty.clone().unwrap_or_else(|| quote!(()));
        let (docs, bnf) = (&rule.docs, self.describe_entry(index));
        let about_builder = format!("A parser of `{}`, with options.", rule.name.value);
        let src = super::rules::local("src");
        let methods = self.builder_methods(index, &ty);
        quote! {
            #(#[doc = #docs])* #[doc = #bnf]
            #[inline]
            pub fn #function #parameters(#src: &'src __rt::Str, #(#names: #types),*) -> __rt::Result<#ty, __rt::Error> {
                self::#start_builder(#(#names),*).parse(#src)
            }

            #[doc = #about_builder]
            #[inline]
            pub fn #start_builder #parameters(#(#names: #types),*) -> #builder #generics {
                let actions = __Actions { #(#names,)* __marker: __rt::PhantomData };
                #builder { actions, limits: __rt::Limits::DEFAULT }
            }

            #[doc = #about_builder]
            #[must_use]
            pub struct #builder #parameters { actions: __Actions #generics, limits: __rt::Limits }

            impl #parameters #builder #generics { #methods }
        }
    }

    fn builder_methods(&self, index: usize, ty: &TokenStream) -> TokenStream {
        let function = self.plan.entries[index];
        let (method, entry) = (&self.names.functions[function], Literal::usize_unsuffixed(index));
        let floor = self.plan.functions[function].climbs.then(|| quote!(0));
        quote! {
            /// Sets how many calls of recursive rules may be open at once. The default is 1,000.
            /// Raising it lifts the default stack limit, so give the thread room.
            pub fn nesting_limit(mut self, levels: __rt::Usize) -> Self {
                self.limits.nesting = levels;
                self
            }

            /// Sets how many bytes of stack the parser may use. The default is 1.5 MiB.
            pub fn stack_limit(mut self, bytes: __rt::Usize) -> Self {
                self.limits.stack = __rt::Some(bytes);
                self
            }

            /// Parses the whole of `src`.
            #[inline]
            pub fn parse(self, src: &'src __rt::Str) -> __rt::Result<#ty, __rt::Error> {
                let mut parser = __Parser::__new(src, self.actions, self.limits, false);
                match parser.#method(#floor) {
                    __rt::Ok(value) if parser.input.peek() == __tok::END_OF_INPUT => __rt::Ok(value),
                    _ => __rt::Err(parser.__failure(#entry, self.limits)),
                }
            }

            /// Parses up to the first token that cannot continue, and returns the value and all
            /// that follows the last token taken.
            #[inline]
            pub fn prefix(self, src: &'src __rt::Str) -> __rt::Result<(#ty, &'src __rt::Str), __rt::Error> {
                let mut parser = __Parser::__new(src, self.actions, self.limits, true);
                match parser.#method(#floor) {
                    __rt::Ok(value) => __rt::Ok((value, &src[parser.input.end()..])),
                    _ => __rt::Err(parser.__failure(#entry, self.limits)),
                }
            }
        }
    }

    /// The end of an entry's documentation, which shows its rule.
    fn describe_entry(&self, index: usize) -> String {
        let node = self.grammar.entries[index].node;
        let name = &self.grammar.nodes[node].name;
        let alternatives = self.grammar.alternatives.iter().filter(|it| it.node == Some(node));
        let spellings: Vec<String> = alternatives.map(|it| self.grammar.spell_sequence(&it.symbols)).collect();
        let bnf = spellings.join(&format!("\n{:width$} | ", "", width = name.chars().count() + 2));
        format!("\nParses the whole input as `{name}`.\n\n````text\n{name} ::= {bnf}\n````")
    }
}
