//! Runs the moves of a state ahead of the input, to see which tokens each can be followed by.
//!
//! ```text
//! params ::= names | names "," "...";        names ::= "n" | names "," "n";
//! ```
//!
//! With a list on the value stack and `","` next, `names` can match it or return.
//! [`begin`](Explorer::begin) makes each move and goes on until the comma is taken, which gives two
//! [`Path`]s. The match is at `names "," • "n"`. The return does not know its caller, so it tries
//! every exit of `names`, and comes to `names "," • "..."` in `params`.
//! [`advance`](Explorer::advance) then files them by their next token: the first under `"n"`, and the
//! second under `"..."`. `resolve` makes the decision from that.
//!
//! Calls made on the way are kept on a stack, and return exactly. Only the callers of the function
//! that has the choice are unknown, so the result may hold too many paths, but never too few.

use rd_bnf::grammar::{Grammar, TokenId, TokenSet};
use rd_bnf::util::{CollectVec, FastMap, Map, Order};

use super::lookahead::{Exit, Lookaheads};
use super::{Call, StateId, Step};
use crate::transform::{Automaton, Edge};

// A step follows one edge, or advances one path. These budgets were picked, not derived. They trade
// the time of a build, in which the macro runs unoptimised, against choices that lookahead could have
// resolved: one that runs out of steps is left to the remedies and annotations.

/// The budget of a round for each state, so that a small ambiguous grammar is given up early.
const BUDGET_PER_STATE: usize = 400;
/// The least budget of a round, since even a small grammar may have a choice with many paths.
const MIN_STEPS: usize = 60_000;
/// The largest budget of a round, which a parser of 2,500 states gets.
const MAX_STEPS: usize = 1_000_000;
/// One choice gets this fraction of what is left, so that hard ones cannot starve those after them.
const SHARE_DIVISOR: usize = 6;
/// What a choice gets even if nothing is left, so that an easy one is still resolved.
const MIN_SHARE: usize = 400;
/// The most that one choice gets, however large the parser.
const MAX_SHARE: usize = 40_000;

/// A parser's whole state, as far as lookahead knows it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Configuration {
    /// In a state, inside the calls made since the decision. Below those may be any caller.
    At(StateId, Stack),
    /// Past the end of the input.
    Done,
}

/// An interned stack of calls. 0 is the empty one.
type Stack = u32;

/// One way for the parser to take the tokens seen so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Path {
    pub configuration: Configuration,
    /// A bit for each token, set where a `soft` keyword was read as a name or a `split` token in
    /// parts. The first token has the highest bit, so the smaller number is the preferred path.
    pub softness: u8,
    /// The move of the decision that it began with.
    pub first_move: usize,
    /// Whether the parser can go this way whatever its callers are: the path has not left the
    /// function, passed a guard, or taken an operator that a minimum precedence may refuse.
    pub is_sure: bool,
}

/// For each next token, the paths after it.
pub(super) type Continuations = Map<TokenId, Vec<Path>>;

/// The tokens that one configuration can take next, each with where it leads and whether the way
/// there is [sure](Path::is_sure).
type Successors = Vec<(TokenId, Configuration, bool)>;

pub(super) struct Explorer<'a> {
    automaton: &'a Automaton,
    lookaheads: &'a Lookaheads,
    /// For each stack but the empty one, its top call and the stack below.
    frames: Vec<(&'a Call, Stack)>,
    /// The stack that results from the call at a state and edge, on top of another stack.
    stacks: FastMap<(StateId, usize, Stack), Stack>,
    successors: FastMap<Configuration, Successors>,
    /// The work done so far, for the budget.
    pub steps: usize,
    budget: usize,
    /// Whether any choice may become a prediction. If not, no path counts as sure, which keeps paths
    /// from being followed twice for a difference that nothing reads.
    may_predict: bool,
}

/// An edge to follow, and the next tokens for which it is followed.
struct Walk {
    state: StateId,
    edge: usize,
    context: Context,
    tokens: TokenSet,
}

/// The calls that a walk is inside, and whether it is still [sure](Path::is_sure).
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    stack: Stack,
    is_sure: bool,
}

