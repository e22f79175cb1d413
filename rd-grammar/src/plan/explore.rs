//! Looks past the next token, for one decision, by running each of its moves ahead.

use super::lookahead::{Exit, Lookaheads};
use super::{Call, StateId, Step};
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::transform::{Automaton, Edge};
use crate::util::{CollectVec, FastMap, Map, Order};

/// The work that all choices of a round may take grows with the parser, between two bounds.
const STEPS_PER_PLACE: usize = 400;
const MIN_STEPS: usize = 60_000;
const MAX_STEPS: usize = 1_000_000;
/// The bounds of the work for one choice.
const MIN_SHARE: usize = 400;
const MAX_SHARE: usize = 40_000;

/// A parser's whole state, as far as lookahead knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Configuration {
    /// At a place, inside the calls made since the decision. Below those may be any caller.
    At(StateId, Stack),
    /// Past the end of the input.
    Done,
}

/// An interned stack of calls. 0 is the empty one.
type Stack = u32;

/// One way of reading the tokens seen so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Reading {
    pub configuration: Configuration,
    /// A bit for each token, the first highest, set where a `soft` keyword was read as a name or a
    /// `split` token in parts.
    pub softness: u8,
    /// The move of the decision that it began with.
    pub first_move: usize,
    /// Whether the parser can surely go this way: it has supposed no caller, guard or floor.
    pub is_sure: bool,
}

/// For each next token, the readings after it.
pub(super) type Continuations = Map<TokenId, Vec<Reading>>;

/// The tokens that one configuration can take next, each with where it leads and whether the way
/// there is [sure](Reading::is_sure).
type Successors = Vec<(TokenId, Configuration, bool)>;

pub(super) struct Explorer<'a> {
    automaton: &'a Automaton,
    lookaheads: &'a Lookaheads,
    /// For each stack but the empty one, its top call and the stack below.
    frames: Vec<(&'a Call, Stack)>,
    stacks: FastMap<(StateId, usize, Stack), Stack>,
    successors: FastMap<Configuration, Successors>,
    /// The work done so far, for the budget.
    pub steps: usize,
    budget: usize,
    /// Whether any choice may be predicted. Only then is it worth telling sure ways from others.
    may_predict: bool,
}

/// An edge to follow, and the next tokens for which it is followed.
struct Walk {
    place: StateId,
    edge: usize,
    way: Way,
    tokens: TokenSet,
}

/// How a walk has come to its place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Way {
    stack: Stack,
    is_sure: bool,
}

