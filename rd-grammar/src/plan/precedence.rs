//! What the `precedence` table adds to the decisions: floors, and no chain of `nonassoc` operators.

use super::lookahead::Lookaheads;
use super::{Decision, StateId, Step};
use crate::grammar::{Grammar, TokenSet};
use crate::transform::{Automaton, Place};
use crate::util::IdVec;

pub(super) fn with_precedence(
    grammar: &Grammar,
    automaton: &Automaton,
    lookaheads: &Lookaheads,
    plain: &IdVec<StateId, Decision>,
) -> IdVec<StateId, Decision> {
    let mut decisions = plain.clone();
    for (id, place) in automaton.places.entries() {
        for (at, edge) in place.edges.iter().enumerate() {
            if let Step::Reduce { production, next } = edge.step
                && let Some(binding) = grammar.productions[production].binding
                && binding.nonassoc
                && binding.floor.is_some()
            {
                let edges = &automaton.places[next].edges;
                let chains = |it: usize| edges[it].level == Some(binding.level);
                let reduce = unless_chained(at, &plain[next], &lookaheads.edges[next], &chains);
                decisions[id].replace_moves(&|it| (it == at).then(|| reduce.clone()));
            }
        }
        if automaton.has_climbing_rule(place) {
            climb(place, &mut decisions[id]);
        }
    }
    decisions
}

/// Makes the move `at`, unless the `next` decision would then make one that `chains`. The same
/// token may also end the expression, as `>` does in `< a < b >`.
fn unless_chained(
    at: usize,
    next: &Decision,
    lookaheads: &[TokenSet],
    chains: &dyn Fn(usize) -> bool,
) -> Decision {
    let mut arms: Vec<(TokenSet, Decision)> = Vec::new();
    let mut operators = TokenSet::new();
    for it in (0..lookaheads.len()).filter(|&it| chains(it)) {
        operators.add_all(&lookaheads[it]);
    }
    for token in operators.iter() {
        let verdict = foresee(next.knowing_first(token), at, chains);
        match arms.iter_mut().find(|arm| arm.1 == verdict) {
            Some(arm) => drop(arm.0.insert(token)),
            None => arms.push((TokenSet::of(token), verdict)),
        }
    }
    Decision::peek(0, arms, Decision::Take(at))
}

/// A guard is not tested ahead of the operator's action, so a chain behind one is taken as certain.
fn foresee(next: &Decision, at: usize, chains: &dyn Fn(usize) -> bool) -> Decision {
    match next {
        Decision::Peek { depth, arms, otherwise } => {
            let (otherwise, mut others) = (foresee(otherwise, at, chains), Vec::new());
            for (tokens, arm) in arms {
                others.push((tokens.clone(), foresee(arm, at, chains)));
            }
            others.retain(|arm| arm.1 != otherwise);
            Decision::peek(*depth, others, otherwise)
        }
        _ if next.moves().into_iter().any(chains) => Decision::Fail,
        _ => Decision::Take(at),
    }
}

/// Makes each operator wait for the floor.
fn climb(place: &Place, decision: &mut Decision) {
    let returns = place.edges.iter().position(|edge| matches!(edge.step, Step::Return { .. }));
    let Some(otherwise) = returns else { return };
    decision.replace_moves(&|then| {
        place.edges[then].level.map(|level| Decision::Climb { level, then, otherwise })
    });
}
