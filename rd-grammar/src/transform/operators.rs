//! What the `precedence` table says about a call or an edge.

use super::Item;
use super::construct::Construction;
use crate::grammar::{Level, Production, RuleId, Symbol, TokenSet};
use crate::util::CollectVec;

/// A goal of a call that is the last operand of an operator.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    /// Its position among the goals.
    pub goal: usize,
    pub rule: RuleId,
    /// The floor to pass: the lowest that any live production wants.
    pub floor: Level,
    /// Whether all live productions agree on which operators the operand may hold. If not,
    /// the operators are left to collide, so that no grouping is guessed.
    pub settled: bool,
}

impl Construction<'_> {
    /// Whether any operand of `rule` excludes any of its operators.
    pub fn needs_floor(&self, rule: RuleId) -> bool {
        let highest = self.grammar.productions_of(rule).filter_map(Production::floor).max();
        highest.is_some_and(|floor| self.has_operator_in(rule, 0, floor))
    }

    /// The level that these items share, if all are about to read an infix or postfix operator.
    pub fn operator_level(&self, items: &[Item]) -> Option<Level> {
        let level = self.level_at(*items.first()?)?;
        items.iter().all(|&item| self.level_at(item) == Some(level)).then_some(level)
    }

    /// The operand among the goals that `items` are about to call.
    pub fn operand(&mut self, goals: &[Symbol], items: &[Item]) -> Option<Operand> {
        let first = items.iter().find(|&&item| self.floor_at(item).is_some())?;
        let rule = self.grammar.productions[first.production].rule;
        let goal = goals.iter().position(|&goal| goal == Symbol::Rule(rule))?;
        let wanted: Vec<Level> = items
            .iter()
            .filter(|it| self.grammar.productions[it.production].symbols[it.dot] == goals[goal])
            .map(|&item| self.floor_at(item).unwrap_or(0))
            .collect_vec();
        let mut others = goals.iter().filter_map(|goal| goal.rule()).filter(|&other| other != rule);
        let begins_another =
            others.any(|other| self.corners.of(self.grammar, other).contains(rule));
        let lowest = if begins_another { 0 } else { *wanted.iter().min()? };
        let settled = !self.has_operator_in(rule, lowest, *wanted.iter().max()?);
        let floor = if self.has_operator_in(rule, 0, lowest) { lowest } else { 0 };
        Some(Operand { goal, rule, floor, settled })
    }

    /// In `f - x`, juxtaposition would take a prefix operator that binds looser than it does,
    /// while the infix reading obeys the table. Such tokens are taken out of `begins`.
    pub fn leave_tokens_to_operators(&self, item: Item, items: &[Item], begins: &mut TokenSet) {
        let (Some(_), Some(floor)) = (self.level_at(item), self.floor_at(item)) else { return };
        let mut infix = TokenSet::new();
        for &other in items {
            if self.level_at(other).is_some() && self.floor_at(other).is_none() {
                let operator = &self.grammar.productions[other.production].symbols[1..2];
                self.analysis.add_first(operator, &mut infix);
            }
        }
        for production in
            self.grammar.productions_of(self.grammar.productions[item.production].rule)
        {
            let is_looser = production.binding.is_some_and(|binding| binding.level < floor);
            if !is_looser && !production.is_left_recursive() {
                infix.remove_all(&self.analysis.first_of(&production.symbols));
            }
        }
        begins.remove_all(&infix);
    }

    fn level_at(&self, item: Item) -> Option<Level> {
        let production = &self.grammar.productions[item.production];
        Some(production.binding?.level).filter(|_| item.dot == 1 && production.is_left_recursive())
    }

    fn floor_at(&self, item: Item) -> Option<Level> {
        let production = &self.grammar.productions[item.production];
        production.floor().filter(|_| item.dot + 1 == production.symbols.len())
    }

    /// Whether `rule` has an infix or postfix operator from level `low` up to, not at, `high`.
    fn has_operator_in(&self, rule: RuleId, low: Level, high: Level) -> bool {
        self.grammar.productions_of(rule).any(|production| {
            production.is_left_recursive()
                && production.binding.is_some_and(|binding| (low..high).contains(&binding.level))
        })
    }
}
