//! A lazy loop of a parser rule stops as soon as the rest of the input can be parsed. Under
//! `#[ordered]` that is a choice whose empty alternative comes first.

use super::first::Firsts;
use crate::import::model::{Expr, Grammar, Head, Rule, Times};

struct Loops<'a> {
    firsts: &'a Firsts<'a>,
    /// The rule that they are in.
    head: &'a Head,
    added: Vec<Rule>,
}

/// `x??` becomes `(empty | x)`, and `x*?` a rule `more ::= empty | x more`.
pub fn spell_out(grammar: &mut Grammar) {
    let firsts = Firsts::new(grammar);
    let (mut rules, mut added) = (grammar.rules.clone(), Vec::new());
    for Rule { head, alternatives, .. } in &mut rules {
        let mut loops = Loops { firsts: &firsts, head, added: Vec::new() };
        alternatives.iter_mut().for_each(|alternative| loops.sequence(&mut alternative.items));
        added.append(&mut loops.added);
    }
    rules.append(&mut added);
    grammar.rules = rules;
}

impl Loops<'_> {
    /// From left to right, so that what follows a loop is still as it was written.
    fn sequence(&mut self, mut items: &mut [Expr]) {
        while let Some((item, after)) = items.split_first_mut() {
            self.item(item, after);
            items = after;
        }
    }

    fn item(&mut self, expr: &mut Expr, after: &[Expr]) {
        match expr {
            Expr::Labelled(_, item) => self.item(item, after),
            Expr::Choice(alternatives) => {
                alternatives.iter_mut().for_each(|items| self.sequence(items))
            }
            Expr::Repeat { item, times, lazy } => {
                let is_lazy = std::mem::take(lazy) && !self.stops_by_next_token(item, after);
                self.item(item, &[]);
                if is_lazy {
                    *expr = self.stopping_first(std::mem::replace(item, Expr::Any), *times);
                }
            }
            _ => {}
        }
    }

    /// Whether the next token tells going on from stopping, as in `NAME*? ';'`. The lazy loop then means the same as a
    /// plain one.
    fn stops_by_next_token(&self, item: &Expr, after: &[Expr]) -> bool {
        let is_nullable = |item: &Expr| item.is_nullable(&self.firsts.nullable);
        !is_nullable(item)
            && !after.iter().all(is_nullable)
            && self.firsts.of([item]).is_disjoint(&self.firsts.of(after))
    }

    fn stopping_first(&mut self, item: Expr, times: Times) -> Expr {
        // No name of ANTLR has a space, so this collides with none.
        let name = format!("{} lazy {}", self.head.name, self.added.len() + 1);
        let again = Expr::Name(name.clone());
        let maybe = |item| Expr::Choice(vec![Vec::new(), vec![item]]);
        let alternatives = match times {
            Times::Optional => return maybe(item),
            Times::Any => vec![Vec::new(), vec![item, again.clone()]],
            Times::Some => vec![vec![item, maybe(again.clone())]],
            Times::Count(..) => unreachable!("ANTLR has no counts"),
        };
        self.added.push(Rule::new(Head::new(name, self.head.origin), alternatives));
        again
    }
}
