//! Lowers `a - b`: both sides become one automaton, and its states become rules.
//!
//! A state's rule matches the texts that lead to it. So the rules are left-recursive, and run as
//! loops. For `r"[a-z]+" - "a"`:
//!
//! ```text
//! after_a ::= "a"
//! other   ::= [b-z] | after_a [a-z] | other [a-z]
//! ```

use rd_bnf::analyse::subsets::State;
use rd_bnf::grammar::{NodeId, Symbol, TokenSet};
use rd_bnf::util::{CollectVec, Concat, Id, Map, PushAll};
use regex_syntax::hir::{Hir, HirKind};

use super::nfa::Nfa;
use super::{Atoms, Choice, Written, drafts, one_of, parse_regex};
use crate::lower::state::Shape;
use crate::lower::{Instance, LowerCause, LowerError, Lowering, Type, Value};
use crate::spelling;
use crate::syntax::ast::{Alternative, Count, Item, ItemKind, Location, Rule};

/// How deep the items of an exception may nest, through the rules that it uses. It bounds the stack.
const MAX_DEPTH: usize = 200;

type Built<T = usize> = Result<T, (Option<Location>, LowerCause)>;

impl<'a> Lowering<'a> {
    /// `item` is `kept - excluded`.
    pub fn exception(
        &mut self,
        item: &Item,
        [kept, excluded]: [&Item; 2],
        instance: &Instance<'a>,
    ) -> Result<Symbol, LowerError> {
        let (atoms, nodes, rules) = (&self.atoms, &self.nodes, &self.file.rules[..]);
        let (nfa, open) = (Nfa::default(), vec![instance.node]);
        let mut builder = Builder { atoms, nodes, rules, nfa, open, depth: 0 };
        let states =
            builder.difference(kept, excluded).map_err(|(location, cause)| LowerError {
                rule: instance.written.name.value.clone(),
                location: location.unwrap_or(item.location),
                cause,
            })?;
        let (spelling, location) = (spelling::item(item), item.location);
        let written = Written { spelling, is_literal: false, location, instance };
        let choice = match &states[..] {
            [State { verdict: 0, edges }, end] if end.edges.is_empty() && edges.len() == 1 => {
                one_of(&edges[0].1)
            }
            _ => self.state_rules(&states, &written),
        };
        Ok(self.terminal(choice, &written))
    }

    /// Adds a rule for each state that some text leads to, and gives the choice of the final ones.
    fn state_rules(&mut self, states: &[State], written: &Written<'_, 'a>) -> Choice {
        let Written { location, instance, .. } = *written;
        let is_reentered = states.iter().concat_map(|state| &state.edges).any(|edge| edge.0 == 0);
        let mut rules = Vec::new();
        for index in 0..states.len() {
            let shape = Shape::Unique(self.lowered.grammar.rules.next_id());
            let name = format!("({}, state {index})", written.spelling);
            rules.push((index > 0 || is_reentered).then(|| {
                self.helper(shape, &name, Type::Unit, location, instance, |_| Vec::new())
            }));
        }
        for (index, state) in states.iter().enumerate() {
            for (target, atoms) in &state.edges {
                let step = self.terminal(one_of(atoms), written);
                let mut choice = rules[index]
                    .map(|rule| vec![Symbol::Rule(rule), step])
                    .into_iter()
                    .collect_vec();
                choice.push_all((index == 0).then(|| vec![step]));
                let target = rules[*target].expect("an edge leads to it");
                for draft in drafts(choice, &Value::Symbols(Vec::new()), location) {
                    self.lowered.add_alternative(target, draft);
                }
            }
        }
        // Later states come first, so that the first tree has the longer text.
        let ends = states
            .iter()
            .zip(rules)
            .rev()
            .filter_map(|(state, rule)| rule.filter(|_| state.verdict != 0));
        let mut choice = ends.map(|rule| vec![Symbol::Rule(rule)]).collect_vec();
        choice.push_all((states[0].verdict != 0).then(Vec::new));
        choice
    }
}

/// Thompson's construction, over items. Each method gives a node that goes on to `next`.
struct Builder<'a> {
    atoms: &'a Atoms,
    nodes: &'a Map<&'a str, NodeId>,
    rules: &'a [Rule],
    nfa: Nfa,
    /// The rules that are being written out, innermost last.
    open: Vec<NodeId>,
    depth: usize,
}

