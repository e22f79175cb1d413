//! An input with its tree in the grammar as written.
//!
//! The search gives what the parser does, as [`Event`]s over the rewritten grammar. Replaying them on
//! a value stack undoes the rewrites, since each production records the alternatives that it finishes.
//! For `sum ::= sum "+" "n" | "n"`, the input `n + n` has two [`Part`]s: `"n"` over the tokens `0..1`,
//! and then its parent `sum "+" "n"` over `0..3`.

use rd_bnf::analyse::Shortest;
use rd_bnf::grammar::{
    AlternativeId, Build, Grammar, GuardId, ProductionId, RuleId, Symbol, TokenId,
};
use rd_bnf::util::{CollectVec, PushAll, Set};
use rd_plan::plan::{FunctionId, Plan};

/// The most events in one example. Even an empty input can have a huge tree, if rules such as
/// `a ::= b b` nest. The value was picked, and allows 25 events for each token of the longest example.
const MAX_EVENTS: usize = 5_000;

/// Something that a parser does.
#[derive(Clone, Copy)]
pub(super) enum Event {
    /// It takes a token or a guard, or a shortest input of a rule.
    Take(Symbol),
    /// It finishes a production.
    Finish(ProductionId),
}

/// One way to parse an input.
pub(super) struct Reading {
    pub tokens: Vec<TokenId>,
    /// How many of them come before the choice.
    pub choice: usize,
    /// The nodes of the tree, each after its children. The last is the root.
    pub parts: Vec<Part>,
    /// The guards that it passes, each with the number of the token after it.
    pub guards: Vec<(GuardId, usize)>,
}

/// One use of an alternative.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub alternative: AlternativeId,
    /// Its first token.
    pub start: usize,
    /// One past its last token.
    pub end: usize,
    /// The index of its parent part, and its position among the items of that alternative.
    pub parent: Option<(usize, usize)>,
}

/// A symbol on the value stack: the token at which it ends, and its part if it is a rule.
type Value = (usize, Option<usize>);

impl Reading {
    /// Replays the events before and after a choice. `None` if there are too many.
    pub fn new(
        grammar: &Grammar,
        shortest: &Shortest,
        before: &[Event],
        after: &[Event],
    ) -> Option<Self> {
        let mut reading =
            Self { tokens: Vec::new(), choice: 0, parts: Vec::new(), guards: Vec::new() };
        let (mut stack, mut budget) = (Vec::new(), MAX_EVENTS);
        for events in [before, after] {
            reading.choice = reading.tokens.len();
            let mut pending: Vec<Event> = events.iter().rev().copied().collect_vec();
            while let Some(event) = pending.pop() {
                budget = budget.checked_sub(1)?;
                match event {
                    Event::Take(Symbol::Rule(rule)) => {
                        let production = shortest.production(rule)?;
                        let symbols = &grammar.productions[production].symbols;
                        pending.push(Event::Finish(production));
                        pending.push_all(symbols.iter().rev().map(|&symbol| Event::Take(symbol)));
                    }
                    Event::Take(symbol) => {
                        match symbol {
                            Symbol::Token(token) => reading.tokens.push(token),
                            Symbol::Guard(guard) => {
                                reading.guards.push((guard, reading.tokens.len()))
                            }
                            Symbol::Rule(_) => {}
                        }
                        stack.push((reading.tokens.len(), None));
                    }
                    Event::Finish(id) => {
                        let production = &grammar.productions[id];
                        // A tail builds nothing, and leaves its symbols on the stack.
                        let Some(build) = &production.build else { continue };
                        let taken =
                            stack.split_off(stack.len().checked_sub(production.symbols.len())?);
                        let start = stack.last().map_or(0, |&(end, _)| end);
                        stack.push(reading.build(build, &taken, start));
                    }
                }
            }
        }
        Some(reading)
    }

    /// Adds the parts that a finished production stands for. `taken` holds its symbols.
    fn build(&mut self, build: &Build, taken: &[Value], start: usize) -> Value {
        let (alternative, children) = match build {
            Build::Symbol(position) => return taken[*position],
            Build::Apply(alternative, children) => (*alternative, children),
        };
        let (mut end, mut items) = (start, Vec::new());
        for (position, child) in children.iter().enumerate() {
            let (child_end, part) = self.build(child, taken, end);
            items.push_all(part.map(|part| (part, position)));
            end = child_end;
        }
        let index = self.parts.len();
        for (part, position) in items {
            self.parts[part].parent = Some((index, position));
        }
        self.parts.push(Part { alternative, start, end, parent: None });
        (end, Some(index))
    }

    /// The rule that the whole input is.
    pub fn root(&self, grammar: &Grammar) -> Option<RuleId> {
        self.parts.last().map(|root| grammar.alternatives[root.alternative].rule)
    }

    /// The function of the entry that the whole input is, if it is one.
    pub fn entry(&self, plan: &Plan) -> Option<FunctionId> {
        let node = plan.grammar.alternatives[self.parts.last()?.alternative].node?;
        Some(plan.entries[plan.grammar.entries.iter().position(|entry| entry.node == node)?])
    }

    /// Words that say which rule the whole input is, unless that is the first entry.
    pub fn as_rule(&self, grammar: &Grammar) -> String {
        let root = self.root(grammar).filter(|&root| root != grammar.entries[0].rule);
        root.map_or(String::new(), |root| format!(" as `{}`", grammar.rules[root].name))
    }

    /// Whether two readings of one input have the same tree.
    pub fn is_like(&self, other: &Self) -> bool {
        let nodes = |reading: &Self| -> Set<_> {
            let slot =
                |(parent, position): (usize, usize)| (reading.parts[parent].alternative, position);
            reading
                .parts
                .iter()
                .map(|part| (part.alternative, part.start, part.end, part.parent.map(slot)))
                .collect()
        };
        nodes(self) == nodes(other)
    }

    /// A part, its parent, and so on up to the root.
    pub fn ancestry(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&child| {
            self.parts[child].parent.map(|(parent, _)| parent)
        })
    }
}
