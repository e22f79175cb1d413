//! The methods of `__Parser` that hand work to the machine. All entries share them.
//!
//! Each is generic or `#[inline]`, so one that is never called is never compiled.

use proc_macro2::TokenStream;
use rd_notation::template::quote;
use rd_plan::textbook::Textbook;

use super::Context;

impl Context<'_> {
    pub(super) fn jobs(&self, fuses_trees: bool) -> TokenStream {
        let (parameters, generics) = (&self.signature.parameters, &self.signature.generics);
        let has_conditions = !self.code.conditions.is_empty();
        let outcomes = has_conditions.then(|| quote!(__job.replay(&self.scout.outcomes);));
        let cut = self.cuts_prefixes().then(|| self.cut_job());
        let machine_input = self.machine_input();
        let success = self.succeed(&quote!(__value), &quote!(self.input));
        let table = Textbook::new(self.full_plan).trace_table(self.full_plan);
        let (recover, tree) =
            (self.recover_job(), self.file.header.tree.map(|_| tree_job(fuses_trees)));
        quote! {
            impl #parameters __Parser #generics {
                fn __job<__T>(
                    &mut self,
                    __task: __rt::Task,
                    __work: impl __rt::FnOnce(&__rt::Job<'_>, __rt::Evaluate<'_>) -> __T,
                ) -> __T {
                    #machine_input
                    let mut __job = __rt::Job::new(&__PROGRAM, __task, __src, &__lex);
                    #outcomes
                    __work(&__job, __evaluate)
                }

                #[inline]
                fn __finish<__T>(
                    &mut self, __task: __rt::Task, __result: __rt::Result<__T, __rt::Failed>,
                ) -> __rt::Result<__T, __rt::Error> {
                    match __result {
                        __rt::Ok(__value) if self.input.peek() == __tok::END_OF_INPUT => #success,
                        _ => __rt::Err(self.__failure(__task)),
                    }
                }

                #[cold]
                fn __failure(&mut self, __task: __rt::Task) -> __rt::Error {
                    let (__stop, __position) = (self.control.stop.take(), self.input.position());
                    self.__job(__task, |__job, _| __job.failure(__stop, __position))
                }

                #[inline]
                fn __trace<__P: __rt::Print>(&mut self, __task: __rt::Task, __error: __rt::Option<&__rt::Error>, mut __print: __P) {
                    if __P::IS_WANTED {
                        self.__job(__task, |__job, __evaluate| {
                            __job.trace(#table, __evaluate, __error, &mut |__row| __print.print(__row))
                        });
                    }
                }

                #[inline]
                fn __complete(&mut self, __task: __rt::Task, __offset: __rt::Usize) -> __rt::Vec<__rt::Expected> {
                    self.__job(__task, |__job, __evaluate| __job.complete(__offset, __evaluate))
                }

                #recover #tree #cut
            }
        }
    }

    /// Whether `.prefix` has the machine find where it ends, and parses up to there. The machine runs
    /// no action, so it cannot where a Rust condition may depend on one.
    pub(super) fn cuts_prefixes(&self) -> bool {
        self.code.conditions.is_empty() && !self.full_plan.ends_at_any_misfit()
    }

    /// `__cut` ends the input where a prefix must, and returns the whole text.
    fn cut_job(&self) -> TokenStream {
        let machine_input = self.machine_input();
        let scout = self
            .has_scout()
            .then(|| quote!({ #machine_input self.scout.cut(__task.cut, __lex()); }));
        quote! {
            #[inline]
            fn __cut(&mut self, __task: &mut __rt::Task) -> &'src __rt::Str {
                __task.cut = self.__job(*__task, |__job, _| __job.end_of_prefix());
                #scout
                let __rt::Some(__cut) = __task.cut else { return self.input.source() };
                self.input.cut(__cut)
            }
        }
    }

    /// Binds what the machine reads: `__src`, `__lex` and `__evaluate`.
    pub(super) fn machine_input(&self) -> TokenStream {
        let (src, tokens) = match self.grammar.vocabulary.external {
            true => (quote!(__rt::None::<&__rt::Str>), quote!(__from.list())),
            false if self.is_guided() => {
                (quote!(__rt::Some(__from.source())), quote!(__tokens(__from.source(), self.task)))
            }
            false => (quote!(__rt::Some(__from.source())), quote!(__tokens(__from.source()))),
        };
        quote! {
            let (__from, __actions) = (&self.input, &mut self.actions);
            let (__src, __lex) = (#src, || __rt::Box::new(#tokens) as _);
            let __evaluate: __rt::Evaluate<'_> = &mut |__number, __peek| __actions.__condition(__number, __peek);
        }
    }

    /// Whether `.absorb_action_errors()` is offered. It parses again, and the values of `extern`
    /// tokens can be taken only once.
    pub(super) fn can_absorb_actions(&self) -> bool {
        let vocabulary = &self.grammar.vocabulary;
        !vocabulary.external && vocabulary.tokens.iter().any(|token| token.is_error_node())
    }

    /// Where there are fallbacks, the errors are found first, so that no action runs twice. That
    /// cannot be done with Rust conditions, which may depend on the actions, unless it must be:
    /// the values of `extern` tokens can be taken only once.
    fn recover_job(&self) -> TokenStream {
        let tokens = &self.grammar.vocabulary.tokens;
        let has_error_nodes = tokens.iter().any(|token| token.is_error_node());
        let parse = quote!({
            let __result = __parse(self);
            self.__finish(__task, __result)
        });
        let find = quote! {
            let mut __repair = self.__job(__task, |__job, __evaluate| __job.recover(__evaluate));
        };
        let plain = quote! {
            let __error = match #parse {
                __rt::Ok(__value) => return (__rt::Some(__value), __rt::Vec::new()),
                __rt::Err(__error) => __error,
            };
        };
        let scout = quote!(self.scout = __rt::Scout::over(__task, &__lexemes););
        let scout = self.plan.reads_ahead().then_some(scout);
        let ordinals = self.grammar.vocabulary.external.then(|| quote!(&__repair.ordinals()));
        let reparse = quote! {
            loop {
                if let __rt::Some(__lexemes) = __repair.lexemes() {
                    #scout
                    self.input.repair(__lexemes, #ordinals);
                    self.control = __rt::Control::new(__task.limits);
                }
                let __result = __parse(self);
                if !__repair.absorb(&mut self.control, self.input.source()) {
                    return __repair.conclude(self.__finish(__task, __result));
                }
            }
        };
        let body = if !has_error_nodes {
            quote!(#plain #find __repair.conclude(__rt::Err(__error)))
        } else if self.code.conditions.is_empty() || self.grammar.vocabulary.external {
            quote!(#find #reparse)
        } else {
            quote! {
                #plain #find
                if !__repair.covers(&__error) {
                    return __repair.conclude(__rt::Err(__error));
                }
                #reparse
            }
        };
        quote! {
            fn __recover<__T>(
                &mut self, __task: __rt::Task, __parse: fn(&mut Self) -> __rt::Result<__T, __rt::Failed>,
            ) -> (__rt::Option<__T>, __rt::Vec<__rt::Error>) {
                #body
            }
        }
    }
}

fn tree_job(is_fused: bool) -> TokenStream {
    let evaluate = (!is_fused).then(|| quote!(__evaluate));
    quote! {
        #[inline]
        fn __tree(&mut self, __task: __rt::Task, __src: &'src __rt::Str, __root: __rt::U16) -> __rt::Tree<'src, __tree::Rule> {
            self.__job(__task, |__job, __evaluate| match __logging::tree::<__Lexer>(__job, __src, #evaluate) {
                __rt::Ok(__sound) => __sound,
                __rt::Err(__begun) => __job.tree(__src, __tree::LAYOUT, __tree::rule, __root, __begun, __evaluate),
            })
        }
    }
}
