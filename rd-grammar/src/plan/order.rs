//! Picks the rules that choose top-down, so that `#[ordered]` can settle what is still open.
//!
//! First come the marked rules that a conflict is a choice of. A conflict that is left then is the
//! user's to settle. Otherwise every rule that leads to one of them follows, marked or not: the first
//! tree is the one whose outer choices come first, so none of those may be put off past a prediction.

use super::refine::Planner;
use super::round::Round;
use super::{Conflict, Refusal, Style, blame};
use crate::grammar::{Grammar, NodeId, RuleId, RuleKind};
use crate::util::{BitSet, CollectVec, cycles};

/// A rule that was factored with its callers may have a conflict once they choose top-down, and so
/// may those under it. After this many rounds of that, all rules choose top-down.
const MAX_WIDENINGS: usize = 3;

impl Planner<'_> {
    /// The round in which `#[ordered]` settles what it can of the conflicts of `factored`.
    pub fn with_order(&mut self, factored: Result<Round, Refusal>) -> Result<Round, Refusal> {
        let mut best = match factored {
            Err(Refusal::TooLarge(_)) if self.is_all_ordered() => {
                (self.top_down, self.ordered_used) = (self.all_nodes(), self.all_nodes());
                return self.refine();
            }
            other => other?,
        };
        if best.is_settled() || !self.all_nodes().iter().any(|node| self.is_ordered(node)) {
            return Ok(best);
        }
        // A top-down rule gets no remedies. `#[greedy]` must not take the choices that they settled.
        self.effort.greedy_on = Some(best.decisions.greedy_used.clone());
        let (grammar, _) = self.prepared()?;
        if self.is_all_ordered() {
            self.ordered_used = self.all_nodes();
        } else {
            best = self.with_marked_rules(best, &grammar)?;
            if !best.is_settled() {
                return Ok(best);
            }
        }
        for widening in 0.. {
            let mut wanted = self.top_down.clone();
            wanted.add_all(&best.conflicts().filter_map(|it| factored_owner(&best, it)).collect());
            wanted = match widening {
                MAX_WIDENINGS.. if wanted != self.top_down => self.all_nodes(),
                _ => with_ancestors(&grammar, wanted),
            };
            if wanted == self.top_down {
                break;
            }
            self.top_down = wanted;
            best = self.refine()?;
        }
        Ok(best)
    }

    fn with_marked_rules(&mut self, mut best: Round, grammar: &Grammar) -> Result<Round, Refusal> {
        loop {
            let is_marked =
                |_, node: NodeId| self.is_ordered(node) && !self.top_down.contains(node);
            let colliding = |it: &Conflict| blame::colliding_alternatives(&best, it, &is_marked);
            let blamed: BitSet<NodeId> =
                best.conflicts().flat_map(colliding).map(|it| it.1).collect();
            if blamed.is_empty() {
                return Ok(best);
            }
            self.ordered_used.add_all(&blamed);
            self.top_down.add_all(&with_cycles(grammar, blamed));
            best = self.refine()?;
        }
    }
}

/// The written rule of the function that has a conflict, if that is factored.
fn factored_owner(round: &Round, conflict: &Conflict) -> Option<NodeId> {
    let function = &round.automaton.functions[round.automaton.places[conflict.state].function];
    (function.style == Style::LeftCorner).then_some(function.owner)
}

/// The written rule that a rule is, or is a part of for good. A helper is shared.
fn node_of(grammar: &Grammar, rule: RuleId) -> Option<NodeId> {
    Some(&grammar.rules[rule]).filter(|it| it.kind != RuleKind::Helper).map(|it| it.owner)
}

/// One function runs a whole cycle of left recursion, so all its rules choose alike.
fn with_cycles(grammar: &Grammar, mut nodes: BitSet<NodeId>) -> BitSet<NodeId> {
    let nodes_of = |members: Vec<RuleId>| -> BitSet<NodeId> {
        members.into_iter().filter_map(|rule| node_of(grammar, rule)).collect()
    };
    let cycles = cycles(&grammar.left_corners()).into_iter().map(nodes_of).collect_vec();
    while cycles.iter().any(|cycle| cycle.intersects(&nodes) && nodes.add_all(cycle)) {}
    nodes
}

fn with_ancestors(grammar: &Grammar, mut nodes: BitSet<NodeId>) -> BitSet<NodeId> {
    let (uses, mut seen) = (grammar.uses(), BitSet::new());
    loop {
        let is_new = |&rule: &RuleId| {
            !seen.contains(rule) && node_of(grammar, rule).is_some_and(|node| nodes.contains(node))
        };
        let mut pending = grammar.rules.ids().filter(is_new).collect_vec();
        if pending.is_empty() {
            return nodes;
        }
        while let Some(rule) = pending.pop() {
            if seen.insert(rule) {
                nodes.add_all(&node_of(grammar, rule).into_iter().collect());
                pending.extend(uses[rule].iter().map(|&(id, _)| grammar.productions[id].rule));
            }
        }
    }
}
