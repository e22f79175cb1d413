//! Picks the rules that are built top-down, so that `#[ordered]` can resolve what is still open.
//!
//! ```text
//! block ::= "{" stat "}";
//! #[ordered] stat ::= "(" name* ")" "=" N | "(" value* ")";    // both are an N, with different actions
//! ```
//!
//! 1. Factored, `stat` takes the `"("` and has a conflict between `name*` and `value*`. They have no
//!    written order. `blame` traces them to the two alternatives of `stat`, which do.
//! 2. `stat` is built top-down: it picks an alternative before the `"("`. Its moves now stand in
//!    written order, so `resolve` makes the choice a prediction. A conflict that is still left after
//!    this step is in no marked rule, and is reported.
//! 3. `block` leads to `stat`, so it is built top-down too, though it is not marked. The first tree
//!    is the one whose outer choices come first, and factoring could put off a choice of `block`
//!    until after the prediction inside it.

use rd_bnf::grammar::{Grammar, NodeId, RuleId, RuleKind};
use rd_bnf::util::{BitSet, CollectVec, Concat, PushAll, cycles};

use super::refine::Planner;
use super::round::Round;
use super::{Conflict, Refusal, Style, blame};
use crate::transform::hidden_left_recursion;

/// A rule that was factored with its callers may get a conflict once they are top-down. It is then made
/// top-down too, which may pass the conflict further down. After this many such rounds, all rules are
/// made top-down. The value was picked: each round plans the whole grammar, while giving up costs only
/// the factoring of rules that did not need to lose it.
const MAX_WIDENINGS: usize = 3;

impl Planner<'_> {
    /// The round in which `#[ordered]` resolves what it can of the conflicts of `factored`.
    pub fn with_order(&mut self, factored: Result<Round, Refusal>) -> Result<Round, Refusal> {
        let mut best = match factored {
            // A top-down parser copies no states, and a prediction can run hidden left recursion.
            Err(Refusal::TooLarge(_) | Refusal::HiddenRecursion(_)) if self.is_all_ordered() => {
                (self.ordered_used, self.keeps_order) = (self.all_nodes(), true);
                return self.with_top_down(self.all_nodes());
            }
            other => other?,
        };
        if best.is_resolved() || !self.all_nodes().iter().any(|node| self.is_ordered(node)) {
            return Ok(best);
        }
        // A top-down rule gets no remedies, so the choices that those resolved come back. They must go
        // to predictions, which keep every sentence, and not to a `#[greedy]` that happens to cover them.
        self.effort.greedy_on = Some(best.decisions.greedy_used.clone());
        if self.is_all_ordered() {
            self.ordered_used = self.all_nodes();
        } else {
            best = self.with_marked_rules(best)?;
            if !best.is_resolved() {
                return Ok(best);
            }
        }
        self.keeps_order = true;
        let (grammar, _) = self.prepared()?;
        // Splitting an empty rule could change the first tree, so it may leave left recursion hidden.
        // Only a top-down function can run that.
        let recursive = hidden_left_recursion(&grammar)?
            .into_iter()
            .map(|site| grammar.productions[site.production].rule);
        let mut rules = recursive.collect_vec();
        for widening in 0.. {
            let mut wanted = self.top_down.clone();
            wanted.add_all(
                &best.conflicts().filter_map(|conflict| factored_owner(&best, conflict)).collect(),
            );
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

    /// Plans with these rules top-down. If a conflict or prediction is left where a `nonassoc` operator
    /// may come next, it plans again with `Effort::has_ceilings`, which costs states.
    fn with_top_down(&mut self, rules: BitSet<NodeId>) -> Result<Round, Refusal> {
        self.top_down = rules;
        let round = self.refine()?;
        let has_nonassoc = |choice: &Conflict| round.may_chain_at(choice.state);
        if round.conflicts().followed_by(&round.decisions.predictions).any(has_nonassoc)
            && !std::mem::replace(&mut self.effort.has_ceilings, true)
        {
            return self.refine();
        }
        Ok(round)
    }

    /// Makes top-down the `#[ordered]` rules that conflicts are blamed on, until no new one is.
    fn with_marked_rules(&mut self, mut best: Round) -> Result<Round, Refusal> {
        let (grammar, _) = self.prepared()?;
        loop {
            let is_marked =
                |_, node: NodeId| self.is_ordered(node) && !self.top_down.contains(node);
            let colliding =
                |conflict: &Conflict| blame::colliding_alternatives(&best, conflict, &is_marked);
            let blamed: BitSet<NodeId> =
                best.conflicts().concat_map(colliding).map(|(_, node)| node).collect();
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

/// The written rule that a rule belongs to. A helper has none, since equal helpers are shared.
fn node_of(grammar: &Grammar, rule: RuleId) -> Option<NodeId> {
    Some(&grammar.rules[rule]).filter(|rule| rule.kind != RuleKind::Helper).map(|rule| rule.owner)
}

/// `nodes`, and the rules on a cycle of left recursion with one of them. One function runs a whole
/// cycle, so its rules are all top-down or all factored.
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
        pending.push_all(grammar.rules.ids().filter(is_new));
        if pending.is_empty() {
            return nodes;
        }
        while let Some(rule) = pending.pop() {
            if seen.insert(rule) {
                nodes.add_all(&node_of(grammar, rule).into_iter().collect());
                pending.push_all(uses[rule].iter().map(|&(id, _)| grammar.productions[id].rule));
            }
        }
    }
}
