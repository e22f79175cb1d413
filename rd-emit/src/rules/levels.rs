//! Picks the levels of an expression grammar that are inlined into the level above.
//!
//! With a rule for each level of precedence, an operand passes through all of them, and most of
//! the time goes into calls. The optimiser leaves those, since each stands once for each operator.
//!
//! ```text
//! sum     ::= sum "+" product | product;
//! product ::= product "*" atom | atom;
//! ```
//!
//! `product` loops over calls of one rule, and only `sum` calls it, so it is inlined at both calls.
//! `sum` and `atom` then are not, or there would be copies of copies.

use rd_bnf::grammar::{RuleKind, Symbol};
use rd_bnf::util::{BitSet, IdVec};
use rd_plan::plan::{FunctionId, Plan};

use super::flow::Flow;

/// The most states that the copies of one function may have together. A higher limit saves the
/// calls of levels with many operators, and costs code size and compile time.
const MAX_COPIED_STATES: usize = 64;

/// Every other level, so that copies do not multiply.
pub(super) fn inlined(plan: &Plan, flows: &IdVec<FunctionId, Flow>) -> BitSet<FunctionId> {
    let mut callers: IdVec<FunctionId, Vec<FunctionId>> = IdVec::filled(Vec::new(), flows.len());
    let mut levels = Vec::new();
    for (function, flow) in flows.entries() {
        let callees = flow.callees(plan);
        for &callee in &callees {
            callers[callee].push(function);
        }
        if !flow.loops.is_empty() && is_one_rule_again(plan, &callees) {
            levels.push((function, callees[0]));
        }
    }
    let mut inlined = BitSet::new();
    for (level, below) in levels {
        let callers = &callers[level];
        if is_one_rule_again(plan, callers)
            && !inlined.contains(callers[0])
            && !inlined.contains(below)
            && !plan.functions[level].counts_depth
            && callers.len() * flows[level].order.len() <= MAX_COPIED_STATES
        {
            inlined.insert(level);
        }
    }
    inlined
}

/// A helper does not count: it is written in place, and would hide the level behind it.
fn is_one_rule_again(plan: &Plan, functions: &[FunctionId]) -> bool {
    let [first, _, ..] = *functions else { return false };
    let [Symbol::Rule(rule)] = plan.functions[first].goals[..] else { return false };
    plan.grammar.rules[rule].kind == RuleKind::Written
        && functions.iter().all(|&function| function == first)
}
