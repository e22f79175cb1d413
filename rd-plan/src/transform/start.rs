//! How a function begins: for each token, the highest rule that can be called, or else the token.
//!
//! ```text
//! s ::= "n" "=" | value;        value ::= "n" | number;        number ::= "1";
//! ```
//!
//! Every route from `s` down to `1` passes through `value` and `number`, so on `1` the function of
//! `s` calls the higher, `value`. One route to `n` passes through neither. So on `n` it takes the
//! token, and `s ::= "n" "="` and `value ::= "n"` are both live.

use rd_bnf::grammar::{RuleId, RuleKind, Symbol, TokenSet};
use rd_bnf::util::{BitSet, Concat, Map};

use super::construct::{Construction, Current};
use super::{Call, Edge, Step};

/// For each corner, the tokens on which a parse can begin with it.
type Viable = Map<Symbol, TokenSet>;

impl Construction<'_> {
    pub fn start_edges(&mut self, current: &mut Current) -> Vec<Edge> {
        let after = self.after_empty_corners(current);
        let mut viable = Viable::new();
        for &corner in current.goals.iter().followed_by(current.closure.parents.keys()) {
            let mut tokens = self.analysis.first_of(&[corner]);
            if let Some(after) = after.get(&corner) {
                tokens.add_all(after);
            }
            viable.insert(corner, tokens);
        }
        self.corners_seen += viable.len();
        let mut unclaimed = viable.clone();
        let mut edges = Vec::new();
        for rule in current.closure.rules.clone() {
            let symbol = Symbol::Rule(rule);
            if unclaimed[&symbol].is_empty() || !self.may_call_first(current, rule) {
                continue;
            }
            let inside = self.corners.of(self.grammar, rule).clone();
            let (under, shared) = self.corners_under(current, rule, &inside, &viable);
            let tokens = unclaimed[&symbol].without(&shared);
            if !tokens.is_empty() {
                for corner in under {
                    unclaimed.entry(corner).or_default().remove_all(&tokens);
                }
                edges.push(self.call_first(current, rule, tokens));
            }
        }
        for &(leaf, ref tokens) in unclaimed.iter() {
            if leaf.rule().is_none() && !tokens.is_empty() {
                let next = self.have(current, leaf, false);
                edges.push(self.take_leaf(current, leaf, next));
            }
        }
        for production in current.closure.empty.clone() {
            let symbol = Symbol::Rule(self.grammar.productions[production].rule);
            let Some(after) = after.get(&symbol) else { continue };
            let tokens = after.intersection(&unclaimed[&symbol]);
            if !tokens.is_empty() {
                let step = Step::Reduce { production, next: self.have(current, symbol, false) };
                edges.push(Edge::new(step, TokenSet::new(), Some(tokens)));
            }
        }
        edges
    }

    /// For each corner that can be empty, what can come next when it is.
    fn after_empty_corners(&self, current: &Current) -> Viable {
        let mut after = Viable::new();
        for &goal in current.goals.iter().filter(|&&goal| self.analysis.is_nullable(goal)) {
            after.extend(goal.rule().map(|rule| (goal, self.analysis.follow[rule].clone())));
        }
        let mut changed = !current.closure.empty.is_empty();
        while changed {
            changed = false;
            for &rule in &current.closure.rules {
                let corner = Symbol::Rule(rule);
                if !self.analysis.is_nullable(corner) {
                    continue;
                }
                for &parent in current.closure.parents_of(corner) {
                    let parent = &self.grammar.productions[parent];
                    let outer = after.get(&Symbol::Rule(parent.rule)).cloned().unwrap_or_default();
                    let next = self.analysis.next_of(&parent.symbols[1..], &outer);
                    changed |= after.entry(corner).or_default().add_all(&next);
                }
            }
        }
        after
    }

    fn may_call_first(&mut self, current: &Current, rule: RuleId) -> bool {
        let symbol = Symbol::Rule(rule);
        if self.grammar.is_top_down(rule) {
            return true;
        }
        // A tail is many symbols, so only the place that it is the rest of can call it.
        let is_tail = self.grammar.rules[rule].kind == RuleKind::Tail;
        if current.goals == [symbol] || current.climbs == Some(rule) || is_tail {
            return false;
        }
        let Some(contested) = self.effort.opened.get(&symbol) else { return true };
        !self.items_after(current, symbol, true).iter().any(|item| {
            let rest = &self.grammar.productions[item.production].symbols[1..];
            self.analysis.first_of(rest).intersects(contested)
        })
    }

    /// The corners of `rule`, whose rules are `inside`, and the tokens on which a parse can
    /// reach one of them without passing through `rule`.
    fn corners_under(
        &mut self,
        current: &Current,
        rule: RuleId,
        inside: &BitSet<RuleId>,
        viable: &Viable,
    ) -> (Vec<Symbol>, TokenSet) {
        let (mut under, mut shared) = (vec![Symbol::Rule(rule)], TokenSet::new());
        for &(corner, ref parents) in current.closure.parents.iter() {
            self.corners_seen += parents.len();
            let (mut from_inside, mut from_outside) = (false, current.goals.contains(&corner));
            for &parent in parents {
                if inside.contains(self.grammar.productions[parent].rule) {
                    from_inside = true;
                } else {
                    from_outside = true;
                }
            }
            if from_inside && corner != Symbol::Rule(rule) {
                under.push(corner);
                if from_outside {
                    shared.add_all(&viable[&corner]);
                }
            }
        }
        (under, shared)
    }

    fn call_first(&mut self, current: &mut Current, rule: RuleId, tokens: TokenSet) -> Edge {
        let function = self.function_of(rule, current.closure.owners[&rule]);
        let next = vec![self.have(current, Symbol::Rule(rule), true)];
        let begins = tokens.intersection(&self.analysis.first[rule]);
        Edge::new(
            Step::Call(Call { function, min_precedence: 0, next, loops: false }),
            begins,
            Some(tokens),
        )
    }
}
