//! What the `precedence` table adds to the decisions: floors, and no chain of `nonassoc` operators.

use super::lookahead::Lookaheads;
use super::{Decision, StateId, Step};
use crate::grammar::{Grammar, Level, TokenSet};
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
                let is_chain = |it: usize| edges[it].level == Some(binding.level);
                let chains = |it: &Decision| it.moves().into_iter().any(is_chain);
                let operators = (0..edges.len()).filter(|&it| is_chain(it));
                let operators =
                    operators.flat_map(|it| lookaheads.edges[next][it].iter()).collect();
                let reduce = unless_chained(at, &decisions[next], &operators, &chains);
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
    operators: &TokenSet,
    chains: &dyn Fn(&Decision) -> bool,
) -> Decision {
    let verdicts =
        operators.iter().map(|token| (token, foresee(next.knowing_first(token), at, chains)));
    Decision::peek(0, Decision::gather(verdicts.collect_vec()), Decision::Take(at))
}

/// A guard is not tested ahead of the operator's action, so a chain behind one is taken as certain.
fn foresee(next: &Decision, at: usize, chains: &dyn Fn(&Decision) -> bool) -> Decision {
    match next {
        Decision::Peek { depth, arms, otherwise } => {
            let (otherwise, mut others) = (foresee(otherwise, at, chains), Vec::new());
            for (tokens, arm) in arms {
                others.push((tokens.clone(), foresee(arm, at, chains)));
            }
            others.retain(|arm| arm.1 != otherwise);
            Decision::peek(*depth, others, otherwise)
        }
        _ if chains(next) => Decision::Fail,
        _ => Decision::Take(at),
    }
}

/// Makes each operator wait for the floor.
fn climb(place: &Place, decision: &mut Decision) {
    let returns = place.edges.iter().position(|edge| matches!(edge.step, Step::Return { .. }));
    let Some(returns) = returns else { return };
    let climb_to = |level: Level, then: Decision, otherwise: Decision| Decision::Climb {
        level,
        then: Box::new(then),
        otherwise: Box::new(otherwise),
    };
    let unless_refused = |at: usize, otherwise: &Decision| {
        place.edges[at].level.map(|level| climb_to(level, Decision::Take(at), otherwise.clone()))
    };
    match decision {
        Decision::Take(_) => {
            decision.replace_moves(&|at| unless_refused(at, &Decision::Take(returns)))
        }
        // An operator that the floor refuses is no candidate here. It is left to the caller, which
        // comes last, as stopping does.
        Decision::Predict(_) => {
            let moves = decision.moves();
            let loosest = moves.iter().filter_map(|&at| place.edges[at].level).min();
            decision.replace_moves(&|at| unless_refused(at, &Decision::Fail));
            if let (Decision::Predict(arms), Some(level), false) =
                (decision, loosest, moves.contains(&returns))
            {
                arms.push(climb_to(level, Decision::Fail, Decision::Take(returns)));
            }
        }
        _ => decision.arms_mut().into_iter().for_each(|arm| climb(place, arm)),
    }
}
