//! A second parser for `#[tree]`: the same rules, which log nodes in place of running actions.
//!
//! It takes sound input only, and is an optimisation. The machine makes the same tree.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::Names;
use super::signature::Signature;
use super::{Context, UnknownType, rules};
use crate::lexer::Lexer;
use crate::lower::{Code, Type, Value};
use crate::program::TreeLayout;

impl Context<'_> {
    /// Whether there is such a parser. Reading ahead is the machine's work anyway, and trivia can be matched
    /// again only by a lexer that keeps no state.
    pub(super) fn has_tree_parser(&self, lexer: &Lexer) -> bool {
        self.file.header.tree.is_some()
            && !self.plan.reads_ahead()
            && !self.grammar.vocabulary.external
            && !lexer.has_state()
    }

    /// The module `__logging`. It is generic, so only a call of `.tree` has it compiled.
    pub(super) fn tree_parser(&self, layout: &TreeLayout) -> Result<TokenStream, UnknownType> {
        let code = &Code {
            rule_types: self.code.rule_types.iter().map(|_| Type::Unit).collect(),
            token_types: self.code.token_types.iter().map(|_| Type::Unit).collect(),
            values: self.code.values.iter().map(|_| Value::Symbols(Vec::new())).collect(),
            ..Code::default()
        };
        let signature = Signature {
            parameters: quote!(<'src, __S: __rt::lex::Scanner>),
            generics: quote!(<'src, __S>),
            marker: TokenStream::new(),
            arguments: Vec::new(),
        };
        let names = Names::new(self.plan);
        let rules = rules::rules(&Context { code, names, signature, logs: Some(layout), ..*self })?;
        let calls = self.plan.entries.iter().enumerate().map(|(index, &function)| {
            let floor = self.plan.functions[function].climbs.then(|| quote!(0));
            let method = &self.names.functions[function];
            quote!(#index => parser.#method(#floor).ok()?,)
        });
        Ok(quote! {
            mod __logging {
                use super::{__rt, __tok, __tree};

                struct __Parser<'src, __S> { input: __rt::lex::Logged<'src, __S>, control: __rt::Control }

                pub(super) fn tree<__S: __rt::lex::Scanner>(
                    task: __rt::Task, src: &__rt::Str,
                ) -> __rt::Option<__rt::Tree<'_, __tree::Rule>> {
                    let input = __rt::lex::Logged::<__S>::new(src)?;
                    let mut parser = __Parser { input, control: __rt::Control::new(task.limits) };
                    match task.entry { #(#calls)* _ => return __rt::None }
                    parser.input.finish(__tree::LAYOUT, __tree::rule)
                }

                #rules
            }
        })
    }
}
