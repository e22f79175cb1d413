//! A packrat parser that makes every choice as the manual says of `#[backtrack]`.
//!
//! The first alternative of a rule wins that matches and is followed by a token that can follow the
//! rule. A group, option or list is tried together with the rest of its alternative. Left recursion
//! must be direct: the rule grows for as long as it can.

use std::collections::BTreeMap;

use super::bnf::{Bnf, Production, Symbol};
use super::derivation::Derivation;
use super::grammar::{Grammar, Token};
use super::sets::Sets;

pub struct Peg<'g> {
    bnf: Bnf<'g>,
    sets: Sets,
}

impl<'g> Peg<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let bnf = Bnf::new(grammar);
        Self { sets: Sets::new(&bnf), bnf }
    }

    /// The tree, or the furthest place that an attempt reached.
    pub fn parse(&self, input: &[Token]) -> Result<Derivation<'g>, usize> {
        let mut run = Run { peg: self, input, furthest: 0, known: BTreeMap::new() };
        run.attempt(&self.bnf.productions[0], Vec::new(), 0).ok_or(run.furthest)
    }
}

#[derive(Clone, Copy)]
enum Task<'a, 'g> {
    Match(Symbol),
    Reduce(&'a Production<'g>),
    /// Lengthens the list of this rule, or leaves it.
    Grow(usize),
}

struct Run<'a, 'g> {
    peg: &'a Peg<'g>,
    input: &'a [Token],
    furthest: usize,
    known: BTreeMap<(usize, usize), Option<Derivation<'g>>>,
}

impl<'a, 'g> Run<'a, 'g> {
    fn call(&mut self, rule: usize, start: usize) -> Option<Derivation<'g>> {
        if let Some(known) = self.known.get(&(rule, start)) {
            return known.clone();
        }
        let mut found: Option<Derivation<'g>> = None;
        loop {
            let place = start + found.as_ref().map_or(0, Derivation::length);
            let productions = self.peg.bnf.productions_of(rule);
            let longer = productions
                .filter(|it| it.is_left_recursive() == found.is_some())
                .find_map(|it| self.attempt(it, Vec::from_iter(found.clone()), place));
            if longer.is_none() {
                self.known.insert((rule, start), found.clone());
                return found;
            }
            found = longer;
        }
    }

    /// Matches a production of a named rule, from after the `values` that it has already.
    fn attempt(
        &mut self,
        production: &'a Production<'g>,
        values: Vec<Derivation<'g>>,
        place: usize,
    ) -> Option<Derivation<'g>> {
        self.finish(with_tasks_of(production, Vec::new()), values, place, production.rule)
    }

    /// Does the tasks, last first, which end an alternative of `owner`.
    fn finish(
        &mut self,
        mut tasks: Vec<Task<'a, 'g>>,
        mut values: Vec<Derivation<'g>>,
        mut place: usize,
        owner: usize,
    ) -> Option<Derivation<'g>> {
        let Peg { bnf, sets } = self.peg;
        while let Some(task) = tasks.pop() {
            match task {
                Task::Match(Symbol::Token(token)) => {
                    self.input.get(place).filter(|&&it| it == token)?;
                    values.push(Derivation::Token(token));
                    place += 1;
                    self.furthest = self.furthest.max(place);
                }
                Task::Match(Symbol::Rule(rule))
                    if bnf.productions_of(rule).any(|it| it.is_named()) =>
                {
                    let value = self.call(rule, place)?;
                    place += value.length();
                    values.push(value);
                }
                Task::Match(Symbol::Rule(rule)) | Task::Grow(rule) => {
                    let grows = matches!(task, Task::Grow(_));
                    let rest = [&tasks[..], &[Task::Grow(rule)]].concat();
                    let found = (bnf.productions_of(rule))
                        .filter(|it| it.is_left_recursive() == grows)
                        .map(|it| with_tasks_of(it, rest.clone()))
                        .find_map(|tasks| self.finish(tasks, values.clone(), place, owner));
                    if found.is_some() || !grows {
                        return found;
                    }
                }
                Task::Reduce(production) => {
                    let children = values.split_off(values.len() - production.symbols.len());
                    let start = place - children.iter().map(Derivation::length).sum::<usize>();
                    values.push(production.meaning.build(children, start..place));
                }
            }
        }
        values.pop().filter(|_| sets.follow[owner].contains(&self.input.get(place).copied()))
    }
}

fn with_tasks_of<'a, 'g>(
    production: &'a Production<'g>,
    mut tasks: Vec<Task<'a, 'g>>,
) -> Vec<Task<'a, 'g>> {
    let symbols = &production.symbols[usize::from(production.is_left_recursive())..];
    tasks.push(Task::Reduce(production));
    tasks.extend(symbols.iter().rev().copied().map(Task::Match));
    tasks
}
