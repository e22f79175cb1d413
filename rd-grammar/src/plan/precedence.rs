//! What the `precedence` table adds to the decisions: floors, and no chain of `nonassoc` operators.

use super::lookahead::Lookaheads;
use super::{Decision, StateId, Step};
use crate::grammar::{Grammar, TokenSet};
use crate::transform::{Automaton, Place};
use crate::util::{CollectVec, IdVec};

pub(super) fn with_precedence(
    grammar: &Grammar,
    automaton: &Automaton,
    lookaheads: &Lookaheads,
    mut decisions: IdVec<StateId, Decision>,
) -> IdVec<StateId, Decision> {
    // These look into other decisions, so all are made before any of those changes.
    let mut reductions = Vec::new();
    for (id, place) in automaton.places.entries() {
        for (at, edge) in place.edges.iter().enumerate() {
            if let Step::Reduce { production, next } = edge.step
                && let Some(binding) = grammar.productions[production].binding
                && binding.nonassoc
                && binding.floor.is_some()
            {
                let edges = &automaton.places[next].edges;
                let chains = |it: usize| edges[it].level == Some(binding.level);
                let reduce = unless_chained(at, &decisions[next], &lookaheads.edges[next], &chains);
                reductions.push((id, at, reduce));
            }
        }
    }
    for (id, at, reduce) in reductions {
        decisions[id].replace_moves(&|it| (it == at).then(|| reduce.clone()));
    }
    for (id, place) in automaton.places.entries() {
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
    let mut operators = TokenSet::new();
    for it in (0..lookaheads.len()).filter(|&it| chains(it)) {
        operators.add_all(&lookaheads[it]);
    }
    let verdicts =
        operators.iter().map(|token| (token, foresee(next.knowing_first(token), at, chains)));
    Decision::peek(0, Decision::gather(verdicts.collect_vec()), Decision::Take(at))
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
