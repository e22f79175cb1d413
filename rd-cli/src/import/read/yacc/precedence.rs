//! From `%left` and `%prec` to our table.
//!
//! Yacc compares the level of an alternative (that of its `%prec`, or of its last token) with that
//! of the next token, anywhere. Our table does so for alternatives that start or end with their
//! own rule. What Yacc settles elsewhere is reported.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use rd_grammar::syntax::ast::Fixity;

use crate::import::model::{Alternative, Expr, Grammar, Level, reachable};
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
    let mut started_by = BTreeMap::<String, Vec<String>>::new();
    for rule in &grammar.rules {
        for first in rule.alternatives.iter().filter_map(|it| it.items.first()?.unlabelled().name())
        {
            started_by.entry(first.to_owned()).or_default().push(rule.head.name.clone());
        }
    }
    for rule in &mut grammar.rules {
        let (has_operators, head) = (rule.has_operators(), &rule.head);
        let above = LazyCell::new(|| rules_above(&head.name, &started_by));
        for alternative in &mut rule.alternatives {
            let (first, last) = alternative.operands(&head.name);
            let written = alternative.level.take();
            let own = written.as_ref().or(table.tokens(alternative).last()).cloned();
            let is_lost = if has_operators && (first || last) {
                !table.place(alternative, own, first, last)
            } else {
                let ends_in_rule = alternative.items.last().and_then(|it| it.unlabelled().name());
                let has_level = own.is_some_and(|it| table.level(&it).is_some());
                written.is_some()
                    || (has_level && ends_in_rule.is_some_and(|it| above.contains(it)))
            };
            if is_lost {
                let message = "the precedence of an alternative is not carried over; \
                               where it settled a conflict, the longer reading now wins";
                report.lose(head.origin, message);
            }
        }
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

/// The other rules that can start with this one.
fn rules_above<'a>(
    rule: &'a str,
    started_by: &'a BTreeMap<String, Vec<String>>,
) -> BTreeSet<&'a str> {
    let users = |name| started_by.get(name).into_iter().flatten().map(String::as_str);
    let mut above = reachable([rule], users);
    above.remove(rule);
    above
}
