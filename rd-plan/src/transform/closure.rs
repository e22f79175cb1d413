//! What can stand leftmost under some goals.
//!
//! With `sum ::= sum "+" term | term;` and `term ::= "(" sum ")" | "x";`, the corners of the goal
//! `sum` are `sum`, `term`, `"("` and `"x"`. The one parent of `term` is `sum ::= term`, so that is
//! the production to go on with once a `term` is finished.

use rd_bnf::grammar::{Grammar, NodeId, ProductionId, RuleId, RuleKind, Symbol};
use rd_bnf::util::{BitSet, Map};

/// The left corners of a function's goals.
#[derive(Default)]
pub struct Closure {
    /// The rules, nearest to the goals first.
    pub rules: Vec<RuleId>,
    /// For each corner, the productions that begin with it.
    pub parents: Map<Symbol, Vec<ProductionId>>,
    /// The empty productions.
    pub empty: Vec<ProductionId>,
    /// For each rule, the written rule on whose behalf it is parsed here.
    pub owners: Map<RuleId, NodeId>,
}

impl Closure {
    /// `owner` is the rule that holds the goals that are helpers. A top-down rule is only called,
    /// so its own corners are left out.
    pub(super) fn new(grammar: &Grammar, goals: &[Symbol], owner: NodeId) -> Self {
        let mut closure = Self::default();
        for rule in goals.iter().filter_map(|goal| goal.rule()) {
            closure.add(grammar, rule, owner);
        }
        let mut next = 0;
        while let Some(&rule) = closure.rules.get(next) {
            next += 1;
            if grammar.is_top_down(rule) {
                continue;
            }
            for &production in &grammar.rules[rule].productions {
                let Some(&corner) = grammar.productions[production].symbols.first() else {
                    closure.empty.push(production);
                    continue;
                };
                closure.parents.entry(corner).or_default().push(production);
                if let Symbol::Rule(corner) = corner {
                    closure.add(grammar, corner, closure.owners[&rule]);
                }
            }
        }
        closure
    }

    /// The corners of `goal` as far as its `cycle` of left recursion goes, and the productions that
    /// begin outside that cycle. All are in the order of a depth-first walk.
    pub(super) fn of_cycle(
        grammar: &Grammar,
        goal: RuleId,
        owner: NodeId,
        cycle: &dyn Fn(RuleId) -> bool,
    ) -> (Self, Vec<ProductionId>) {
        let (mut closure, mut seeds) = (Self::default(), Vec::new());
        closure.add(grammar, goal, owner);
        let mut path = vec![grammar.rules[goal].productions.iter()];
        while let Some(rest) = path.last_mut() {
            let Some(&id) = rest.next() else {
                path.pop();
                continue;
            };
            let production = &grammar.productions[id];
            match production
                .symbols
                .first()
                .and_then(|symbol| symbol.rule())
                .filter(|&corner| cycle(corner))
            {
                None => seeds.push(id),
                Some(corner) => {
                    // A list goes on before anything is made of it.
                    let parents = closure.parents.entry(Symbol::Rule(corner)).or_default();
                    let is_list =
                        corner == production.rule && grammar.rules[corner].kind == RuleKind::Helper;
                    parents.insert(if is_list { 0 } else { parents.len() }, id);
                    if !closure.owners.contains_key(&corner) {
                        closure.add(grammar, corner, closure.owners[&production.rule]);
                        path.push(grammar.rules[corner].productions.iter());
                    }
                }
            }
        }
        (closure, seeds)
    }

    /// The productions that begin with `corner`.
    pub fn parents_of(&self, corner: Symbol) -> &[ProductionId] {
        self.parents.get(&corner).map_or(&[], Vec::as_slice)
    }

    /// The productions that have one of `rules` as a left corner, at any depth.
    pub fn ancestors(&self, grammar: &Grammar, mut rules: Vec<RuleId>) -> Vec<ProductionId> {
        let (mut seen, mut ancestors) = (BitSet::new(), Vec::new());
        while let Some(rule) = rules.pop() {
            if seen.insert(rule) {
                for &parent in self.parents_of(Symbol::Rule(rule)) {
                    ancestors.push(parent);
                    rules.push(grammar.productions[parent].rule);
                }
            }
        }
        ancestors
    }

    fn add(&mut self, grammar: &Grammar, rule: RuleId, holder: NodeId) {
        if !self.owners.contains_key(&rule) {
            let is_helper = grammar.rules[rule].kind == RuleKind::Helper;
            self.owners.insert(rule, if is_helper { holder } else { grammar.rules[rule].owner });
            self.rules.push(rule);
        }
    }
}

/// The left corners of single rules, found on demand.
#[derive(Default)]
pub(super) struct Corners(Vec<Option<BitSet<RuleId>>>);

impl Corners {
    /// `rule` and every rule that can stand leftmost under it.
    pub fn of(&mut self, grammar: &Grammar, rule: RuleId) -> &BitSet<RuleId> {
        self.0.resize(grammar.rules.len(), None);
        self.0[rule.0 as usize].get_or_insert_with(|| {
            let (mut corners, mut pending) = (BitSet::of(rule), vec![rule]);
            while let Some(next) = pending.pop() {
                let productions = grammar.rules[next].productions.iter();
                for &production in productions.filter(|_| !grammar.is_top_down(next)) {
                    if let [Symbol::Rule(corner), ..] = grammar.productions[production].symbols[..]
                        && corners.insert(corner)
                    {
                        pending.push(corner);
                    }
                }
            }
            corners
        })
    }
}
