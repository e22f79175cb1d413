//! What lets rust-analyzer find, describe and rename rules and tokens.
//!
//! It follows a word of the grammar to the identifiers of the expansion that have its span. So each
//! rule and token is declared as a function, and each use of it is a mention of that function:
//!
//! ```text
//! sum: i64 ::= sum "+" NUM | NUM;      /// sum ::= sum "+" NUM | NUM
//!                                      fn sum() -> i64 { sum; NUM; NUM; loop {} }
//! ```
//!
//! An entry has a function already, which its uses mention. Its callers in Rust are then among its
//! references, and are renamed with it.

use proc_macro2::{Ident, Span, TokenStream};
use rd_bnf::util::{CollectVec, Concat, Id, PushAll, Set};
use rd_notation::identifiers::ident;
use rd_notation::syntax::ast::{File, ItemKind, Operator, Rule, Text};
use rd_notation::template::quote;

use super::signature::with_last;
use super::{Context, docs};

impl Context<'_> {
    /// The module `__names`.
    pub(super) fn navigation(&self) -> TokenStream {
        let written = self.file;
        let (mut items, mut declared) = (TokenStream::new(), Set::new());
        let mut mentioned: Vec<&Text> = Vec::new();
        for (index, rule) in written.rules.iter().enumerate() {
            declared.insert(&*rule.name.value);
            let is_entry = self.grammar.entries.iter().any(|entry| entry.node.index() == index);
            items.extend(self.rule_function(rule, is_entry));
            mentioned.push_all(levels(rule));
        }
        for (name, docs, ty) in tokens(written) {
            // A token that several modes declare is one token.
            if declared.insert(&name.value) {
                let (name, parameters) = (self.declared(name), &self.signature.parameters);
                items.extend(quote!(#[doc = #docs] fn #name #parameters() -> #ty { loop {} }));
            } else {
                mentioned.push(name);
            }
        }
        for operator in written.precedence.iter().concat_map(|line| &line.operators) {
            let Operator::Name(name) = operator else { continue };
            if declared.insert(&name.value) {
                let name = self.declared(name);
                items.extend(quote!(#[doc = "A level of the `precedence` table."] fn #name() {}));
            } else {
                mentioned.push(name);
            }
        }
        mentioned.retain(|name| declared.contains(&*name.value));
        let (mentions, ast) = (self.mentions(&mentioned), self.ast_import());
        quote! {
            #[allow(path_statements, unused_must_use)]
            mod __names {
                use super::super::super::*;
                use super::__rt;
                #ast #items
                fn __levels() { #mentions }
            }
        }
    }

    fn rule_function(&self, rule: &Rule, is_entry: bool) -> TokenStream {
        let names = rule.items().into_iter().filter_map(|item| match &item.kind {
            ItemKind::Name(name, _) => Some(name),
            _ => None,
        });
        let mentions = self.mentions(&names.collect_vec());
        if is_entry {
            let name = ident(&rule.name.value, Span::call_site());
            return quote!(use super::__entries::#name; const _: fn() = || { #mentions };);
        }
        let (mut generics, mut parameters) = (self.signature.parameters.clone(), Vec::new());
        for parameter in &rule.parameters {
            let name = self.declared(&parameter.name);
            parameters.push(match &parameter.type_name {
                Some(ty) => {
                    generics = with_last(&generics, &quote!(#ty));
                    quote!(#name: #ty)
                }
                None => quote!(#name: ()),
            });
        }
        let (name, docs) = (self.declared(&rule.name), docs::of_rule(rule));
        let ty = self
            .code
            .type_of_rule(self.grammar, rule)
            .or(rule.ty.clone())
            .into_iter()
            .collect_vec();
        quote! {
            #[doc = #docs]
            fn #name #generics(#(#parameters),*) #(-> #ty)* { #mentions loop {} }
        }
    }

    /// The words of an included file all have the span of its path, which a rename would replace.
    fn mentions(&self, names: &[&Text]) -> TokenStream {
        let own = names.iter().filter(|name| self.included_at(name.location).is_none());
        let names = own.map(|name| ident(&name.value, name.span)).collect_vec();
        quote!(#(#names;)*)
    }

    /// So what an included file declares can be found but not renamed. Nor can a rule that is named
    /// by a keyword of Rust, since rust-analyzer would miss its uses.
    pub(super) fn declared(&self, name: &Text) -> Ident {
        let declared = ident(&name.value, name.span);
        if declared == name.value && self.included_at(name.location).is_none() {
            return declared;
        }
        fixed(name)
    }
}

/// A name that an editor can go to, but will not put another in the place of.
pub(super) fn fixed(name: &Text) -> Ident {
    ident(&name.value, Span::mixed_site().located_at(name.span))
}

/// Each declaration of a named token, with its documentation and its type.
fn tokens(file: &File) -> Vec<(&Text, String, TokenStream)> {
    let mut found = Vec::new();
    for token in &file.tokens {
        found.push_all(
            token.name.as_ref().map(|name| (name, docs::of_token(token), quote!(&'src str))),
        );
    }
    for token in file.external.iter().concat_map(|block| &block.tokens) {
        if let Operator::Name(name) = &token.spelling {
            let ty = token.value.as_ref().map_or(quote!(()), |(ty, _)| ty.clone());
            found.push((name, format!("The `extern` token `{}`.", token.pattern), ty));
        }
    }
    found
}

/// The names in the `#[level(…)]` of a rule's alternatives.
fn levels(rule: &Rule) -> impl Iterator<Item = &Text> {
    rule.alternatives.iter().filter_map(|alternative| match &alternative.level {
        Some(Operator::Name(name)) => Some(name),
        _ => None,
    })
}
