//! What users call: a function and a builder for each entry rule.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use rd_bnf::util::{CollectVec, Id, MapBoth, PushAll};
use rd_notation::template::quote;

use super::Context;
use super::names::{Unique, ident, type_name};
use super::signature::with_last;

/// The parameters of the public functions. Rustdoc shows their names, so they take no prefix, and
/// an import hides any constant of the user's that would turn one into a pattern.
const PARAMETERS: [&str; 7] = ["bytes", "levels", "offset", "print", "src", "steps", "text"];

impl Context<'_> {
    /// The module `__entries`, and the names in it.
    pub(super) fn entries(&self) -> (TokenStream, Vec<Ident>) {
        let (mut items, mut exported, mut taken) =
            (TokenStream::new(), Vec::new(), Unique::default());
        for (index, entry) in self.grammar.entries.iter().enumerate() {
            let name = &self.file.rules[entry.node.index()].name;
            let names = [
                self.declared(name),
                ident(&format!("{}_parser", name.value), name.span),
                taken.ident(&format!("{}Parser", type_name(&name.value))),
            ];
            items.extend(self.entry(index, &names));
            exported.push_all(names);
        }
        let is_free = |name: &&str| exported.iter().all(|function| function != name);
        let (shadows, ast) = (
            PARAMETERS.into_iter().filter(is_free).map(parameter).collect_vec(),
            self.ast_import(),
        );
        let module = quote! {
            pub(super) mod __entries {
                use super::super::super::*;
                use super::{__Actions, __Parser, __rt};
                #(use super::__rt::shadow as #shadows;)*
                #ast #items
            }
        };
        (module, exported)
    }

    fn entry(&self, index: usize, [function, start_builder, builder]: &[Ident; 3]) -> TokenStream {
        let rule = &self.file.rules[self.grammar.entries[index].node.index()];
        let (parameters, generics) = (&self.signature.parameters, &self.signature.generics);
        let names: Vec<&Ident> =
            self.signature.arguments.iter().map(|argument| &argument.name).collect_vec();
        let types: Vec<&TokenStream> =
            self.signature.arguments.iter().map(|argument| &argument.ty).collect_vec();
        let ty =
            self.code.rule_types[self.written.entries[index].rule].tokens().unwrap_or_default();
        let docs = super::docs::of_entry(rule);
        let about_builder = format!("A parser of `{}`, with options.", rule.name.value);
        let (src, source) = (parameter("src"), self.source_type());
        let (options, endings) = (self.options(builder), self.endings(index, &ty));
        let declared = with_last(parameters, &quote!(__Trace = ()));
        let bounded = with_last(parameters, &quote!(__Trace: __rt::Print));
        let traced = with_last(generics, &quote!(__Trace));
        quote! {
            #[doc = #docs]
            #[inline]
            pub fn #function #parameters(#src: #source, #(#names: #types),*) -> __rt::Result<#ty, __rt::Error> {
                self::#start_builder(#(#names),*).parse(#src)
            }

            #[doc = #about_builder]
            #[inline]
            pub fn #start_builder #parameters(#(#names: #types),*) -> #builder #generics {
                let actions = __Actions { #(#names,)* __marker: __rt::PhantomData };
                #builder { actions, limits: __rt::Limits::DEFAULT, trace: () }
            }

            #[doc = #about_builder]
            #[must_use]
            pub struct #builder #declared { actions: __Actions #generics, limits: __rt::Limits, trace: __Trace }

            impl #bounded #builder #traced { #options #endings }
        }
    }

    fn options(&self, builder: &Ident) -> TokenStream {
        let traced = with_last(&self.signature.generics, &quote!(__Print));
        let absorb = self.can_absorb_actions().then(|| {
            quote! {
                /// Has `.recover` give a rule marked `#[recover]` its fallback when an action in it
                /// fails, too. The actions before each such failure then run again.
                pub fn absorb_action_errors(mut self) -> Self {
                    self.limits.absorbs_actions = true;
                    self
                }
            }
        });
        quote! {
            #absorb

            /// Sets how many calls of recursive rules may be open at once. The default is 1,000.
            /// Where the system does not tell the size of the stack, raising it lifts the stack limit.
            pub fn nesting_limit(mut self, levels: __rt::Usize) -> Self {
                self.limits.nesting = levels;
                self
            }

            /// Sets how many bytes of stack the parser may use. The default is what the thread has
            /// left, less a reserve.
            pub fn stack_limit(mut self, bytes: __rt::Usize) -> Self {
                self.limits.stack = __rt::Some(bytes);
                self
            }

            /// Sets how many steps reading ahead may take for each token of the input, to test guards
            /// and make `#[ordered]` choices. The default is 2,000.
            pub fn read_ahead_limit(mut self, steps: __rt::Usize) -> Self {
                self.limits.read_ahead = steps;
                self
            }

            /// Once the input is parsed, hands `print` a row for each production applied and each
            /// token matched, up to the first error.
            pub fn trace<__Print: __rt::FnMut(__rt::TraceRow<'_>)>(self, print: __Print) -> #builder #traced {
                #builder { actions: self.actions, limits: self.limits, trace: print }
            }
        }
    }

    /// The type of what is parsed: a text, or the tokens of an `extern` lexer.
    fn source_type(&self) -> TokenStream {
        if !self.grammar.vocabulary.external {
            return quote!(&'src __rt::Str);
        }
        let token = &self.code.external_type;
        quote!(impl __rt::IntoIterator<Item = (__rt::Result<#token, impl __rt::Debug>, __rt::Range<__rt::Usize>)>)
    }

    /// The calls that end a builder.
    fn endings(&self, index: usize, ty: &TokenStream) -> TokenStream {
        let function = self.plan.entries[index];
        let (method, entry) = (&self.names.functions[function], Literal::usize_unsuffixed(index));
        let min_precedence = self.plan.functions[function].climbs.then(|| quote!(0));
        let [src, offset] = ["src", "offset"].map_both(parameter);
        let (source, end) = (self.source_type(), quote!(__parser.input.end()));
        let (input, rest_type, rest) = match self.grammar.vocabulary.external {
            true => (quote!(super::__input(#src)), quote!(__rt::Usize), end),
            false if self.is_guided() => {
                (quote!(super::__input(#src, __task)), source.clone(), quote!(&#src[#end..]))
            }
            false => (quote!(super::__Input::new(#src)), source.clone(), quote!(&#src[#end..])),
        };
        let success = self.succeed(&quote!((__value, #rest)), &quote!(__parser.input));
        let [whole, prefix] = [false, true].map_both(|is_prefix| {
            quote! {
                let mut __task = __rt::Task::new(#entry, self.limits, #is_prefix);
                let mut __parser = __Parser::__new(#input, self.actions, __task);
            }
        });
        let [cut, uncut] = [
            quote!(let __whole = __parser.__cut(&mut __task);),
            quote!(let __result = __parser.input.uncut(__whole).and(__result);),
        ]
        .map(|code| self.cuts_prefixes().then_some(code));
        let tree = self.file.header.tree.map(|_| {
            let root = Literal::usize_unsuffixed(self.grammar.entries[index].node.index());
            let text = if self.grammar.vocabulary.external { parameter("text") } else { src.clone() };
            let text_parameter = (text != src).then(|| quote!(#text: &'src __rt::Str,));
            quote! {
                /// The syntax tree of `src`, with every error in it. It runs no action.
                #[must_use]
                pub fn tree(self, #text_parameter #src: #source) -> __rt::Tree<'src, super::__tree::Rule> {
                    #whole
                    let __result = __parser.__tree(__task, #text, #root);
                    __parser.__trace(__task, __result.errors().first(), self.trace);
                    __result
                }
            }
        });
        quote! {
            /// Parses the whole of `src`.
            #[inline]
            pub fn parse(self, #src: #source) -> __rt::Result<#ty, __rt::Error> {
                #whole
                let __result = __parser.#method(#min_precedence);
                let __result = __parser.__finish(__task, __result);
                __parser.__trace(__task, __result.as_ref().err(), self.trace);
                __result
            }

            /// Parses up to the first token that cannot continue, and returns the value and all
            /// that follows the last token taken. For `extern` tokens, that is its offset.
            #[inline]
            pub fn prefix(self, #src: #source) -> __rt::Result<(#ty, #rest_type), __rt::Error> {
                #prefix
                #cut
                let __result = __parser.#method(#min_precedence);
                #uncut
                let __result = match __result {
                    __rt::Ok(__value) => #success,
                    _ => __rt::Err(__parser.__failure(__task)),
                };
                __parser.__trace(__task, __result.as_ref().err(), self.trace);
                __result
            }

            /// Finds every error in `src`. There is a value too if there is none, or if rules
            /// marked `#[recover]` have absorbed them all.
            #[must_use]
            pub fn recover(self, #src: #source) -> (__rt::Option<#ty>, __rt::Vec<__rt::Error>) {
                #whole
                let __result = __parser.__recover(__task, |__parser| __parser.#method(#min_precedence));
                __parser.__trace(__task, __result.1.first(), self.trace);
                __result
            }

            /// The tokens that may stand at a byte offset of `src`. It runs no action.
            #[must_use]
            pub fn complete(self, #src: #source, #offset: __rt::Usize) -> __rt::Vec<__rt::Expected> {
                #whole
                __parser.__complete(__task, #offset)
            }

            #tree
        }
    }
}

/// One of the [`PARAMETERS`], which a header's argument of the same name does not meet.
fn parameter(name: &str) -> Ident {
    ident(name, Span::mixed_site())
}
