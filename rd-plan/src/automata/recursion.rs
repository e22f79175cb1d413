//! Cuts the cycles of calls, so that what is left of each function is regular.

use rd_bnf::grammar::{Grammar, RuleId, Symbol};
use rd_bnf::util::{BitSet, CollectVec, Concat, IdVec, Map, Reduce, cycles, post_order};

use crate::plan::{Call, FunctionId, Plan, StateId, Step};

/// A call, and the function that makes it.
type Site<'a> = (FunctionId, &'a Call);

pub(super) struct Recursion<'a> {
    /// The functions whose calls are not written out.
    pub cuts: BitSet<FunctionId>,
    /// The functions that end in each other, as a list by right recursion does, with the number of their
    /// cycle. Those calls are jumps.
    pub tail_cycles: Map<FunctionId, usize>,
    /// All functions, each after those that are written out in it.
    pub order: Vec<FunctionId>,
    /// The states that one parse can pass any number of times.
    pub repeated: BitSet<StateId>,
    /// The calls of each function.
    pub callers: IdVec<FunctionId, Vec<Site<'a>>>,
}

impl<'a> Recursion<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let mut callers: IdVec<FunctionId, Vec<Site<'_>>> =
            IdVec::filled(Vec::new(), plan.functions.len());
        let mut callees: IdVec<FunctionId, Vec<FunctionId>> =
            IdVec::filled(Vec::new(), plan.functions.len());
        for state in plan.states.iter() {
            for choice in &state.moves {
                if let Step::Call(call) = &choice.step {
                    callers[call.function].push((state.function, call));
                    callees[state.function].push(call.function);
                }
            }
        }
        let (mut cuts, closed) = (BitSet::new(), closed_rules(&plan.grammar));
        let nests = |members: &&Vec<FunctionId>| {
            let mut sites = members.iter().concat_map(|&member| &callers[member]);
            sites.any(|&(caller, call)| {
                members.contains(&caller) && !plan.is_tail_call(caller, call)
            })
        };
        let mut remaining = cycles(&callees);
        while let Some(members) = remaining.iter().find(nests) {
            // A bracket is likeliest to have a scan. Then comes the plan's own level of nesting.
            let merit = |&&member: &&FunctionId| {
                let function = &plan.functions[member];
                let is_closed =
                    matches!(function.goals[..], [Symbol::Rule(rule)] if closed.contains(rule));
                (!is_closed, !function.counts_depth)
            };
            let cut = *members.iter().least_by_key(merit).expect("a cycle has a member");
            cuts.insert(cut);
            callers[cut]
                .iter()
                .for_each(|&(caller, _)| callees[caller].retain(|&callee| callee != cut));
            remaining = cycles(&callees);
        }
        let mut tail_cycles = Map::new();
        for (number, members) in remaining.iter().enumerate() {
            let outside = members.iter().concat_map(|&member| &callees[member]).copied();
            let outside = outside.filter(|callee| !members.contains(callee)).collect_vec();
            for &member in members {
                tail_cycles.insert(member, number);
                callees[member].clone_from(&outside);
            }
        }
        let mut seen = BitSet::new();
        let mut order =
            callees.ids().concat_map(|root| post_order(&callees, root, &mut seen)).collect_vec();
        order.retain(|&function| !plan.functions[function].style.is_tried());
        Self { cuts, tail_cycles, order, repeated: repeated_states(plan), callers }
    }
}

/// The rules that end in a definite character, as `"[" value* "]"` does, and not in a list or an option.
fn closed_rules(grammar: &Grammar) -> BitSet<RuleId> {
    let (mut closed, mut has_grown) = (BitSet::new(), true);
    while std::mem::take(&mut has_grown) {
        for rule in grammar.rules.ids() {
            let is_closed = grammar.productions_of(rule).all(|production| {
                let last = production.symbols.last();
                !production.is_left_recursive()
                    && last.is_some_and(|last| last.rule().is_none_or(|last| closed.contains(last)))
            });
            has_grown |= is_closed && closed.insert(rule);
        }
    }
    closed
}

/// The states on a loop or a cycle of calls, and all that can come after those in a function or under it.
fn repeated_states(plan: &Plan) -> BitSet<StateId> {
    let onward = |id: StateId| {
        let mut next = Vec::new();
        for choice in &plan.states[id].moves {
            next.extend_from_slice(choice.step.successors());
            if let Step::Call(call) = &choice.step {
                next.push(plan.functions[call.function].start);
            }
        }
        next
    };
    let (edges, mut repeated) = (plan.states.ids().map(onward).collect(), BitSet::new());
    for cycle in cycles(&edges) {
        post_order(&edges, cycle[0], &mut repeated);
    }
    repeated
}
