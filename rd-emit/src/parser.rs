//! The state of one parse, and how it calls on the machine to read ahead.

use proc_macro2::{Literal, TokenStream};
use rd_bnf::grammar::{Builtin, GuardId, Test, TokenId, TokenSet};
use rd_lexer::Lexer;
use rd_notation::template::quote;
use rd_plan::plan::Decision;
use rd_plan::program::Tables;

use super::Context;
use super::actions::condition_name;

impl Context<'_> {
    /// `struct __Parser`, with the methods that are no rules.
    pub(super) fn parser(&self) -> TokenStream {
        let (parameters, generics) = (&self.signature.parameters, &self.signature.generics);
        let Tables { code, rows, text, .. } = self.tables;
        let (code, rows) = (Literal::byte_string(code), Literal::byte_string(rows));
        let reads_ahead = self.has_scout();
        let field = reads_ahead.then(|| quote!(scout: __rt::Scout<'src>,));
        let new_scout = reads_ahead.then(|| quote!(scout: __rt::Scout::new(__task),));
        let heights = self.bounds_depth().then(|| quote!(heights: __rt::Heights,));
        let new_heights =
            self.bounds_depth().then(|| quote!(heights: __rt::Heights::new(__task.limits),));
        let (spares, nodes): (Vec<_>, Vec<_>) =
            self.written.rules.ids().filter_map(|rule| self.spares(rule)).unzip();
        let reading_ahead = reads_ahead.then(|| self.reading_ahead());
        let [task, new_task] = [quote!(task: __rt::Task,), quote!(task: __task,)]
            .map(|code| self.is_guided().then_some(code));
        quote! {
            struct __Parser #parameters {
                input: __Input<'src>,
                control: __rt::Control,
                actions: __Actions #generics,
                #field #heights #(#spares: __rt::Spares<#nodes>,)* #task
            }

            impl #parameters __Parser #generics {
                #[inline]
                fn __new(__start: __Input<'src>, __actions: __Actions #generics, __task: __rt::Task) -> Self {
                    Self { input: __start, control: __rt::Control::new(__task.limits), actions: __actions, #new_scout #new_heights #(#spares: __rt::Spares::NONE,)* #new_task }
                }

                #reading_ahead
            }

            static __PROGRAM: __rt::Program<'static> = __rt::Program::new(#code, #rows, #text).with_cache(&__CACHE);
            static __CACHE: __rt::Cache = __rt::Cache::new();
        }
    }

    /// Whether the lexer asks the machine what can come next, and so must know the entry.
    pub(super) fn is_guided(&self) -> bool {
        !self.grammar.vocabulary.contextual.is_empty()
    }

    /// The methods that test a guard and make a prediction.
    pub(super) fn reading_ahead(&self) -> TokenStream {
        let machine_input = self.machine_input();
        let here = match self.logs {
            Some(_) => quote!(let __here = self.input.standpoint();),
            None => quote! {
                #machine_input
                let __at = __rt::Whereabouts::Apart(self.input.position(), &__lex);
                let __here = __rt::Standpoint { program: &__PROGRAM, whereabouts: __at, src: __src, evaluate: __evaluate };
            },
        };
        let ask = |question: TokenStream| {
            quote! {
                #here
                let __verdict = self.scout.#question(__number, __here);
                self.control.arm(__verdict)
            }
        };
        let (test, predict) = (ask(quote!(test)), ask(quote!(predict)));
        quote! {
            fn __holds(&mut self, __number: __rt::U32) -> __rt::Result<__rt::Bool, __rt::Failed> {
                { #test }.map(|__arm| __arm == 0)
            }

            fn __predict(&mut self, __number: __rt::U32) -> __rt::Result<__rt::Usize, __rt::Failed> {
                #predict
            }
        }
    }

    /// The expression that tests a guard.
    pub(super) fn guard_holds(&self, guard: GuardId) -> TokenStream {
        let tests = self.grammar.guards[guard].tests.iter().map(|&test| {
            if let Test::Builtin(builtin, holds) = test {
let negation = (!holds).then(|| quote!(!));
return Some(match builtin {
Builtin::Space => quote!(#negation self.input.is_after_space()),
Builtin::LineBreak => quote!(#negation self.input.is_after_line_break()),
Builtin::EndOfInput => quote!(#negation self.scout.is_at_end(self.input.peek())),
});
}
let Test::Rust(condition) = test else { return None };
            let (number, name) = (Literal::u32_unsuffixed(condition.0), condition_name(condition));
            if self.logs.is_some() {
                return Some(quote!(self.input.meets(#number)));
            }
            Some(quote!(self.scout.note(#number, self.input.position(), self.actions.#name(self.input.peek_text()))))
        });
        let number = Literal::u32_unsuffixed(guard.0);
        match tests.collect::<Option<Vec<TokenStream>>>() {
            Some(conditions) => quote!(#(#conditions)&&*),
            None => quote!(self.__holds(#number)?),
        }
    }

    pub(super) fn lexer(&self, lexer: &Lexer) -> TokenStream {
        super::lexer::emit(
            &self.grammar.vocabulary,
            lexer,
            self.code,
            &self.tokens_after_sentences(),
        )
    }

    /// The tokens that a decision tells from the end of the input. `.prefix` must see those as
    /// they are, even where the text only looks like the start of one.
    fn tokens_after_sentences(&self) -> TokenSet {
        let mut tokens = TokenSet::new();
        for state in self.plan.states.iter() {
            if let Decision::Peek { arms, .. } = &state.decision
                && state.moves.iter().any(|choice| choice.lookahead.contains(TokenId::END))
            {
                for (set, _) in arms {
                    tokens.add_all(set);
                }
            }
        }
        tokens
    }
}
