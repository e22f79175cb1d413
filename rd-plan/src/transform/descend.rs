//! Functions that choose an alternative before they read it.
//!
//! The first tree of an `#[ordered]` grammar is the one whose outer choices come first. So in
//!
//! ```text
//! s ::= x "q" "p" | x "p";        x ::= "t" "q"?;
//! ```
//!
//! `s` must pick its alternative before `x` decides whether to take the `q` of `t q p`. Factoring
//! `x` out would put that choice off. Left recursion is still a loop: a function starts with a
//! *seed*, a production that begins outside the cycle, and then grows what it has on the value stack.

use rd_bnf::analyse::{Analysis, Guards};
use rd_bnf::grammar::{AlternativeId, NodeId, ProductionId, RuleId, RuleKind, Symbol, TokenSet};
use rd_bnf::util::{CollectVec, Map, MapBoth, cycles};

use super::construct::{Ceiling, Construction, Current};
use super::{Call, Closure, Edge, Item, StateId, StateKind, Step, Style};

impl Construction<'_> {
    /// The closure of a function's one goal, and its seeds.
    pub fn seeds_of(&mut self, goals: &[Symbol], owner: NodeId) -> (Closure, Vec<Item>) {
        let goal = goals[0].rule().expect("only a merged function has a token for a goal");
        let grammar = &*self.grammar;
        let numbers = self.cycles.get_or_insert_with(|| {
            let mut numbers = Map::new();
            for (number, members) in cycles(&grammar.left_corners()).into_iter().enumerate() {
                numbers.extend(members.into_iter().map(|rule| (rule, number)));
            }
            numbers
        });
        // Equal groups are one helper, so a use of one need not stand on the cycle that another does.
        let is_helper = grammar.rules[goal].kind == RuleKind::Helper;
        let number = numbers.get(&goal).filter(|_| !is_helper);
        let is_on_cycle =
            |rule: RuleId| rule == goal || (number.is_some() && numbers.get(&rule) == number);
        let (closure, seeds) = Closure::of_cycle(grammar, goal, owner, &is_on_cycle);
        (closure, seeds.into_iter().map(|production| Item { production, dot: 0 }).collect_vec())
    }

    /// An edge for each of `items`, or for those that may share one, in their order.
    pub fn edges_in_order(
        &mut self,
        current: &mut Current,
        kind: StateKind,
        items: &[Item],
    ) -> Vec<Edge> {
        let mut groups: Vec<Vec<Item>> = Vec::new();
        for &item in items {
            let is_free = self.order_is_free(current, item);
            let reach = if is_free { 0 } else { groups.len().saturating_sub(1) };
            match groups[reach..].iter_mut().find(|group| self.may_share(group[0], item, is_free)) {
                Some(group) => group.push(item),
                None => groups.push(vec![item]),
            }
        }
        let is_choice = groups.len() > 1 && kind == StateKind::Within;
        let mut edges = Vec::new();
        for group in &groups {
            let Item { production, dot } = group[0];
            let Some(&symbol) = self.grammar.productions[production].symbols.get(dot) else {
                edges.push(self.reduce(current, production));
                continue;
            };
            let advanced = group.iter().map(|&item| Item { dot: dot + 1, ..item }).collect_vec();
            let next = self.within(current, advanced, is_choice);
            let mut edge = match symbol {
                Symbol::Rule(rule) => self.call_one(current, rule, group, next),
                leaf => self.take_leaf(current, leaf, next),
            };
            if current.style.is_tried() {
                // A guard ranks nothing here, so the tokens after it show through.
                (edge.begins, edge.passes) = (self.unguarded().first_of(&[symbol]), None);
            }
            self.leave_tokens_to_operators(group[0], items, &mut edge.begins);
            edge.level = self.operator_level(group);
            edges.push(edge);
        }
        edges
    }

    /// A guard has no tree. `#[greedy]` chooses where the shorter of two alternatives ends.
    fn order_is_free(&self, current: &Current, item: Item) -> bool {
        let rule = self.grammar.productions[item.production].rule;
        current.style.is_tried() || self.grammar.rules[rule].greedy
    }

    /// Forms of one written alternative part only where its last option or group stands, so taking
    /// the symbols before that together keeps the order of choices.
    fn may_share(&self, first: Item, second: Item, order_is_free: bool) -> bool {
        let [one, other] =
            [first, second].map_both(|item| &self.grammar.productions[item.production]);
        let is_before_last = |alternative: AlternativeId| {
            first.dot + 1 < self.grammar.alternatives[alternative].symbols.len()
        };
        let is_one_choice = one.alternative() == other.alternative()
            && one.alternative().is_some_and(is_before_last);
        one.symbols
            .get(first.dot)
            .is_some_and(|symbol| other.symbols.get(second.dot) == Some(symbol))
            && one.rule == other.rule
            && self.operator_level(&[first]) == self.operator_level(&[second])
            && one.min_precedence_at(first.dot) == other.min_precedence_at(second.dot)
            && (order_is_free || is_one_choice)
    }

    /// The loosest level of operator that must not follow a finished production, if the state after it
    /// has to know. It need not as long as an operand takes every operator that it can, and a peek
    /// refuses a chain of `nonassoc` ones. But a prediction may stop an operand at any token, and would
    /// do so to get round that peek, or round a guard after the operand. And a peek that needs a second
    /// token cannot tell an error report that the first is already wrong.
    pub fn ceiling(&self, current: &Current, id: ProductionId) -> Option<Ceiling> {
        let production = &self.grammar.productions[id];
        if production.unit().is_some() {
            return current.ceilings.get(&current.place).copied();
        }
        let binding = production.binding?;
        let levels = &self.automaton.levels[&binding.operand];
        let is_wanted = match current.style {
            Style::TopDown | Style::Tried { .. } if levels.has_closing_guard => true,
            Style::LeftCorner | Style::TopDown => {
                self.effort.has_ceilings && !levels.unchained.is_empty()
            }
            Style::Tried { .. } => !levels.unchained.is_empty(),
        };
        let level = binding.unchained().or(binding.min_precedence).filter(|_| is_wanted)?;
        Some((binding.operand, level))
    }

    fn call_one(&mut self, current: &Current, rule: RuleId, items: &[Item], next: StateId) -> Edge {
        let caller = self.caller(current, items).expect("a call advances an item");
        let function = match current.style {
            Style::Tried { is_open_ended } => {
                let is_open_ended =
                    is_open_ended && items.iter().any(|&item| self.may_be_last(item));
                self.function_in(Style::Tried { is_open_ended }, rule, caller)
            }
            _ => self.function_of(rule, caller),
        };
        let operand = self.operand(&[Symbol::Rule(rule)], items);
        let min_precedence = operand.map_or(0, |operand| operand.min_precedence);
        let step = Step::Call(Call { function, min_precedence, next: vec![next], loops: false });
        let mut edge = Edge::new(step, self.analysis.first[rule].clone(), None);
        edge.operand = operand.filter(|operand| operand.resolved).map(|operand| operand.goal);
        edge
    }

    /// Whether all that follows the symbol at an item's dot can be empty.
    fn may_be_last(&mut self, Item { production, dot }: Item) -> bool {
        let rest = self.grammar.productions[production].symbols[dot + 1..].to_vec();
        self.unguarded().add_first(&rest, &mut TokenSet::new())
    }

    fn unguarded(&mut self) -> &Analysis {
        self.unguarded.get_or_insert_with(|| {
            let analysis = Analysis::new(self.grammar, Guards::Empty);
            self.automaton.nullable = analysis.nullable.clone();
            analysis
        })
    }
}
