//! Passes a run of characters in one step, where a loop would take them one by one to no effect.
//!
//! In `(plain | "\\" escape)*`, with no value and no action, each character of `plain` leads from
//! the head of the loop back to it. Following the plan for each character finds those.

use proc_macro2::{Literal, TokenStream};
use rd_bnf::grammar::{TokenId, TokenSet};
use rd_bnf::util::{CollectVec, Concat};
use rd_notation::template::quote;
use rd_plan::plan::{Call, Decision, Plan, StateId, StateKind, Step};

use super::writer::{Here, Writer};

/// The most moves that are followed for one character. Real grammars need a few for each rule
/// passed. A character that needs more is left to the plain loop, so the limit trades the parser's
/// speed for the generator's time.
const MAX_MOVES: usize = 200;

impl Writer<'_> {
    /// The statement that passes the run at this state, if there can be one.
    pub(super) fn skip_run(&self, here: &Here) -> Option<TokenStream> {
        let (plan, vocabulary) = (self.context.plan, &self.context.grammar.vocabulary);
        let atoms = vocabulary.ascii_atoms.as_ref()?;
        let is_unobserved = self.context.logs.is_none()
            && matches!(plan.states[here.state].kind, StateKind::Have(_))
            && here.value_stack.iter().all(|slot| slot.variables().next().is_none())
            && !vocabulary.tokens.iter().any(|token| token.is_error_node());
        is_unobserved.then_some(())?;
        let run: TokenSet =
            vocabulary.tokens.ids().filter(|&atom| comes_back(plan, here.state, atom)).collect();
        let mut table = atoms.iter().map(|&atom| u8::from(run.contains(atom))).collect_vec();
        table.contains(&1).then_some(())?;
        table.resize(256, 0);
        let table = Literal::byte_string(&table);
        Some(quote!(self.input.skip_run(#table);))
    }
}

/// Whether the parser, on `atom`, takes it and is at `head` again, with no look at what follows.
fn comes_back(plan: &Plan, head: StateId, atom: TokenId) -> bool {
    let (mut state, mut next, mut calls) = (head, Some(atom), Vec::<&Call>::new());
    for _ in 0..MAX_MOVES {
        let Some(at) = only_move(&plan.states[state].decision, next) else { return false };
        state = match &plan.states[state].moves[at].step {
            Step::Match { token, next: after } if next.take() == Some(*token) => *after,
            Step::Call(call) if !plan.functions[call.function].counts_depth && !call.loops => {
                calls.push(call);
                plan.functions[call.function].start
            }
            Step::Reduce { production, next } => {
                let finished = plan.grammar.productions[*production].build.iter();
                let mut finished = finished.concat_map(|build| build.alternatives());
                if finished.any(|alternative| plan.grammar.alternatives[alternative].has_action) {
                    return false;
                }
                *next
            }
            Step::Return { goal } if let Some(call) = calls.pop() => call.next[*goal],
            _ => return false,
        };
        if state == head && calls.is_empty() {
            return next.is_none();
        }
    }
    false
}

/// The move that a decision makes, if the `next` token alone resolves it.
fn only_move(decision: &Decision, next: Option<TokenId>) -> Option<usize> {
    match decision {
        Decision::Take(at) => Some(*at),
        Decision::Peek { depth: 0, arms, otherwise } => {
            let token = next?;
            let arm = arms.iter().find(|arm| arm.0.contains(token));
            only_move(arm.map_or(otherwise, |arm| &arm.1), next)
        }
        _ => None,
    }
}
