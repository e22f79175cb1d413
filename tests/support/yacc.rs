//! An SLR(1) parser that shifts wherever it could also reduce, as Yacc does.

use std::collections::BTreeMap;

use super::bnf::{Bnf, Symbol};
use super::derivation::Derivation;
use super::grammar::{Grammar, Token};
use super::lr::{self, Items};
use super::recursion::Recursion;
use super::sets::Sets;

pub struct Yacc<'g> {
    bnf: Bnf<'g>,
    states: Vec<State>,
}

struct State {
    next: BTreeMap<Symbol, usize>,
    reductions: BTreeMap<Option<Token>, usize>,
}

impl<'g> Yacc<'g> {
    /// The parser, unless two reductions conflict, or one shift serves a rule and its caller, or
    /// left recursion hides behind something empty.
    pub fn new(grammar: &'g Grammar) -> Option<Self> {
        let bnf = Bnf::new(grammar);
        let (sets, recursion) = (Sets::new(&bnf), Recursion::new(&bnf));
        if recursion.hiding().next().is_some() {
            return None;
        }
        let mut states = Vec::new();
        for lr::State { kernel, next } in lr::states(&bnf) {
            if shifts_for_two_calls(&bnf, &sets, &recursion, &kernel) {
                return None;
            }
            let mut reductions = BTreeMap::new();
            for (index, dot) in lr::closure(&bnf, &kernel, None) {
                let production = &bnf.productions[index];
                let mut follow = sets.follow[production.rule].iter();
                if dot == production.symbols.len()
                    && follow.any(|&token| reductions.insert(token, index).is_some())
                {
                    return None;
                }
            }
            states.push(State { next, reductions });
        }
        Some(Self { bnf, states })
    }

    /// Whether it anywhere prefers a shift to a reduction.
    pub fn has_conflict(&self) -> bool {
        self.states.iter().any(|state| {
            state.reductions.keys().flatten().any(|&it| state.next.contains_key(&Symbol::Token(it)))
        })
    }

    /// The tree, or the place of the error.
    pub fn parse(&self, input: &[Token]) -> Result<Derivation<'g>, usize> {
        let (mut states, mut values, mut place) = (vec![0], Vec::new(), 0);
        loop {
            let (state, token) =
                (&self.states[states[states.len() - 1]], input.get(place).copied());
            if let Some(token) = token
                && let Some(&next) = state.next.get(&Symbol::Token(token))
            {
                states.push(next);
                values.push(Derivation::Token(token));
                place += 1;
                continue;
            }
            let production = &self.bnf.productions[*state.reductions.get(&token).ok_or(place)?];
            let children = values.split_off(values.len() - production.symbols.len());
            let start = place - children.iter().map(Derivation::length).sum::<usize>();
            let value = production.meaning.build(children, start..place);
            if production.rule == 0 {
                return Ok(value);
            }
            states.truncate(values.len() + 1);
            states.push(self.states[states[values.len()]].next[&Symbol::Rule(production.rule)]);
            values.push(value);
        }
    }
}

/// After `a R` in `R ::= "a" R "b" | R "b" | "c"`, Yacc shifts `b` for both alternatives. A top-down
/// parser has to choose whether the inner `R` goes on, unless it can rewrite the grammar.
fn shifts_for_two_calls(
    bnf: &Bnf<'_>,
    sets: &Sets,
    recursion: &Recursion<'_, '_>,
    kernel: &Items,
) -> bool {
    let mut calls = BTreeMap::new();
    kernel.iter().any(|&(index, dot)| {
        let production = &bnf.productions[index];
        let grows = dot == 1 && !recursion.positions(production).is_empty();
        let call = (dot, grows.then_some(production.rule));
        let rest = &production.symbols[dot..];
        let next = if grows { sets.next(rest, production.rule) } else { sets.first(rest) };
        next.into_iter().flatten().any(|token| *calls.entry(token).or_insert(call) != call)
    })
}
