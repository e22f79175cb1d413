//! Picks the rules that choose top-down, so that `#[ordered]` can settle what is still open.
//!
//! First come the marked rules that a conflict is a choice of. A conflict that is left then is the
//! user's to settle. Otherwise every rule that leads to one of them follows, marked or not: the first
//! tree is the one whose outer choices come first, so none of those may be put off past a prediction.

use super::refine::Planner;
use super::round::Round;
use super::{Conflict, Refusal, StateKind, Style, blame};
use crate::grammar::{Grammar, NodeId, RuleId, RuleKind, Symbol};
use crate::transform::hidden_left_recursion;
use crate::util::{BitSet, CollectVec, cycles};

/// A rule that was factored with its callers may have a conflict once they choose top-down, and so
/// may those under it. After this many rounds of that, all rules choose top-down.
const MAX_WIDENINGS: usize = 3;

impl Planner<'_> {
    /// The round in which `#[ordered]` settles what it can of the conflicts of `factored`.
    pub fn with_order(&mut self, factored: Result<Round, Refusal>) -> Result<Round, Refusal> {
        let mut best = match factored {
            Err(Refusal::TooLarge(_) | Refusal::HiddenRecursion(_)) if self.is_all_ordered() => {
                (self.ordered_used, self.keeps_order) = (self.all_nodes(), true);
                return self.with_top_down(self.all_nodes());
            }
            other => other?,
        };
        if best.is_settled() || !self.all_nodes().iter().any(|node| self.is_ordered(node)) {
            return Ok(best);
        }
        // A top-down rule gets no remedies. `#[greedy]` must not take the choices that they settled.
        self.effort.greedy_on = Some(best.decisions.greedy_used.clone());
        if self.is_all_ordered() {
            self.ordered_used = self.all_nodes();
        } else {
            best = self.with_marked_rules(best)?;
            if !best.is_settled() {
                return Ok(best);
            }
        }
        self.keeps_order = true;
        let (grammar, _) = self.prepared()?;
        let recursive = hidden_left_recursion(&grammar)?
            .into_iter()
            .map(|it| grammar.productions[it.production].rule);
        let mut rules = recursive.collect_vec();
        for widening in 0.. {
            let mut wanted = self.top_down.clone();
            wanted.add_all(&best.conflicts().filter_map(|it| factored_owner(&best, it)).collect());
            wanted = match widening {
                MAX_WIDENINGS.. if wanted != self.top_down => self.all_nodes(),
                _ => with_ancestors(&grammar, wanted, std::mem::take(&mut rules)),
            };
            if widening > 0 && wanted == self.top_down {
                break;
            }
            best = self.with_top_down(wanted)?;
        }
        Ok(best)
    }

    /// Plans with these rules top-down, and with ceilings only if a conflict may call for them.
    fn with_top_down(&mut self, rules: BitSet<NodeId>) -> Result<Round, Refusal> {
        self.top_down = rules;
        let round = self.refine()?;
        let has_nonassoc = |it: &Conflict| match round.automaton.places[it.state].kind {
            StateKind::Have(Symbol::Rule(operand)) => {
                round.automaton.levels.get(&operand).is_some_and(|it| !it.unchained.is_empty())
            }
            _ => false,
        };
        if round.conflicts().any(has_nonassoc)
            && !std::mem::replace(&mut self.effort.has_ceilings, true)
        {
            return self.refine();
        }
        Ok(round)
    }

    fn with_marked_rules(&mut self, mut best: Round) -> Result<Round, Refusal> {
        let (grammar, _) = self.prepared()?;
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
            let mut wanted = with_cycles(&grammar, blamed);
            wanted.add_all(&self.top_down);
            best = self.with_top_down(wanted)?;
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

/// `nodes`, and every written rule that leads to one of them or of the `pending` rules.
fn with_ancestors(
    grammar: &Grammar,
    mut nodes: BitSet<NodeId>,
    mut pending: Vec<RuleId>,
) -> BitSet<NodeId> {
    let (uses, mut seen) = (grammar.uses(), BitSet::new());
    loop {
        let is_new = |&rule: &RuleId| {
            !seen.contains(rule) && node_of(grammar, rule).is_some_and(|node| nodes.contains(node))
        };
        pending.extend(grammar.rules.ids().filter(is_new));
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
