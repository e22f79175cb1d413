//! Where operators begin or end alike, our table has rules of its own and ANTLR has only the order.
//!
//! | Alternatives | Input | The table | ANTLR |
//! |---|---|---|---|
//! | `e 'in' e 'to' e`, `e 'to' e` | `a in b to c to d` | the first `to` closes | the last does |
//! | `e '?' e ':' e`, `e '?' e` | `a ? b ? c : d` | the inner `?` gets `:` | the outer does |
//! | `e e`, `'-' e`, `e '-' e` | `a - b` | subtracts | applies `a` to `- b` |
//!
//! The table's rules recognise these forms by their exact items. So inserting an empty group, a *gap*, in the right
//! place turns them off, and leaves the choice to `#[ordered]`.

use std::collections::BTreeSet;

use super::first::{Firsts, Spelling};
use crate::import::model::{Expr, Grammar, Rule};

pub fn leave_to_order(grammar: &mut Grammar) {
    let firsts = Firsts::new(grammar);
    let mut rules = grammar.rules.clone();
    for rule in grammar.rules.iter().filter(|rule| rule.has_operators()) {
        let (names, forms) = firsts.forms(rule);
        let infixes = rule
            .alternatives
            .iter()
            .filter(|alternative| alternative.operands(&rule.head.name) == (true, true));
        let infixes =
            infixes.flat_map(|infix| firsts.of(infix.symbols().into_iter().skip(1))).collect();
        let operators = Operators { firsts: &firsts, rule, forms, infixes };
        for holder in rules.iter_mut().filter(|other| names.contains(other.head.name.as_str())) {
            let is_own = holder.head.name == rule.head.name;
            holder
                .alternatives
                .iter_mut()
                .for_each(|alternative| operators.separate(&mut alternative.items, is_own));
        }
    }
    grammar.rules = rules;
}

struct Operators<'a> {
    firsts: &'a Firsts<'a>,
    rule: &'a Rule,
    /// All that an operand can be.
    forms: Vec<Vec<&'a Expr>>,
    /// The first tokens of the infix operators.
    infixes: BTreeSet<Spelling>,
}

impl Operators<'_> {
    /// `is_own` says that the items are an alternative of the rule itself.
    fn separate(&self, items: &mut Vec<Expr>, is_own: bool) {
        let places: Vec<usize> = (0..items.len()).filter(|&at| !items[at].is_comment()).collect();
        if let [only] = places[..] {
            return items[only].rewrite(&mut |expr| {
                let Expr::Choice(options) = expr else { return };
                options
                    .iter_mut()
                    .filter(|option| option.len() > 2)
                    .for_each(|option| self.separate(option, false));
            });
        }
        let symbols: Vec<&Expr> = places.iter().map(|&at| &items[at]).collect();
        let needs_gap = |&at: &usize| match symbols[at..] {
            [last] => is_own && self.is_operand(last) && self.begins_another(&symbols[..at]),
            [closer, next, ..] if at > 1 && self.is_operand(symbols[at - 1]) => {
                self.is_operand(next) && !self.firsts.of([closer]).is_disjoint(&self.infixes)
            }
            _ => false,
        };
        let gaps: Vec<usize> = (1..symbols.len()).filter(needs_gap).collect();
        let is_juxtaposition = places.len() == 2 && self.is_operand(symbols[0]);
        for at in gaps.into_iter().rev() {
            items.insert(places[at], self.gap(is_juxtaposition));
        }
    }

    /// A group that matches the empty text. In a juxtaposition, `e () e`, the compiler would write an empty group out
    /// and find `e e` again. So there the gap is `(&t | !t)`, which always holds but is not written out.
    fn gap(&self, is_juxtaposition: bool) -> Expr {
        let comment = Expr::Comment("the order decides".to_owned());
        let token = match self.infixes.first().filter(|_| is_juxtaposition) {
            Some(Spelling::Name(name)) => Expr::Name(name.clone()),
            Some(Spelling::Literal(text)) => Expr::Literal(text.clone()),
            None => return Expr::Choice(vec![vec![comment]]),
        };
        let absent = Expr::Not(Box::new(token));
        Expr::Choice(vec![vec![comment, Expr::Not(Box::new(absent.clone()))], vec![absent]])
    }

    fn is_operand(&self, item: &Expr) -> bool {
        item.unlabelled().name() == Some(&self.rule.head.name)
    }

    /// Whether another form starts with these items, and goes on as an operand could.
    fn begins_another(&self, head: &[&Expr]) -> bool {
        let overlap =
            |one: &Expr, other: &Expr| !self.firsts.of([one]).is_disjoint(&self.firsts.of([other]));
        let is_alike = |(&one, &other): (&&Expr, &&Expr)| match self.is_operand(one) {
            true => self.is_operand(other),
            false => !self.is_operand(other) && (one == other || overlap(one, other)),
        };
        let operand = Expr::Name(self.rule.head.name.clone());
        let goes_on = |rest: &[&Expr]| match rest {
            // Juxtaposition also competes with a postfix operator.
            [only] if self.is_operand(only) || head.len() > 1 || !self.is_operand(head[0]) => false,
            [next, ..] => overlap(next, &operand),
            [] => false,
        };
        let mut forms = self.forms.iter().filter(|form| form.len() > head.len());
        forms.any(|form| head.iter().zip(form).all(is_alike) && goes_on(&form[head.len()..]))
    }
}
