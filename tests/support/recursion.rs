//! How the rules of a grammar come back to themselves before they take a token.

use std::collections::BTreeSet;

use super::bnf::{Bnf, Meaning, Production, Symbol};
use super::sets::Sets;

pub struct Recursion<'a, 'g> {
    bnf: &'a Bnf<'g>,
    sets: Sets,
    /// For each rule, itself and the rules that it can begin with.
    corners: Vec<BTreeSet<usize>>,
}

impl<'a, 'g> Recursion<'a, 'g> {
    pub fn new(bnf: &'a Bnf<'g>) -> Self {
        let sets = Sets::new(bnf);
        let corners = reached(bnf, |it, at| sets.can_be_empty(&it.symbols[..at]));
        Self { bnf, sets, corners }
    }

    /// The positions at which a production can begin with a rule that can begin with its own.
    pub fn positions(&self, production: &Production<'_>) -> Vec<usize> {
        let Production { rule, ref symbols, .. } = *production;
        let comes_back = |&at: &usize| {
            self.sets.can_be_empty(&symbols[..at])
                && symbols[at].rule().is_some_and(|it| self.corners[it].contains(&rule))
        };
        (0..symbols.len()).filter(comes_back).collect()
    }

    /// Whether a rule can be just itself. So can a list of what can be empty.
    pub fn has_cycle(&self) -> bool {
        let is_alone = |symbols: &[Symbol], at: usize| {
            self.sets.can_be_empty(&symbols[..at]) && self.sets.can_be_empty(&symbols[at + 1..])
        };
        let reached = reached(self.bnf, |it, at| is_alone(&it.symbols, at));
        self.bnf.productions.iter().any(|Production { rule, symbols, .. }| {
            let alone = (0..symbols.len()).filter(|&at| is_alone(symbols, at));
            alone.filter_map(|at| symbols[at].rule()).any(|it| reached[it].contains(rule))
        })
    }

    /// Whether all left recursion is of the form `R ::= R …`.
    pub fn is_direct(&self) -> bool {
        let mut productions = self.bnf.productions.iter();
        productions.all(|it| self.positions(it).len() == usize::from(it.is_left_recursive()))
    }

    /// The symbols that left recursion stands behind.
    pub fn hiding(&self) -> impl Iterator<Item = Symbol> {
        self.bnf
            .productions
            .iter()
            .flat_map(|it| it.symbols[..self.positions(it).pop().unwrap_or(0)].iter().copied())
    }

    /// Whether a symbol can be empty by way of a guard. The grammar must have no cycle.
    pub fn can_be_a_guard(&self, symbol: Symbol) -> bool {
        let productions = symbol.rule().into_iter().flat_map(|it| self.bnf.productions_of(it));
        productions.filter(|it| self.sets.can_be_empty(&it.symbols)).any(|it| {
            matches!(it.meaning, Meaning::Guard(_))
                || it.symbols.iter().any(|&it| self.can_be_a_guard(it))
        })
    }
}

/// For each rule, itself and the rules that it both reaches and is reached from by first items.
pub fn first_item_cycles(bnf: &Bnf<'_>) -> Vec<BTreeSet<usize>> {
    let reached = reached(bnf, |production, at| at == 0 && production.first_rule().is_some());
    let cycle = |rule: usize| {
        reached[rule].iter().copied().filter(|&it| reached[it].contains(&rule)).collect()
    };
    (0..bnf.rules.len()).map(cycle).collect()
}

/// For each rule, itself and the rules that it leads to by the positions that count.
fn reached(bnf: &Bnf<'_>, counts: impl Fn(&Production<'_>, usize) -> bool) -> Vec<BTreeSet<usize>> {
    let reached_from = |start: usize| {
        let (mut reached, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(rule) = open.pop() {
            if reached.insert(rule) {
                for production @ Production { symbols, .. } in bnf.productions_of(rule) {
                    let counted = (0..symbols.len()).filter(|&at| counts(production, at));
                    open.extend(counted.filter_map(|at| symbols[at].rule()));
                }
            }
        }
        reached
    };
    (0..bnf.rules.len()).map(reached_from).collect()
}
