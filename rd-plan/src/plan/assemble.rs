//! Turns the best round into a plan, and marks its loops and its nesting.

use rd_bnf::analyse::{Analysis, Guards};
use rd_bnf::grammar::{RuleId, Symbol, Test, TokenSet};
use rd_bnf::util::{BitSet, CollectVec, Concat, IdVec, Map};

use super::lookahead::Exit;
use super::refine::Planner;
use super::round::Round;
use super::{Conflict, FunctionId, Move, Plan, Rewrite, State, StateId, Step, Trial};

pub(super) fn assemble(round: Round, planner: Planner<'_>) -> Plan {
    let Planner { backtracked, ordered_used, work, .. } = planner;
    let trials = trials(&round);
    let Round { grammar, rewrites, automaton, lookaheads, decisions } = round;
    let mut states = IdVec::default();
    let decided = decisions.decisions.into_iter().zip(lookaheads.edges);
    for (undecided, (decision, sets)) in automaton.places.into_iter().zip(decided) {
        let edges = undecided.edges.into_iter().zip(sets);
        let moves =
            edges.map(|(edge, lookahead)| Move { step: edge.step, lookahead, level: edge.level });
        let (function, kind, items) = (undecided.function, undecided.kind, undecided.items);
        states.push(State { function, kind, items, moves: moves.collect_vec(), decision });
    }
    let conflicts = decisions.open.into_iter().filter(|choice| !choice.guessed);
    let mut plan = Plan {
        backtrack_used: backtracked.iter().map(|&rule| grammar.rules[rule].owner).collect(),
        grammar,
        functions: automaton.functions,
        states,
        entries: automaton.entries,
        trials,
        work,
        conflicts: conflicts.map(|choice| choice.conflict).collect_vec(),
        predictions: decisions.predictions,
        commitments: decisions.commitments,
        even_ties: decisions.even_ties,
        hidden_cycles: lookaheads.hidden_cycles,
        ordered_used,
        greedy_used: decisions.greedy_used.keys().copied().collect(),
        rewrites: backtracked
            .iter()
            .map(|&rule| Rewrite::Backtracked(rule))
            .followed_by(rewrites)
            .collect_vec(),
    };
    if plan.grammar.ll1 {
        refuse_merged_functions(&mut plan);
    }
    mark_loops(&mut plan);
    mark_nesting(&mut plan);
    plan
}

/// For each rule that a guard tests, its function and, for an attempt, the tokens that may follow.
fn trials(round: &Round) -> Map<RuleId, Trial> {
    let (mut trials, mut analysis) = (Map::new(), None);
    for &test in round.grammar.guards.iter().concat_map(|guard| &guard.tests) {
        let Some((rule, &function)) =
            test.rule().and_then(|rule| Some((rule, round.automaton.trials.get(&rule)?)))
        else {
            continue;
        };
        let mut follow = TokenSet::new();
        for exit in &round.lookaheads.exits[function][0] {
            if let Exit::To { state, .. } = *exit {
                follow.add_all(&round.lookaheads.of_state(state));
            }
        }
        let follow = matches!(test, Test::Attempt(..)).then(|| {
            // Lookahead gives a guard all that follows it anywhere. In `r1 r0 "c"`, where `r0` makes an attempt
            // and can be empty, what follows `r0` elsewhere would so seem to follow `r1`.
            let analysis =
                analysis.get_or_insert_with(|| Analysis::new(&round.grammar, Guards::Empty));
            round.grammar.with_stand_ins(&follow.intersection(&analysis.follow[rule]))
        });
        trials.insert(rule, Trial { function, follow });
    }
    trials
}

/// Under `#[ll1]`, a call of a merged function is a conflict: the next token did not pick a rule.
fn refuse_merged_functions(plan: &mut Plan) {
    for (id, state) in plan.states.entries() {
        for (move_index, next_move) in state.moves.iter().enumerate() {
            if matches!(&next_move.step, Step::Call(call) if call.next.len() > 1) {
                let tokens = next_move.lookahead.clone();
                plan.conflicts.push(Conflict { state: id, moves: vec![move_index], tokens });
            }
        }
    }
}

/// Marks the calls with which a list ends in itself, as in `list ::= "x" list | empty`. A rule that also
/// holds itself elsewhere, as `tree ::= "(" tree ")" tree | empty` does, is no list: it nests, and the
/// limit on nesting must see that.
fn mark_loops(plan: &mut Plan) {
    let only_step = |state: StateId| match &plan.states[state].moves[..] {
        [only] => Some(&only.step),
        _ => None,
    };
    let mut loops = Vec::new();
    for (id, state) in plan.states.entries() {
        for (move_index, next_move) in state.moves.iter().enumerate() {
            if let Step::Call(call) = &next_move.step
                && call.function == state.function
                && let [own @ Symbol::Rule(rule)] = plan.functions[call.function].goals[..]
                && let Some(&Step::Reduce { production, next }) = only_step(call.next[0])
                && let Some(Step::Return { .. }) = only_step(next)
                && plan.grammar.productions[production].rule == rule
                && plan.grammar.productions[production].build.is_some()
                && plan.grammar.productions_of(rule).all(|production| {
                    !production.symbols.iter().rev().skip(1).any(|&symbol| symbol == own)
                })
            {
                loops.push((id, move_index));
            }
        }
    }
    for (id, move_index) in loops {
        if let Step::Call(call) = &mut plan.states[id].moves[move_index].step {
            call.loops = true;
        }
    }
}

/// Marks the functions that count towards the limit on nesting: the target of each back edge of a
/// depth-first walk. Every cycle of calls has one.
fn mark_nesting(plan: &mut Plan) {
    let mut callees: IdVec<FunctionId, Vec<FunctionId>> =
        IdVec::filled(Vec::new(), plan.functions.len());
    for state in plan.states.iter() {
        for next_move in &state.moves {
            if let Step::Call(call) = &next_move.step
                && !call.loops
            {
                callees[state.function].push(call.function);
            }
        }
    }
    let (mut visited, mut open) = (BitSet::new(), BitSet::new());
    for root in plan.functions.ids() {
        let mut path = vec![root];
        while let Some(&function) = path.last() {
            visited.insert(function);
            open.insert(function);
            match callees[function].pop() {
                Some(callee) if open.contains(callee) => plan.functions[callee].counts_depth = true,
                Some(callee) if !visited.contains(callee) => path.push(callee),
                Some(_) => {}
                None => {
                    open.remove(function);
                    path.pop();
                }
            }
        }
    }
}