impl Builder<'_> {
    fn difference(&mut self, kept: &Item, excluded: &Item) -> Built<Vec<State>> {
        let (wanted, unwanted) = (self.fork(Vec::new())?, self.fork(Vec::new())?);
        let starts = [self.item(kept, wanted)?, self.item(excluded, unwanted)?];
        let states = within_budget(self.nfa.difference(starts, wanted, unwanted))?;
        if states.iter().all(|state| state.verdict == 0) {
            return Err((Some(kept.location.to(excluded.location)), LowerCause::EmptyException));
        }
        Ok(states)
    }

    fn item(&mut self, item: &Item, next: usize) -> Built {
        self.depth += 1;
        within_budget((self.depth <= MAX_DEPTH).then_some(()))?;
        let refuse = |cause| Err((Some(item.location), cause));
        let start = match &item.kind {
            ItemKind::Literal(text) => self.pattern(&self.atoms.literal(text), next),
            ItemKind::Regex(regex) => {
                self.pattern(&parse_regex(regex).expect("patterns are checked"), next)
            }
            ItemKind::Name(name, arguments) => {
                let parameters =
                    self.open.last().map_or(&[][..], |node| &self.rules[node.index()].parameters);
                let is_plain = arguments.is_empty()
                    && parameters.iter().all(|parameter| parameter.name.value != name.value);
                match self.nodes.get(&*name.value).filter(|_| is_plain) {
                    Some(node) if self.open.contains(node) => {
                        refuse(LowerCause::RecursiveException)
                    }
                    Some(&node) => {
                        self.open.push(node);
                        let start = self.choice(&self.rules[node.index()].alternatives, next);
                        self.open.pop();
                        start
                    }
                    None => refuse(LowerCause::OpaqueException),
                }
            }
            ItemKind::Guard(_) => refuse(LowerCause::OpaqueException),
            ItemKind::Group(alternatives) => self.choice(alternatives, next),
            ItemKind::Optional(inner) => {
                let present = self.item(inner, next)?;
                self.fork(vec![present, next])
            }
            ItemKind::Repeat { item, separator: None, at_least_one, count } => {
                let count = count.unwrap_or(Count { min: (*at_least_one).into(), max: None });
                self.repeat(count, next, &|builder, next| builder.item(item, next))
            }
            ItemKind::Repeat { item, separator: Some(separator), at_least_one, .. } => {
                let after = self.fork(vec![next])?;
                let first = self.item(item, after)?;
                let again = self.item(separator, first)?;
                self.nfa.link(after, again);
                if *at_least_one { Ok(first) } else { self.fork(vec![first, next]) }
            }
            ItemKind::Except(kept, excluded) => {
                let states = self.difference(kept, excluded)?;
                within_budget(self.nfa.embed(&states, next))
            }
        };
        self.depth -= 1;
        start
    }

    fn choice(&mut self, alternatives: &[Alternative], next: usize) -> Built {
        let mut starts = Vec::new();
        for alternative in alternatives {
            let mut items = alternative.items.iter().rev();
            starts.push(items.try_fold(next, |next, labelled| self.item(&labelled.item, next))?);
        }
        self.fork(starts)
    }

    fn pattern(&mut self, hir: &Hir, next: usize) -> Built {
        match hir.kind() {
            HirKind::Literal(bytes) => {
                String::from_utf8_lossy(&bytes.0).chars().rev().try_fold(next, |next, character| {
                    within_budget(
                        self.nfa.read(TokenSet::of(self.atoms.of_character(character)), next),
                    )
                })
            }
            HirKind::Class(class) => within_budget(self.nfa.read(self.atoms.of_class(class), next)),
            HirKind::Alternation(options) => {
                let starts: Built<Vec<usize>> =
                    options.iter().map(|option| self.pattern(option, next)).collect();
                self.fork(starts?)
            }
            HirKind::Repetition(repetition) => {
                let count = Count { min: repetition.min, max: repetition.max };
                self.repeat(count, next, &|builder, next| builder.pattern(&repetition.sub, next))
            }
            kind => kind.subs().iter().rev().try_fold(next, |next, part| self.pattern(part, next)),
        }
    }

    fn repeat(
        &mut self,
        count: Count,
        next: usize,
        once: &dyn Fn(&mut Self, usize) -> Built,
    ) -> Built {
        let mut start = self.fork(vec![next])?;
        if let Some(max) = count.max {
            for _ in count.min..max {
                let once_more = once(self, start)?;
                start = self.fork(vec![once_more, next])?;
            }
        } else {
            let body = once(self, start)?;
            self.nfa.link(start, body);
        }
        (0..count.min).try_fold(start, |next, _| {
            // Each round spends from the budget, even one that matches nothing.
            let next = self.fork(vec![next])?;
            once(self, next)
        })
    }

    fn fork(&mut self, targets: Vec<usize>) -> Built {
        within_budget(self.nfa.fork(targets))
    }
}

fn within_budget<T>(result: Option<T>) -> Built<T> {
    result.ok_or((None, LowerCause::LargeException))
}