impl<'a> Explorer<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton, lookaheads: &'a Lookaheads) -> Self {
        let (frames, stacks, successors) = Default::default();
        let budget = (STEPS_PER_PLACE * automaton.places.len()).clamp(MIN_STEPS, MAX_STEPS);
        let mut tokens = grammar.vocabulary.tokens.iter();
        let may_predict = !grammar.top_down.is_empty()
            || !grammar.guards.is_empty()
            || tokens.any(|it| it.soft.is_some() || it.split.is_some());
        Self { automaton, lookaheads, frames, stacks, successors, steps: 0, budget, may_predict }
    }

    /// The work that the next choice may take. Hard choices must not starve the easy ones after
    /// them, so each gets a part of what is left, and a little even past the budget.
    pub fn share(&self) -> usize {
        // The stacks of a walk would grow without end.
        if !self.lookaheads.hidden_cycles.is_empty() {
            return 0;
        }
        let part = (self.budget.saturating_sub(self.steps) / 6).clamp(MIN_SHARE, MAX_SHARE);
        if self.steps < 2 * self.budget { part } else { 0 }
    }

    /// The readings of a place that has made a move and then taken `token`. All else is as in `like`.
    pub fn begin(
        &mut self,
        place: StateId,
        edge: usize,
        token: TokenId,
        like: Reading,
    ) -> Vec<Reading> {
        let way = Way { stack: 0, is_sure: self.may_predict };
        let reached = self.run(vec![Walk { place, edge, way, tokens: TokenSet::of(token) }]);
        let reading = |(_, configuration, is_sure)| Reading { configuration, is_sure, ..like };
        reached.into_iter().map(reading).collect_vec()
    }

    /// Advances readings by every token that any of them can take.
    pub fn advance(&mut self, readings: &[Reading]) -> Continuations {
        let mut continuations = Continuations::new();
        for &reading in readings {
            let Configuration::At(place, stack) = reading.configuration else { continue };
            if !self.successors.contains_key(&reading.configuration) {
                let (mut walks, way) = (Vec::new(), Way { stack, is_sure: self.may_predict });
                self.enter(&mut walks, place, way, &self.lookaheads.of_place(place));
                let successors = self.run(walks);
                self.successors.insert(reading.configuration, successors);
            }
            for &(token, configuration, is_sure) in &self.successors[&reading.configuration] {
                self.steps += 1;
                let next =
                    Reading { configuration, is_sure: is_sure && reading.is_sure, ..reading };
                continuations.entry(token).or_default().push(next);
            }
        }
        continuations
    }

    /// Follows edges that take nothing, up to those that take a token.
    fn run(&mut self, mut walks: Vec<Walk>) -> Successors {
        let mut seen: FastMap<(StateId, usize, Way), TokenSet> = FastMap::default();
        let mut reached = Successors::new();
        while let Some(Walk { place, edge, mut way, tokens }) = walks.pop() {
            self.steps += 1;
            if !seen.entry((place, edge, way)).or_default().add_all(&tokens) {
                continue;
            }
            let (Edge { step, level, .. }, stack) =
                (&self.automaton.places[place].edges[edge], way.stack);
            way.is_sure &= level.is_none() && !matches!(step, Step::Check { .. });
            match step {
                Step::Match { token, next } => {
                    reached.push((*token, self.settle(*next, stack), way.is_sure));
                }
                Step::Check { next, .. } | Step::Reduce { next, .. } => {
                    self.enter(&mut walks, *next, way, &tokens);
                }
                Step::Call(call) => {
                    way.stack = *self.stacks.entry((place, edge, stack)).or_insert_with(|| {
                        self.frames.push((call, stack));
                        self.frames.len() as Stack
                    });
                    self.enter(
                        &mut walks,
                        self.automaton.functions[call.function].start,
                        way,
                        &tokens,
                    );
                }
                Step::Return { goal } if stack > 0 => {
                    let (call, stack) = self.frames[stack as usize - 1];
                    self.enter(&mut walks, call.next[*goal], Way { stack, ..way }, &tokens);
                }
                Step::Return { goal } => {
                    for &exit in
                        &self.lookaheads.exits[self.automaton.places[place].function][*goal]
                    {
                        self.leave(&mut walks, exit, &tokens, &mut reached);
                    }
                }
            }
        }
        reached.order();
        reached.dedup();
        reached
    }

    fn leave(
        &self,
        walks: &mut Vec<Walk>,
        exit: Exit,
        tokens: &TokenSet,
        reached: &mut Successors,
    ) {
        let way = Way { stack: 0, is_sure: false };
        match exit {
            Exit::End if tokens.contains(TokenId::END) => {
                reached.push((TokenId::END, Configuration::Done, false))
            }
            // The choices of a guard's functions are not explored.
            Exit::End | Exit::Anywhere => {}
            Exit::To { place, operand: false } => self.enter(walks, place, way, tokens),
            Exit::To { place, operand: true } => {
                let after = &self.lookaheads.after_operand[&place];
                for &(place, edge) in &after.edges {
                    self.follow(walks, place, edge, way, tokens);
                }
                for &end in &after.ends {
                    self.leave(walks, end, tokens, reached);
                }
            }
        }
    }

    fn enter(&self, walks: &mut Vec<Walk>, place: StateId, way: Way, tokens: &TokenSet) {
        for edge in 0..self.lookaheads.edges[place].len() {
            self.follow(walks, place, edge, way, tokens);
        }
    }

    fn follow(
        &self,
        walks: &mut Vec<Walk>,
        place: StateId,
        edge: usize,
        way: Way,
        tokens: &TokenSet,
    ) {
        let set = &self.lookaheads.edges[place][edge];
        if tokens.intersects(set) {
            walks.push(Walk { place, edge, way, tokens: tokens.intersection(set) });
        }
    }

    /// Makes the moves that need no choice, so that readings which meet are seen to be equal.
    fn settle(&self, mut place: StateId, mut stack: Stack) -> Configuration {
        while let [only] = &self.automaton.places[place].edges[..] {
            match only.step {
                Step::Reduce { next, .. } => place = next,
                Step::Return { goal } if stack > 0 => {
                    let (call, below) = self.frames[stack as usize - 1];
                    (place, stack) = (call.next[goal], below);
                }
                _ => break,
            }
        }
        Configuration::At(place, stack)
    }
}
