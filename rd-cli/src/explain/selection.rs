//! Which functions parse a written rule.

use rd_grammar::grammar::{Build, NodeId, RuleId, RuleKind, Symbol};
use rd_grammar::plan::{FunctionId, Plan, Step};
use rd_grammar::util::BitSet;
use rd_grammar::views::{NonterminalId, Textbook};

/// The written rule that is a function's one goal.
pub(super) fn written_rule(plan: &Plan, function: FunctionId) -> Option<RuleId> {
    let [Symbol::Rule(rule)] = plan.functions[function].goals[..] else { return None };
    matches!(plan.grammar.rules[rule].kind, RuleKind::Written | RuleKind::Operators).then_some(rule)
}

/// The functions whose one goal is `node`.
pub(super) fn own_functions(plan: &Plan, node: NodeId) -> impl Iterator<Item = FunctionId> {
    plan.functions.ids().filter(move |&function| {
        written_rule(plan, function).is_some_and(|rule| plan.grammar.rules[rule].owner == node)
    })
}

/// The functions in which an alternative of `node` is finished.
pub(super) fn hosts(plan: &Plan, node: NodeId) -> BitSet<FunctionId> {
    let finishes = |step: &Step| {
        let Step::Reduce { production, .. } = *step else { return false };
        let built = plan.grammar.productions[production].build.iter().flat_map(Build::alternatives);
        built.into_iter().any(|id| plan.grammar.alternatives[id].node == Some(node))
    };
    let states =
        plan.states.iter().filter(|state| state.moves.iter().any(|choice| finishes(&choice.step)));
    states.map(|state| state.function).collect()
}

/// The rewritten rules to show for `node`: those of its own functions or, if it has none, of the functions that it was
/// factored or inlined into. The helpers and merged functions that these call are included.
pub(super) fn rules_that_parse(
    plan: &Plan,
    textbook: &Textbook,
    node: NodeId,
) -> BitSet<NonterminalId> {
    let mut functions: BitSet<FunctionId> = own_functions(plan, node).collect();
    if functions.is_empty() {
        functions = hosts(plan, node);
    }
    let mut pending: Vec<FunctionId> = functions.iter().collect();
    while let Some(function) = pending.pop() {
        let states = plan.states.iter().filter(|state| state.function == function);
        for choice in states.flat_map(|state| &state.moves) {
            if let Step::Call(call) = &choice.step
                && written_rule(plan, call.function).is_none()
                && functions.insert(call.function)
            {
                pending.push(call.function);
            }
        }
    }
    let rules = textbook.nonterminals.entries();
    rules
        .filter(|(_, rule)| functions.contains(plan.states[rule.state].function))
        .map(|(id, _)| id)
        .collect()
}
