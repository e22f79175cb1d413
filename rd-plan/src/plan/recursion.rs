//! Finds the functions that can call themselves before they take a token.
//!
//! Only top-down functions can: `a ::= b? a "x" | "y"` with nothing split. Whatever follows calls
//! without taking tokens must know of them, or it would go round for ever.

use rd_bnf::analyse::{Analysis, Guards};
use rd_bnf::grammar::Grammar;
use rd_bnf::util::{BitSet, CollectVec, Map, PushAll, cycles};

use super::{FunctionId, Step, Style};
use crate::transform::Automaton;

/// For each such function, the number of its cycle.
pub(super) fn hidden_cycles(grammar: &Grammar, automaton: &Automaton) -> Map<FunctionId, usize> {
    let mut numbers = Map::new();
    if automaton.functions.iter().all(|function| function.style != Style::TopDown) {
        return numbers;
    }
    let analysis = Analysis::new(grammar, Guards::Empty);
    // The functions that one can call before it has taken a token.
    let first_calls = |function: FunctionId| -> Vec<FunctionId> {
        let start = automaton.functions[function].start;
        let (mut calls, mut pending, mut seen) = (Vec::new(), vec![start], BitSet::of(start));
        while let Some(state) = pending.pop() {
            for edge in &automaton.places[state].edges {
                let onward = match &edge.step {
                    Step::Match { .. } => Vec::new(),
                    Step::Call(call) => {
                        calls.push(call.function);
                        let goals = automaton.functions[call.function].goals.iter().zip(&call.next);
                        goals
                            .filter(|(goal, _)| analysis.is_nullable(**goal))
                            .map(|(_, &next)| next)
                            .collect_vec()
                    }
                    step => step.successors().to_vec(),
                };
                pending.push_all(onward.into_iter().filter(|&next| seen.insert(next)));
            }
        }
        calls
    };
    for (number, members) in
        cycles(&automaton.functions.ids().map(first_calls).collect()).into_iter().enumerate()
    {
        numbers.extend(members.into_iter().map(|function| (function, number)));
    }
    numbers
}
