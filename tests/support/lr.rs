//! The textbook's LR(0) automaton.

use std::collections::{BTreeMap, BTreeSet};

use super::bnf::{Bnf, Symbol};

/// Productions, each with the number of its symbols that have been read.
pub type Items = BTreeSet<(usize, usize)>;

pub struct State {
    pub kernel: Items,
    pub next: BTreeMap<Symbol, usize>,
}

/// The first state is the start.
pub fn states(bnf: &Bnf<'_>) -> Vec<State> {
    let (mut kernels, mut states) = (vec![Items::from([(0, 0)])], Vec::new());
    while let Some(kernel) = kernels.get(states.len()).cloned() {
        let (mut advanced, mut next) = (BTreeMap::<_, Items>::new(), BTreeMap::new());
        for (production, dot) in closure(bnf, &kernel, None) {
            if let Some(&symbol) = bnf.productions[production].symbols.get(dot) {
                advanced.entry(symbol).or_default().insert((production, dot + 1));
            }
        }
        for (symbol, kernel) in advanced {
            let known = kernels.iter().position(|it| *it == kernel);
            next.insert(symbol, known.unwrap_or(kernels.len()));
            kernels.extend(known.is_none().then_some(kernel));
        }
        states.push(State { kernel, next });
    }
    states
}

/// The items, and all that they predict other than through the rule `closed`.
pub fn closure(bnf: &Bnf<'_>, kernel: &Items, closed: Option<usize>) -> Items {
    let (mut closure, mut open) = (Items::new(), Vec::from_iter(kernel.iter().copied()));
    while let Some((production, dot)) = open.pop() {
        if closure.insert((production, dot))
            && let Some(&Symbol::Rule(rule)) = bnf.productions[production].symbols.get(dot)
            && Some(rule) != closed
        {
            open.extend(bnf.rules[rule].iter().map(|&it| (it, 0)));
        }
    }
    closure
}
