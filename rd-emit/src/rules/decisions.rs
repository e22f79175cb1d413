//! Writes the decision of a state as a `match` or an `if`.
//!
//! A decision is a tree, and each leaf is a move. Where the first token leaves the choice open, its
//! arm looks at the second:
//!
//! ```text
//! match peek() {
//!     NAME => match peek_at(1) { "=" => an assignment, _ => a call },
//!     _ => another statement,
//! }
//! ```

use proc_macro2::{Literal, TokenStream};
use rd_bnf::grammar::{AlternativeId, TokenSet};
use rd_bnf::util::{CollectVec, Concat, Order, Reduce};
use rd_notation::template::quote;
use rd_plan::plan::{Decision, StateId};

use super::block::{Block, local};
use super::writer::{Here, Writer, Written};

impl Writer<'_> {
    pub(super) fn write_decision(
        &mut self,
        block: &mut Block,
        here: &Here,
        decision: &Decision,
    ) -> Written {
        let decision = self.context.without_deep_peek(here.state, decision);
        let code = match decision {
            Decision::Take(at) => {
                let next = self.write_step(block, here.clone(), *at)?;
                return next.map_or(Ok(()), |next| self.go_to(block, next));
            }
            Decision::Fail => quote!(return __rt::Err(__rt::Failed)),
            Decision::Peek { depth, arms, otherwise } => {
                self.peek(here, *depth, arms, otherwise)?
            }
            Decision::Guard { guard, then, otherwise } => {
                let then = self.branch(&Here { tested: Some(*guard), ..here.clone() }, then)?;
                let (holds, otherwise) =
                    (self.context.guard_holds(*guard), self.branch(here, otherwise)?);
                quote!(if #holds { #then } else { #otherwise })
            }
            Decision::Climb { level, then, otherwise } => {
                let (then, otherwise) = (self.branch(here, then)?, self.branch(here, otherwise)?);
                let climbs = climbs(*level);
                quote!(if #climbs { #then } else { #otherwise })
            }
            Decision::Predict(arms) => {
                let fork = self.context.tables.addresses.of_fork(here.state, decision);
                let (fork, mut written) = (Literal::u32_unsuffixed(fork), Vec::new());
                for (index, arm) in arms.iter().enumerate() {
                    let (number, body) =
                        (Literal::usize_unsuffixed(index), self.branch(here, arm)?);
                    let pattern = if index + 1 < arms.len() { quote!(#number) } else { quote!(_) };
                    written.push(quote!(#pattern => { #body }));
                }
                let arm =
                    self.context.pick_arm(here.state, decision, quote!(self.__predict(#fork)?));
                quote!(match #arm { #(#written)* })
            }
        };
        block.push(code);
        Ok(())
    }

    fn peek(
        &mut self,
        here: &Here,
        depth: usize,
        arms: &[(TokenSet, Decision)],
        default: &Decision,
    ) -> Written<TokenStream> {
        let mut written = Vec::new();
        let mut arms: Vec<&(TokenSet, Decision)> = arms.iter().collect_vec();
        arms.order_by_key(|(_, decision)| self.first_alternative(here.state, decision));
        for (tokens, decision) in arms {
            let tokens = tokens.iter().map(|token| &self.context.names.tokens[token]).collect_vec();
            let pattern = quote!(#(__tok::#tokens)|*);
            let (guard, body) = match decision {
                Decision::Climb { level, then, otherwise } if *default == **otherwise => {
                    (Some(climbs(*level)), self.branch(here, then)?)
                }
                _ => (None, self.branch(here, decision)?),
            };
            let guard = guard.as_slice();
            written.push(quote!(#pattern #(if #guard)* => { #body }));
        }
        let (default, ahead) = (self.branch(here, default)?, Literal::usize_unsuffixed(depth));
        let token =
            if depth == 0 { quote!(self.input.peek()) } else { quote!(self.input.peek_at(#ahead)) };
        Ok(quote!(match #token { #(#written)* _ => { #default } }))
    }

    /// The alternative that an arm is for, so that arms stand in written order.
    fn first_alternative(&self, state: StateId, decision: &Decision) -> Option<AlternativeId> {
        let (plan, moves) = (self.context.plan, decision.moves());
        let next = plan.states[state].moves[*moves.first()?].step.successors();
        let items = next.iter().concat_map(|&next| &plan.states[next].items);
        items.filter_map(|item| plan.grammar.productions[item.production].alternative()).least()
    }

    fn branch(&mut self, here: &Here, decision: &Decision) -> Written<TokenStream> {
        self.nested(|writer, block| writer.write_decision(block, here, decision))
    }
}

fn climbs(level: u16) -> TokenStream {
    let (min_precedence, level) = (local("min_precedence"), Literal::u16_unsuffixed(level));
    quote!(#min_precedence <= #level)
}
