//! The methods of `__Parser` that hand work to the machine. All entries share them.
//!
//! Each is generic or `#[inline]`, so one that is never called is never compiled.

use proc_macro2::TokenStream;
use quote::quote;

use super::Context;
use crate::views::Textbook;

impl Context<'_> {
    pub(super) fn jobs(&self, has_tree_parser: bool) -> TokenStream {
        let (parameters, generics) = (&self.signature.parameters, &self.signature.generics);
        let has_guards = !self.grammar.guards.is_empty();
        let trials = if has_guards {
            quote!(self.trials)
        } else {
            quote!(__rt::Trials::new(__task.is_prefix))
        };
        let machine_input = self.machine_input();
        let table = Textbook::new(self.plan).trace_table(self.plan);
        let (recover, tree) =
            (self.recover_job(), self.file.header.tree.map(|_| tree_job(has_tree_parser)));
        quote! {
            impl #parameters __Parser #generics {
                fn __job<__T>(
                    &mut self,
                    __task: __rt::Task,
                    __work: impl __rt::FnOnce(&__rt::Job<'_>, &__rt::Trials<'_>, __rt::Evaluate<'_>) -> __T,
                ) -> __T {
                    #machine_input
                    let __job = __rt::Job {
                        program: &__PROGRAM, entry: __task.entry, src: __src, lex: &__lex, nesting: __task.limits.nesting,
                    };
                    __work(&__job, &#trials, __evaluate)
                }

                #[inline]
                fn __finish<__T>(
                    &mut self, __task: __rt::Task, __result: __rt::Result<__T, __rt::Failed>,
                ) -> __rt::Result<__T, __rt::Error> {
                    match __result {
                        __rt::Ok(__value) if self.input.peek() == __tok::END_OF_INPUT => __rt::Ok(__value),
                        _ => __rt::Err(self.__failure(__task)),
                    }
                }

                #[cold]
                fn __failure(&mut self, __task: __rt::Task) -> __rt::Error {
                    let (__stop, __position) = (self.control.stop.take(), self.input.position());
                    self.__job(__task, |__job, __trials, _| __job.failure(__stop, __position, __trials))
                }

                #[inline]
                fn __trace<__P: __rt::Print>(&mut self, __task: __rt::Task, __error: __rt::Option<&__rt::Error>, mut __print: __P) {
                    if __P::IS_WANTED {
                        self.__job(__task, |__job, __trials, __evaluate| {
                            __job.trace(#table, __trials, __evaluate, __error, &mut |__row| __print.print(__row))
                        });
                    }
                }

                #[inline]
                fn __complete(&mut self, __task: __rt::Task, __offset: __rt::Usize) -> __rt::Vec<__rt::Expected> {
                    self.__job(__task, |__job, _, __evaluate| __job.complete(__offset, __evaluate))
                }

                #recover #tree
            }
        }
    }

    /// Binds what the machine reads: `__src`, `__lex` and `__evaluate`.
    pub(super) fn machine_input(&self) -> TokenStream {
        let (src, tokens) = match self.grammar.vocabulary.external {
            true => (quote!(__rt::None), quote!(__from.list())),
            false => (quote!(__rt::Some(__from.source())), quote!(__tokens(__from.source()))),
        };
        quote! {
            let (__from, __actions) = (&self.input, &mut self.actions);
            let (__src, __lex) = (#src, || __rt::Box::new(#tokens) as _);
            let __evaluate: __rt::Evaluate<'_> = &mut |__number, __peek| __actions.__condition(__number, __peek);
        }
    }

    /// Where there are fallbacks, the errors are found first, so that no action runs twice. That
    /// cannot be done with Rust conditions, which may depend on the actions, unless it must be:
    /// the values of `extern` tokens can be taken only once.
    fn recover_job(&self) -> TokenStream {
        let tokens = &self.grammar.vocabulary.tokens;
        let has_holes = tokens.iter().any(|token| token.is_hole());
        let parse = quote!({
            let __result = __parse(self);
            self.__finish(__task, __result)
        });
        let find = quote! {
            let mut __repair = self.__job(__task, |__job, __trials, __evaluate| __job.recover(__trials, __evaluate));
        };
        let plain = quote! {
            let __error = match #parse {
                __rt::Ok(__value) => return (__rt::Some(__value), __rt::Vec::new()),
                __rt::Err(__error) => __error,
            };
        };
        let has_guards = !self.grammar.guards.is_empty();
        let trials = has_guards.then(|| quote!(self.trials = __rt::Trials::over(&__lexemes);));
        let restart = quote! {
            #trials
            self.input.repair(__lexemes);
            self.control = __rt::Control::new(__task.limits);
        };
        let body = if !has_holes {
            quote!(#plain #find __repair.conclude(__rt::Err(__error)))
        } else if self.code.conditions.is_empty() || self.grammar.vocabulary.external {
            quote! {
                #find
                if let __rt::Some(__lexemes) = __repair.lexemes.take() { #restart }
                __repair.conclude(#parse)
            }
        } else {
            quote! {
                #plain #find
                let __rt::Some(__lexemes) = __repair.lexemes.take().filter(|_| __repair.errors[0] == __error) else {
                    return __repair.conclude(__rt::Err(__error));
                };
                #restart
                __repair.conclude(#parse)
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

fn tree_job(has_tree_parser: bool) -> TokenStream {
    let if_sound = has_tree_parser.then(|| {
        quote!(if let __rt::Some(__sound) = __logging::tree::<__Lexer>(__task, __src) {
            return __sound;
        })
    });
    quote! {
        #[inline]
        fn __tree(&mut self, __task: __rt::Task, __src: &'src __rt::Str, __root: __rt::U16) -> __rt::Tree<'src, __tree::Rule> {
            #if_sound
            self.__job(__task, |__job, _, __evaluate| __job.tree(__src, __tree::LAYOUT, __tree::rule, __root, __evaluate))
        }
    }
}
