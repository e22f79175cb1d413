//! The user's code: each action and condition once, as a method beside the header's arguments.

use proc_macro2::{Ident, Literal, TokenStream};
use rd_bnf::grammar::{AlternativeId, ConditionId};
use rd_bnf::util::{CollectVec, Concat, Id};
use rd_notation::lower::{Action, Nesting, Type, Value, replace_words};
use rd_notation::template::{CollectCode, ToTokens, format_ident, quote, quote_spanned};

use super::Context;

impl Context<'_> {
    /// `struct __Actions` and its methods.
    pub(super) fn actions(&self) -> TokenStream {
        let (parameters, generics) = (&self.signature.parameters, &self.signature.generics);
        let marker = &self.signature.marker;
        let names = self.signature.arguments.iter().map(|argument| &argument.name).collect_vec();
        let types = self.signature.arguments.iter().map(|argument| &argument.ty).collect_vec();
        let actions = self
            .code
            .values
            .entries()
            .filter_map(|(id, value)| match value {
                Value::Action(action) if self.grammar.alternatives[id].has_action => {
                    self.action_method(id, action)
                }
                _ => None,
            })
            .collect_vec();
        let conditions = self.conditions();
        quote! {
            struct __Actions #parameters { #(#names: #types,)* __marker: #marker }

            impl #parameters __Actions #generics { #(#actions)* #conditions }
        }
    }

    /// Whether every type that an action takes and gives is known, so that it can be a method.
    pub(super) fn is_method(&self, id: AlternativeId, action: &Action) -> bool {
        let alternative = &self.grammar.alternatives[id];
        let inputs = action
            .bindings
            .iter()
            .map(|binding| self.code.type_of(alternative.symbols[binding.position]));
        !inputs
            .followed_by([self.code.rule_types[alternative.rule].clone()])
            .any(|ty| matches!(ty, Type::Inferred))
    }

    /// Whether an alternative without an action can be seen to have the type of its rule.
    pub(super) fn is_plainly_typed(&self, id: AlternativeId) -> bool {
        let (alternative, Value::Symbols(kept)) =
            (&self.grammar.alternatives[id], &self.code.values[id])
        else {
            return true;
        };
        let spell = |ty: &Type| {
            let words = ty.tokens()?.to_string().replace(' ', "");
            Some(words.replace("__rt::Str", "str").replace("__rt::", ""))
        };
        let given = kept.iter().map(|&at| self.code.type_of(alternative.symbols[at]));
        let wanted = spell(&self.code.rule_types[alternative.rule]);
        wanted.is_none() || wanted == spell(&Type::together(given.collect_vec()))
    }

    /// The value of such an alternative, in code that shows a wrong type at the item.
    pub(super) fn check_type(&self, id: AlternativeId, value: &TokenStream) -> TokenStream {
        let rule = self.grammar.alternatives[id].rule;
        let ty = self.code.rule_types[rule].tokens();
        let place = match self.code.values[id].inputs()[..] {
            [only] => self.origins.symbols[id][only],
            _ => self.origins.alternatives[id],
        };
        let read = quote_spanned!(place.first=> __value);
        let read = self.placed(read, self.grammar.rules[rule].owner, place);
        quote_spanned!(place.first=> { let __value = #value; let __value: #ty = #read; __value })
    }

    /// Runs an action where it is needed, on its bindings and then its quotations.
    pub(super) fn run_action(
        &self,
        id: AlternativeId,
        action: &Action,
        inputs: &[TokenStream],
    ) -> TokenStream {
        if self.is_method(id, action) {
            let name = &self.names.actions[id];
            return quote!(self.actions.#name(#(#inputs),*));
        }
        let (patterns, lent) = (patterns(action), self.lend(action, &quote!(self.actions)));
        let ty = self.code.rule_types[self.grammar.alternatives[id].rule].clone();
        let mut body = self.body(action, &ty);
        let ty = ty.tokens().unwrap_or_else(|| quote!(_));
        if action.fallible {
            body = quote!((|| -> __rt::Result<#ty, __rt::ActionError> { #body })());
        } else if !matches!(ty.to_string().as_str(), "_" | "()") {
            body = quote!(let __value: #ty = #body; __value);
        }
        // A method call on a binding needs its type, which a bare `None` or `Vec::new()` lacks.
        let symbols = &self.grammar.alternatives[id].symbols;
        let known = action
            .bindings
            .iter()
            .map(|binding| self.code.type_of(symbols[binding.position]).tokens());
        let types = known.followed_by(action.quotations.iter().map(|_| None));
        let types = types.map(|ty| ty.unwrap_or_else(|| quote!(_))).collect_vec();
        quote!({ let (#(#patterns,)*): (#(#types,)*) = (#(#inputs,)*); #lent #body })
    }

    /// Builds a node of `#[ast]` in place, since a method would copy its children once more.
    ///
    /// A rule that a rewrite has put into its caller holds only a part of what the function has
    /// read, so it needs its `own_height`.
    pub(super) fn construct(
        &self,
        id: AlternativeId,
        action: &Action,
        inputs: &[TokenStream],
        own_height: Option<TokenStream>,
    ) -> TokenStream {
        let names = patterns(action).iter().map(ToString::to_string).collect_vec();
        let input =
            |word: &Ident| names.iter().position(|name| word == name).map(|at| inputs[at].clone());
        let node = replace_words(action.block.stream(), &input);
        let levels = self.levels(id);
        match (action.nesting, own_height) {
            (Nesting::None, _) => node,
            (_, Some(height)) => {
                quote!({ self.heights.admit_part(#height, &mut self.control)?; #node })
            }
            (Nesting::Wraps, None) => quote!({ self.heights.wrap(#levels); #node }),
            (Nesting::Holds, None) => {
                quote!({ self.heights.admit(#levels, &mut self.control)?; #node })
            }
        }
    }

    /// What the node of an alternative adds to the height of a tree.
    pub(super) fn levels(&self, id: AlternativeId) -> TokenStream {
        let ty = self.code.rule_types[self.grammar.alternatives[id].rule].tokens();
        quote!(<#ty>::__LEVELS)
    }

    fn action_method(&self, id: AlternativeId, action: &Action) -> Option<TokenStream> {
        let alternative = &self.grammar.alternatives[id];
        let mut types = Vec::new();
        for binding in &action.bindings {
            types.push(self.code.type_of(alternative.symbols[binding.position]).tokens()?);
        }
        for quotation in &action.quotations {
            types.push(if quotation.text { Type::text().tokens()? } else { quote!(__rt::Span) });
        }
        let ty = &self.code.rule_types[alternative.rule];
        let (mut result, body) = (ty.tokens()?, self.body(action, ty));
        if action.fallible {
            result = quote!(__rt::Result<#result, __rt::ActionError>);
        }
        let (name, patterns) = (&self.names.actions[id], patterns(action));
        let lent = self.lend(action, &quote!(self));
        Some(quote! {
            #[inline]
            fn #name(&mut self, #(#patterns: #types),*) -> #result { #lent #body }
        })
    }

    /// A method for each condition, and one that picks among them for the machine.
    fn conditions(&self) -> TokenStream {
        let mut methods = TokenStream::new();
        let mut arms = TokenStream::new();
        for (id, condition) in self.code.conditions.entries() {
            let (name, number) = (condition_name(id), Literal::usize_unsuffixed(id.index()));
            let peek = condition
                .quotations
                .first()
                .map_or(quote!(_), |quotation| quotation.variable.to_token_stream());
            let (lent, block) = (self.lend(condition, &quote!(self)), self.block(condition));
            methods.extend(
                quote!(fn #name(&mut self, #peek: &__rt::Str) -> __rt::Bool { #lent #block }),
            );
            arms.extend(quote!(#number => self.#name(__peek),));
        }
        quote! {
            #methods
            fn __condition(&mut self, __number: __rt::U32, __peek: &__rt::Str) -> __rt::Bool {
                match __number { #arms _ => false }
            }
        }
    }

    /// The user's block, with its value dropped if nothing wants one.
    fn body(&self, action: &Action, ty: &Type) -> TokenStream {
        let block = self.block(action);
        let value = if matches!(ty, Type::Unit) { quote!({ let _ = #block; }) } else { block };
        if action.fallible { quote_spanned!(action.block.span()=> __rt::Ok(#value)) } else { value }
    }

    fn block(&self, action: &Action) -> TokenStream {
        let block = &action.block;
        self.placed(quote!(#block), action.rule, action.location)
    }

    fn lend(&self, action: &Action, holder: &TokenStream) -> TokenStream {
        action.arguments.iter().map(|&at| self.signature.arguments[at].lend(holder)).collect_code()
    }
}

pub(super) fn condition_name(id: ConditionId) -> Ident {
    format_ident!("__condition_{}", id.index())
}

fn patterns(action: &Action) -> Vec<TokenStream> {
    let labels = action.bindings.iter().map(|binding| {
        let name = &binding.name;
        if binding.mutable { quote!(mut #name) } else { quote!(#name) }
    });
    labels
        .followed_by(action.quotations.iter().map(|quotation| quotation.variable.to_token_stream()))
        .collect_vec()
}
