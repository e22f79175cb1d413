//! A second parser for `#[tree]`: the same rules, which log nodes in place of running actions.
//!
//! It takes sound input only, and is an optimisation. The machine makes the same tree.

use proc_macro2::TokenStream;
use rd_bnf::util::CollectVec;
use rd_lexer::Lexer;
use rd_notation::lower::{Code, Type, Value};
use rd_notation::template::quote;
use rd_plan::program::TreeLayout;

use super::names::Names;
use super::signature::Signature;
use super::{Context, UnknownType, rules};

impl Context<'_> {
    /// Whether its lexing is fused into its decisions. If not, it takes tokens from a queue: reading
    /// ahead needs one anyway, and trivia can be matched again only by a lexer that keeps no state.
    pub(super) fn fuses_trees(&self, lexer: &Lexer) -> bool {
        !self.plan.reads_ahead() && !self.grammar.vocabulary.external && !lexer.has_state()
    }

    /// The module `__logging`. It is generic, so only a call of `.tree` has it compiled.
    pub(super) fn tree_parser(
        &self,
        layout: &TreeLayout,
        is_fused: bool,
    ) -> Result<TokenStream, UnknownType> {
        let code = &Code {
            rule_types: self.code.rule_types.iter().map(|_| Type::Unit).collect(),
            token_types: self.code.token_types.iter().map(|_| Type::Unit).collect(),
            values: self.code.values.iter().map(|_| Value::Symbols(Vec::new())).collect(),
            ..Code::default()
        };
        let (input, bound) = match is_fused {
            true => (quote!(__rt::lex::Logged), quote!(__rt::lex::Scanner)),
            false => (quote!(__rt::lex::Batched), quote!(__rt::lex::StandIns)),
        };
        let signature = Signature {
            parameters: quote!(<'src, __S: #bound>),
            generics: quote!(<'src, __S>),
            marker: TokenStream::new(),
            arguments: Vec::new(),
        };
        let names = Names::new(self.plan);
        let context = Context { code, names, signature, logs: Some(layout), ..*self };
        let rules = rules::rules(&context)?;
        let [evaluate, arguments] = match is_fused {
            true => [quote!(), quote!(__src)],
            false => [quote!(__evaluate: __rt::Evaluate<'_>), quote!(__job, __src, __evaluate)],
        };
        let reads_ahead = context.has_scout();
        let scout = reads_ahead.then(|| quote!(scout: __rt::Scout<'src>));
        let new_scout = reads_ahead.then(|| quote!(scout: __rt::Scout::new(__job.task)));
        let reading_ahead = reads_ahead.then(|| context.reading_ahead());
        let calls = self
            .plan
            .entries
            .iter()
            .enumerate()
            .map(|(index, &function)| {
                let min_precedence = self.plan.functions[function].climbs.then(|| quote!(0));
                let method = &self.names.functions[function];
                quote!(#index => __parser.#method(#min_precedence),)
            })
            .collect_vec();
        Ok(quote! {
            mod __logging {
                use super::{__PROGRAM, __rt, __tok, __tree};

                struct __Parser<'src, __S> { input: #input<'src, __S>, control: __rt::Control, #scout }

                pub(super) fn tree<'src, __S: #bound>(
                    __job: &__rt::Job<'_>, __src: &'src __rt::Str, #evaluate
                ) -> __rt::Result<__rt::Tree<'src, __tree::Rule>, __rt::Unfinished> {
                    let input = #input::<__S>::new(#arguments).ok_or(__rt::Unfinished::NONE)?;
                    let mut __parser = __Parser { input, control: __rt::Control::new(__job.task.limits), #new_scout };
                    let __result = match __job.task.entry { #(#calls)* _ => __rt::Err(__rt::Failed) };
                    __parser.input.finish(__result, __src, __tree::LAYOUT, __tree::rule)
                }

                impl<'src, __S: #bound> __Parser<'src, __S> { #reading_ahead }

                #rules
            }
        })
    }
}
