//! Takes out of a plan the states that stand in it twice, before it is written as code.
//!
//! The construction copies a rule's states into each function that cannot call the rule. Tables
//! hardly mind, but a reader does. `peeks` calls the rule after all, where a second token shows
//! that it may, and `cycles` gives a cycle of left recursion one function.
//!
//! Neither decides anything: on every input, valid or not, the result takes the same tokens and
//! finishes the same productions in the same order. So the machine keeps the full plan.

mod cycles;
mod peeks;

use std::borrow::Cow;

use rd_bnf::grammar::{Grammar, TokenId};
use rd_bnf::util::{BitSet, CollectVec, Id};

use super::{Decision, Plan, State, StateId};

/// The plan that the generated code follows.
pub fn condense(plan: &Plan) -> Cow<'_, Plan> {
    let (grammar, mut condensed) = (&plan.grammar, Cow::Borrowed(plan));
    // Reading ahead goes on from the code's place in the machine's tables, so the two must match.
    // A `soft` or `split` token is taken as another, which these passes do not follow.
    let has_stand_ins =
        grammar.vocabulary.tokens.iter().any(|token| token.soft.is_some() || token.split.is_some());
    if plan.reads_ahead() || has_stand_ins || grammar.ll1 {
        return condensed;
    }
    // A run of characters is passed in one step only where each is decided on alone.
    if grammar.vocabulary.ascii_atoms.is_none() {
        peeks::call_after_peeking(&mut condensed);
    }
    cycles::share(&mut condensed);
    condensed
}

/// Stands for text that is no token, and so for the default arm of a decision.
fn no_token(grammar: &Grammar) -> TokenId {
    grammar.vocabulary.tokens.next_id()
}

fn all_tokens(grammar: &Grammar) -> impl Iterator<Item = TokenId> + use<> {
    (0..=no_token(grammar).index()).map(TokenId::new)
}

/// A look at the token at `depth`, from what to do for each. One that cannot occur has `None`.
fn tabulate(
    grammar: &Grammar,
    depth: usize,
    decide: &dyn Fn(TokenId) -> Option<Decision>,
) -> Decision {
    let choices = all_tokens(grammar).filter_map(|token| Some((token, decide(token)?)));
    let mut choices = choices.collect_vec();
    let Some((_, otherwise)) = choices.pop() else { return Decision::Fail };
    choices.retain(|(_, decision)| *decision != otherwise);
    Decision::peek(depth, Decision::gather(choices), otherwise)
}

/// `state` with another decision, and with just the moves that this makes, in its order.
fn deciding(state: &State, mut decision: Decision) -> State {
    let mut made = Vec::new();
    for at in decision.moves() {
        if !made.contains(&at) {
            made.push(at);
        }
    }
    decision.replace_moves(&|old| made.iter().position(|&at| at == old).map(Decision::Take));
    let moves = made.iter().map(|&at| state.moves[at].clone()).collect_vec();
    State { items: state.items.clone(), moves, decision, ..*state }
}

/// The states that those `pending` lead to within their function, if some are `changed`.
fn reached(
    plan: &Plan,
    changed: &[(StateId, State)],
    mut pending: Vec<StateId>,
) -> BitSet<StateId> {
    let mut seen = BitSet::new();
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            let new = changed.iter().find(|(other, _)| *other == id);
            let state = new.map_or(&plan.states[id], |(_, state)| state);
            for at in state.decision.moves() {
                pending.extend_from_slice(state.moves[at].step.successors());
            }
        }
    }
    seen
}

fn apply(plan: &mut Cow<'_, Plan>, changed: Vec<(StateId, State)>) {
    for (id, state) in changed {
        plan.to_mut().states[id] = state;
    }
}
