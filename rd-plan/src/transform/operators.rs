//! What the `precedence` table says about a call or an edge.
//!
//! ```text
//! precedence { left "+"; right "^"; }        e ::= e "+" e | e "^" e | "x";
//! ```
//!
//! `+` has level 1 and `^` level 2. The operand after `+` is called with the minimum precedence 2, so it takes a
//! `^` but leaves the next `+` to its caller. That after `^` gets 2 as well, and takes the next `^`.

use rd_bnf::grammar::{Grammar, Level, RuleId, Symbol, TokenSet};
use rd_bnf::util::{CollectVec, Map, PushAll, Reduce, Set};

use super::Item;
use super::construct::Construction;

/// The levels of the operators over one rule.
#[derive(Default)]
pub struct Levels {
    /// Those by which infix and postfix operators are taken.
    pub taken: Set<Level>,
    /// The highest minimum precedence of an operand, if any has one.
    pub highest_min_precedence: Option<Level>,
    /// Those that cannot follow some operator, as they are `nonassoc`.
    pub unchained: Set<Level>,
    /// Whether a guard stands after an operand that has a minimum precedence.
    pub has_closing_guard: bool,
}

/// The levels over each rule that is an operand.
pub fn levels(grammar: &Grammar) -> Map<RuleId, Levels> {
    let mut all: Map<RuleId, Levels> = Map::new();
    for production in grammar.live_productions() {
        let Some(binding) = production.binding else { continue };
        let levels = all.entry(binding.operand).or_default();
        levels.taken.extend(production.left_level());
        levels.highest_min_precedence = levels.highest_min_precedence.max(binding.min_precedence);
        levels.unchained.extend(binding.unchained());
        levels.has_closing_guard |= binding.min_precedence.is_some()
            && matches!(production.symbols.last(), Some(Symbol::Guard(_)));
    }
    all
}

/// A goal of a call that is an operand with a minimum precedence.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    /// Its position among the goals.
    pub goal: usize,
    pub rule: RuleId,
    /// The minimum precedence to pass: the lowest that any live production wants.
    pub min_precedence: Level,
    /// Whether all live productions agree on which operators the operand may hold. If not,
    /// the operators are left to collide, so that no grouping is guessed.
    pub resolved: bool,
}

impl Construction<'_> {
    /// Whether any operand of `rule` excludes any of its operators.
    pub fn needs_min_precedence(&self, rule: RuleId) -> bool {
        let highest =
            self.automaton.levels.get(&rule).and_then(|levels| levels.highest_min_precedence);
        highest.is_some_and(|min_precedence| self.has_operator_in(rule, 0, min_precedence))
    }

    /// The level of these items, if all are about to read an infix or postfix operator in one [role](Self::role).
    pub fn operator_level(&self, items: &[Item]) -> Option<Level> {
        let first = *items.first()?;
        let is_alike =
            |&item: &Item| self.level_at(item).is_some() && self.role(item) == self.role(first);
        self.level_at(first).filter(|_| items.iter().all(is_alike))
    }

    /// The level of an item that must not be factored with those of another, as minimum precedences tell them apart.
    /// With `left "%"` and `postfix "%"`, lookahead picks the role of a `%` first, and then its level counts.
    pub fn role(&self, item: Item) -> Option<Level> {
        let level = self.level_at(item)?;
        let operand = self.grammar.productions[item.production].binding?.operand;
        self.needs_min_precedence(operand).then_some(level)
    }

    /// The operand among the goals that `items` are about to call.
    pub fn operand(&mut self, goals: &[Symbol], items: &[Item]) -> Option<Operand> {
        let next = |item: &Item| self.grammar.productions[item.production].symbols[item.dot];
        let rule =
            next(items.iter().find(|&&item| self.min_precedence_at(item).is_some())?).rule()?;
        let goal = goals.iter().position(|&goal| goal == Symbol::Rule(rule))?;
        let callers = items.iter().filter(|item| next(item) == goals[goal]);
        let wanted: Vec<Level> =
            callers.map(|&item| self.min_precedence_at(item).unwrap_or(0)).collect_vec();
        let mut others = goals.iter().filter_map(|goal| goal.rule()).filter(|&other| other != rule);
        let begins_another =
            others.any(|other| self.corners.of(self.grammar, other).contains(rule));
        let lowest = if begins_another { 0 } else { *wanted.iter().least()? };
        let resolved = !self.has_operator_in(rule, lowest, *wanted.iter().greatest()?);
        let min_precedence = if self.has_operator_in(rule, 0, lowest) { lowest } else { 0 };
        Some(Operand { goal, rule, min_precedence, resolved })
    }

    /// Takes out of `begins` the tokens that the operand at an item's dot leaves to an operator.
    ///
    /// In `a is not b`, the operand of `is` leaves `not` to `is not`. In `f - x`, juxtaposition would take
    /// a prefix operator that binds looser than it does, while the infix reading obeys the table.
    pub fn leave_tokens_to_operators(&self, item: Item, items: &[Item], begins: &mut TokenSet) {
        let Some(min_precedence) = self.min_precedence_at(item) else { return };
        let production = &self.grammar.productions[item.production];
        if production.last_position() == Some(item.dot) {
            begins.remove_all(&production.leaves);
        }
        let (Some(_), Some(binding)) = (self.level_at(item), production.binding) else { return };
        let mut infix = TokenSet::new();
        for &other in items {
            if self.level_at(other).is_some() && self.min_precedence_at(other).is_none() {
                let rest = &self.grammar.productions[other.production].symbols[1..];
                self.analysis.add_first(&rest[..rest.len().min(1)], &mut infix);
            }
        }
        self.keep_tighter_beginnings(binding.operand, min_precedence, &mut infix);
        begins.remove_all(&infix);
    }

    /// Takes out of `tokens` those with which `operand` can begin, other than as a prefix operator under
    /// the minimum precedence.
    fn keep_tighter_beginnings(
        &self,
        operand: RuleId,
        min_precedence: Level,
        tokens: &mut TokenSet,
    ) {
        let (mut seen, mut pending) = (Set::new(), vec![operand]);
        while let Some(rule) = pending.pop() {
            for production in self.grammar.productions_of(rule) {
                let is_looser =
                    production.binding.is_some_and(|binding| binding.level < min_precedence);
                let first = production.symbols.first().and_then(|symbol| symbol.rule());
                match production.unit() {
                    Some(unit) => pending.push_all(seen.insert(unit).then_some(unit)),
                    None if is_looser || first == Some(operand) || first == Some(rule) => {}
                    None => tokens.remove_all(&self.analysis.first_of(&production.symbols)),
                }
            }
        }
    }

    fn level_at(&self, item: Item) -> Option<Level> {
        self.grammar.productions[item.production].left_level().filter(|_| item.dot == 1)
    }

    fn min_precedence_at(&self, item: Item) -> Option<Level> {
        self.grammar.productions[item.production].min_precedence_at(item.dot)
    }

    /// Whether `rule` has an infix or postfix operator from level `low` up to, not at, `high`.
    fn has_operator_in(&self, rule: RuleId, low: Level, high: Level) -> bool {
        let levels = self.automaton.levels.get(&rule);
        levels.is_some_and(|levels| levels.taken.iter().any(|level| (low..high).contains(level)))
    }
}