impl<'a> Explorer<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton, lookaheads: &'a Lookaheads) -> Self {
        let (frames, stacks, successors) = Default::default();
        let budget = (BUDGET_PER_STATE * automaton.places.len()).clamp(MIN_STEPS, MAX_STEPS);
        let mut tokens = grammar.vocabulary.tokens.iter();
        let may_predict = !grammar.top_down.is_empty()
            || !grammar.guards.is_empty()
            || tokens.any(|token| token.soft.is_some() || token.split.is_some());
        Self { automaton, lookaheads, frames, stacks, successors, steps: 0, budget, may_predict }
    }

    /// The steps that the next choice may take. Past twice the budget of the round, that is none.
    pub fn share(&self) -> usize {
        // A function that calls itself before any token would grow the stack of a walk without end.
        if !self.lookaheads.hidden_cycles.is_empty() {
            return 0;
        }
        let part =
            (self.budget.saturating_sub(self.steps) / SHARE_DIVISOR).clamp(MIN_SHARE, MAX_SHARE);
        if self.steps < 2 * self.budget { part } else { 0 }
    }

    /// The paths that follow an edge of a state and then take `token`. Their first move and their
    /// softness are those of `template`.
    pub fn begin(
        &mut self,
        state: StateId,
        edge: usize,
        token: TokenId,
        template: Path,
    ) -> Vec<Path> {
        let context = Context { stack: 0, is_sure: self.may_predict };
        let reached = self.run(vec![Walk { state, edge, context, tokens: TokenSet::of(token) }]);
        let path = |(_, configuration, is_sure)| Path { configuration, is_sure, ..template };
        reached.into_iter().map(path).collect_vec()
    }

    /// Advances paths by every token that any of them can take.
    pub fn advance(&mut self, paths: &[Path]) -> Continuations {
        let mut continuations = Continuations::new();
        for &path in paths {
            let Configuration::At(state, stack) = path.configuration else { continue };
            if !self.successors.contains_key(&path.configuration) {
                let (mut walks, context) =
                    (Vec::new(), Context { stack, is_sure: self.may_predict });
                self.enter(&mut walks, state, context, &self.lookaheads.of_state(state));
                let successors = self.run(walks);
                self.successors.insert(path.configuration, successors);
            }
            for &(token, configuration, is_sure) in
                self.successors.get(&path.configuration).expect("they were just found")
            {
                self.steps += 1;
                let next = Path { configuration, is_sure: is_sure && path.is_sure, ..path };
                continuations.entry(token).or_default().push(next);
            }
        }
        continuations
    }

    /// Follows edges that take nothing, up to those that take a token.
    fn run(&mut self, mut walks: Vec<Walk>) -> Successors {
        let mut seen: FastMap<(StateId, usize, Context), TokenSet> = FastMap::default();
        let mut reached = Successors::new();
        while let Some(Walk { state, edge, mut context, tokens }) = walks.pop() {
            self.steps += 1;
            if !seen.get_or_insert_with((state, edge, context), TokenSet::new).add_all(&tokens) {
                continue;
            }
            let (Edge { step, level, .. }, stack) =
                (&self.automaton.places[state].edges[edge], context.stack);
            context.is_sure &= level.is_none() && !matches!(step, Step::Check { .. });
            match step {
                Step::Match { token, next } => {
                    reached.push((*token, self.skip_forced_moves(*next, stack), context.is_sure));
                }
                Step::Check { next, .. } | Step::Reduce { next, .. } => {
                    self.enter(&mut walks, *next, context, &tokens);
                }
                Step::Call(call) => {
                    context.stack = *self.stacks.get_or_insert_with((state, edge, stack), || {
                        self.frames.push((call, stack));
                        self.frames.len() as Stack
                    });
                    self.enter(
                        &mut walks,
                        self.automaton.functions[call.function].start,
                        context,
                        &tokens,
                    );
                }
                Step::Return { goal } if stack > 0 => {
                    let (call, stack) = self.frames[stack as usize - 1];
                    self.enter(&mut walks, call.next[*goal], Context { stack, ..context }, &tokens);
                }
                Step::Return { goal } => {
                    for &exit in
                        &self.lookaheads.exits[self.automaton.places[state].function][*goal]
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

    /// Goes on at one exit of a function whose caller is not known.
    fn leave(
        &self,
        walks: &mut Vec<Walk>,
        exit: Exit,
        tokens: &TokenSet,
        reached: &mut Successors,
    ) {
        let context = Context { stack: 0, is_sure: false };
        match exit {
            Exit::End if tokens.contains(TokenId::END) => {
                reached.push((TokenId::END, Configuration::Done, false))
            }
            // The choices of a guard's functions are not explored.
            Exit::End | Exit::Anywhere => {}
            Exit::To { state, operand: false } => self.enter(walks, state, context, tokens),
            Exit::To { state, operand: true } => {
                let after = &self.lookaheads.after_operand[&state];
                for &(state, edge) in &after.edges {
                    self.follow(walks, state, edge, context, tokens);
                }
                for &end in &after.ends {
                    self.leave(walks, end, tokens, reached);
                }
            }
        }
    }

    /// Adds a walk for each edge of a state that one of `tokens` can follow.
    fn enter(&self, walks: &mut Vec<Walk>, state: StateId, context: Context, tokens: &TokenSet) {
        for edge in 0..self.lookaheads.edges[state].len() {
            self.follow(walks, state, edge, context, tokens);
        }
    }

    fn follow(
        &self,
        walks: &mut Vec<Walk>,
        state: StateId,
        edge: usize,
        context: Context,
        tokens: &TokenSet,
    ) {
        let set = &self.lookaheads.edges[state][edge];
        if tokens.intersects(set) {
            walks.push(Walk { state, edge, context, tokens: tokens.intersection(set) });
        }
    }

    /// Makes the reductions and returns that need no choice. Two paths that have finished different
    /// alternatives of one rule then have equal configurations, and are seen to have met.
    fn skip_forced_moves(&self, mut state: StateId, mut stack: Stack) -> Configuration {
        while let [only] = &self.automaton.places[state].edges[..] {
            match only.step {
                Step::Reduce { next, .. } => state = next,
                Step::Return { goal } if stack > 0 => {
                    let (call, below) = self.frames[stack as usize - 1];
                    (state, stack) = (call.next[goal], below);
                }
                _ => break,
            }
        }
        Configuration::At(state, stack)
    }
}
