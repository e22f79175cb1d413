//! From `%left` and `%prec` to our table.
//!
//! Yacc compares the level of an alternative (that of its `%prec`, or of its last token) with that
//! of the next token, anywhere. Our table does so for alternatives that start or end with their
//! own rule. What Yacc settles elsewhere is reported.

use std::collections::BTreeSet;

use rd_grammar::syntax::ast::Fixity;

use crate::import::model::{Alternative, Expr, Grammar, Level, Rule};
use crate::import::report::Report;

struct Table {
    levels: Vec<Level>,
    rules: BTreeSet<String>,
    /// The operators that our table needs, each with whether it stands after an operand.
    used: Vec<(Expr, bool)>,
}

pub fn carry_over(grammar: &mut Grammar, levels: Vec<Level>, report: &mut Report<'_>) {
    let rules = grammar.rules.iter().map(|it| it.head.name.clone()).collect();
    let mut table = Table { levels, rules, used: Vec::new() };
    for at in 0..grammar.rules.len() {
        let Rule { head, mut alternatives, .. } = grammar.rules[at].clone();
        let operands = || alternatives.iter().map(|it| it.operands(&head.name));
        let has_operators = operands().any(|it| it.0) && operands().any(|it| it.1);
        for alternative in &mut alternatives {
            let (first, last) = alternative.operands(&head.name);
            let written = alternative.level.take();
            let own = written.as_ref().or(table.tokens(alternative).last()).cloned();
            let is_lost = if has_operators && (first || last) {
                !table.place(alternative, own, first, last)
            } else {
                let ends_in_rule = alternative.items.last().and_then(|it| it.unlabelled().name());
                let has_level = own.is_some_and(|it| table.level(&it).is_some());
                written.is_some()
                    || (has_level
                        && ends_in_rule.is_some_and(|it| starts_with(grammar, it, &head.name)))
            };
            if is_lost {
                let message = "the precedence of an alternative is not carried over; \
                               where it settled a conflict, the longer reading now wins";
                report.lose(head.origin, message);
            }
        }
        grammar.rules[at].alternatives = alternatives;
    }
    grammar.precedence = table.finish();
}

impl Table {
    fn tokens<'a>(&self, alternative: &'a Alternative) -> impl Iterator<Item = &'a Expr> {
        let items = alternative.items.iter().map(Expr::unlabelled);
        items.filter(|it| !it.name().is_some_and(|name| self.rules.contains(name)))
    }

    fn level(&self, operator: &Expr) -> Option<usize> {
        self.levels.iter().position(|level| level.operators.contains(operator))
    }

    /// Gives an operator its level, and says whether one level is all that Yacc uses for it.
    fn place(
        &mut self,
        alternative: &mut Alternative,
        own: Option<Expr>,
        first: bool,
        last: bool,
    ) -> bool {
        let leading = self.tokens(alternative).next().cloned();
        let level = |operator: &Option<Expr>| self.level(operator.as_ref()?);
        let (entering, leaving) = (level(&leading), level(&own));
        let is_exact = !(first && last) || leading.is_none() || entering == leaving;
        let operator = if first && entering.is_some() { &leading } else { &own };
        let Some(operator) = operator.clone().filter(|_| level(operator).is_some()) else {
            return true;
        };
        // A rule of single tokens before the operator would be taken for it.
        let is_first = alternative.items[usize::from(first)].unlabelled() == &operator;
        if !is_first {
            alternative.level = Some(operator.clone());
        }
        self.used.push((operator, first));
        is_exact
    }

    fn finish(mut self) -> Vec<Level> {
        for level in &mut self.levels {
            let uses = || self.used.iter().filter(|it| level.operators.contains(&it.0));
            // `%precedence` has no associativity.
            if level.fixity == Fixity::Prefix && uses().any(|it| it.1) {
                level.fixity = Fixity::Nonassoc;
            }
            level.operators.retain(|operator| self.used.iter().any(|it| it.0 == *operator));
        }
        self.levels.retain(|level| !level.operators.is_empty());
        self.levels
    }
}

/// Whether `rule` is another than `corner`, and can start with it.
fn starts_with(grammar: &Grammar, rule: &str, corner: &str) -> bool {
    let (mut seen, mut pending) = (BTreeSet::from([rule]), vec![rule]);
    while let Some(name) = pending.pop() {
        let found = grammar.rules.iter().find(|it| it.head.name == name);
        let alternatives = found.iter().flat_map(|it| &it.alternatives);
        let firsts = alternatives.filter_map(|it| it.items.first()?.unlabelled().name());
        pending.extend(firsts.filter(|&it| seen.insert(it)));
    }
    rule != corner && seen.contains(corner)
}
