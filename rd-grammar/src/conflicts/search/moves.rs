//! What two runs of a parser can do next, and how far they are from the end.
//!
//! A run keeps to all that the plan has resolved, by `#[greedy]` or the `precedence` table, so an
//! example shows no reading that the user has already ruled out.

use rd_bnf::grammar::{Grammar, ProductionId, Symbol, TokenId, TokenSet};
use rd_bnf::util::{CollectVec, Concat, MapBoth, PushAll, Reduce};
use rd_plan::plan::{Decision, Item, Move, StateId, Step};

use super::{Change, Searcher};
use crate::conflicts::distances::{Cost, FAR, Site};
use crate::conflicts::reading::Event;

/// A call that has not returned.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Frame {
    pub site: Site,
    /// The goal that it has to find, if only one will do.
    pub goal: Option<usize>,
}

/// One parser, from the conflict on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Run {
    /// `None` once it has accepted.
    state: Option<StateId>,
    /// The calls that are known, outermost first. Who made the outermost has not been picked yet.
    stack: Vec<Frame>,
    /// The move that it has to make first.
    forced: Option<usize>,
    /// The operator that it has just reduced, which limits the moves that the table allows next.
    operator: Option<ProductionId>,
}

/// Two runs over the same input.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Pair {
    runs: [Run; 2],
    /// The run that moves. The first goes up to its next token, and the second then takes that.
    pub turn: usize,
    /// What the next token can still be, given the moves made since the last. `None` allows any.
    tokens: Option<TokenSet>,
    /// The `split` token of which the run that moves has taken a part.
    whole: Option<TokenId>,
}

impl Run {
    pub fn before(state: StateId, first_move: usize) -> Self {
        Self { state: Some(state), stack: Vec::new(), forced: Some(first_move), operator: None }
    }

    pub fn inside(start: StateId, frame: Frame) -> Self {
        Self { state: Some(start), stack: vec![frame], forced: None, operator: None }
    }
}

impl Pair {
    pub fn new(runs: [Run; 2], tokens: TokenSet) -> Self {
        Self { runs, turn: 0, tokens: Some(tokens), whole: None }
    }

    /// One of the runs, paired with itself, so that the same search can finish it alone.
    pub fn doubled(&self, side: usize) -> Self {
        let runs = [self.runs[side].clone(), self.runs[side].clone()];
        // The first run has taken its token already.
        if (side, self.turn) == (0, 1) {
            Self { runs, turn: 0, tokens: None, whole: None }
        } else {
            Self { runs, ..self.clone() }
        }
    }

    /// Whether the runs are in the same state, under different callers.
    pub fn is_in_step(&self) -> bool {
        self.runs[0].state == self.runs[1].state && self.runs[0].stack != self.runs[1].stack
    }

    pub fn has_accepted(&self) -> bool {
        self.runs[1].state.is_none()
    }

    fn run(&mut self) -> &mut Run {
        &mut self.runs[self.turn]
    }

    /// Lets the run that moves take `token`, if that can come next, and says what stands in the input
    /// for it. That is a `soft` keyword if the token itself cannot come.
    fn take(
        &mut self,
        grammar: &Grammar,
        token: TokenId,
        next: Option<StateId>,
    ) -> Option<TokenId> {
        let mut taken = token;
        if let Some(tokens) = self.tokens.as_ref().filter(|tokens| !tokens.contains(token)) {
            taken =
                tokens.intersection(&grammar.with_stand_ins(&TokenSet::of(token))).iter().next()?;
        }
        (self.run().state, self.run().operator) = (next, None);
        if let Some(split) =
            grammar.vocabulary.tokens[taken].split.filter(|split| split.first == token)
        {
            (self.whole, self.tokens) =
                (self.whole.or(Some(taken)), Some(TokenSet::of(split.rest)));
            return Some(token);
        }
        let whole = self.whole.take().unwrap_or(taken);
        self.turn = 1 - self.turn;
        self.tokens = (self.turn == 1).then(|| TokenSet::of(whole));
        Some(taken)
    }
}

type Successor = (Pair, Change, Cost);

impl Searcher<'_> {
    /// A lower bound on the cost of the tokens that are still to be added, before and after.
    pub(super) fn estimate(&self, pair: &Pair) -> Cost {
        let [first, second] = pair.runs.each_ref().map_both(|run| self.remaining(run));
        // The second has yet to take the token that the first has paid for.
        let taken = pair.tokens.iter().filter(|_| pair.turn == 1).concat_map(TokenSet::iter).next();
        let paid = taken.and_then(|token| self.distances.shortest.length(Symbol::Token(token)));
        first.max(second.saturating_sub(paid.unwrap_or(0)))
    }

    /// The least cost of finishing one run: through its known calls, and then any caller.
    fn remaining(&self, run: &Run) -> Cost {
        let (distances, Some(state)) = (&self.distances, run.state) else { return 0 };
        let outermost = run.stack.first().map_or(state, |frame| frame.site.state);
        let mut after = distances.around[self.plan.states[outermost].function].clone();
        for frame in &run.stack {
            let next = distances.call(frame.site).next.iter().enumerate();
            let cost = |(goal, &next)| match frame.goal {
                Some(wanted) if wanted != goal => FAR,
                _ => distances.through(next, &after),
            };
            after = next.map(cost).collect_vec();
        }
        distances.through(state, &after)
    }

    /// The pairs after each move that the run whose turn it is can make.
    pub(super) fn successors(&mut self, pair: &Pair) -> Vec<Successor> {
        let (run, mut found) = (&pair.runs[pair.turn], Vec::new());
        let Some(state) = run.state else { return found };
        let moves = &self.plan.states[state].moves;
        for (move_index, next_move) in moves.iter().enumerate() {
            if run.forced.is_some_and(|forced| forced != move_index)
                || self.breaks_table(run, next_move)
            {
                continue;
            }
            let mut tokens = pair.tokens.clone();
            if moves.len() > 1 {
                let allowed = &self.allowed(state)[move_index];
                tokens = Some(
                    tokens.map_or_else(|| allowed.clone(), |tokens| tokens.intersection(allowed)),
                );
            }
            if tokens.as_ref().is_none_or(|tokens| !tokens.is_empty()) {
                let mut next = Pair { runs: pair.runs.clone(), tokens, ..*pair };
                next.run().forced = None;
                self.perform(next, Site { state, move_index }, &mut found);
            }
        }
        found
    }

    fn perform(&self, mut pair: Pair, site: Site, found: &mut Vec<Successor>) {
        let turn = pair.turn;
        // The first run pays for what both take.
        let mut cost = if turn == 0 { self.distances.cost(site, 0) } else { 0 };
        let change = match self.distances.step(site) {
            Step::Return { goal } => return self.leave(pair, site.state, *goal, found),
            &Step::Match { token, next } => {
                let Some(taken) = pair.take(&self.plan.grammar, token, Some(next)) else { return };
                Change::Did(turn, Event::Take(Symbol::Token(taken)))
            }
            &Step::Check { guard, next } => {
                (pair.run().state, pair.run().operator) = (Some(next), None);
                Change::Did(turn, Event::Take(Symbol::Guard(guard)))
            }
            &Step::Reduce { production, next } => {
                let finished = &self.plan.grammar.productions[production];
                let operator = match finished.unit() {
                    Some(_) => pair.run().operator,
                    None => finished.binding.map(|_| production),
                };
                (pair.run().state, pair.run().operator) = (Some(next), operator);
                Change::Did(turn, Event::Finish(production))
            }
            Step::Call(call) => {
                let run = pair.run();
                (run.state, run.operator) = (Some(self.plan.functions[call.function].start), None);
                run.stack.push(Frame { site, goal: None });
                cost = 0;
                Change::Nothing
            }
        };
        found.push((pair, change, cost));
    }

    /// Returns to the known caller. If there is none, the input may end here, or any caller may be
    /// picked, which then is the other run's caller too.
    fn leave(&self, mut pair: Pair, state: StateId, goal: usize, found: &mut Vec<Successor>) {
        if let Some(frame) = pair.run().stack.pop() {
            pair.run().state = Some(self.distances.call(frame.site).next[goal]);
            let is_wanted = frame.goal.is_none_or(|wanted| wanted == goal);
            return found.push_all(is_wanted.then_some((pair, Change::Nothing, 0)));
        }
        let (function, other) = (self.plan.states[state].function, 1 - pair.turn);
        if let Some(cost) = self.distances.roots[function] {
            let mut end = pair.clone();
            if end.take(&self.plan.grammar, TokenId::END, None).is_some() {
                found.push((end, Change::Nothing, if pair.turn == 0 { cost } else { 0 }));
            }
        }
        if pair.runs[other].state.is_none() {
            return;
        }
        for &site in &self.distances.callers[function] {
            let mut next = pair.clone();
            next.run().state = Some(self.distances.call(site).next[goal]);
            next.runs[other].stack.insert(0, Frame { site, goal: None });
            found.push((next, Change::CalledFrom(site), self.distances.reach[site.state]));
        }
    }

    /// Whether a move would make the operation just reduced an operand, against the table: the sum
    /// `a + b` may be neither the left operand of `*` nor its right one.
    fn breaks_table(&self, run: &Run, next_move: &Move) -> bool {
        let productions = &self.plan.grammar.productions;
        let Some(inner) = run.operator.map(|operator| &productions[operator]) else { return false };
        let Some(binding) = inner.binding else { return false };
        if let Some(level) = next_move.level {
            let is_chain = binding.unchained() == Some(level);
            return is_chain
                || binding.min_precedence.is_some_and(|min_precedence| min_precedence <= level);
        }
        let items = run.state.iter().concat_map(|&state| &self.plan.states[state].items);
        let min_precedence = |item: &Item| {
            let outer = &productions[item.production];
            let is_operand = outer.symbols[item.dot - 1] == Symbol::Rule(binding.operand);
            outer.min_precedence_at(item.dot - 1).filter(|_| is_operand).unwrap_or(0)
        };
        let min_precedence = items.map(min_precedence).least().unwrap_or(0);
        inner.left_level().is_some_and(|level| level < min_precedence)
    }

    /// For each move of a state, the next tokens on which its decision can pick it, or a conflict has it.
    fn allowed(&mut self, id: StateId) -> &[TokenSet] {
        let (plan, reopened) = (self.plan, self.reopened);
        self.allowed[id].get_or_insert_with(|| {
            let state = &plan.states[id];
            let mut sets = vec![TokenSet::new(); state.moves.len()];
            let all = plan.grammar.vocabulary.tokens.ids().collect();
            let lookaheads = state
                .moves
                .iter()
                .map(|next_move| plan.grammar.with_stand_ins(&next_move.lookahead));
            add_tokens_by_move(&state.decision, &all, &lookaheads.collect_vec(), &mut sets);
            for conflict in
                plan.conflicts.iter().followed_by(reopened).filter(|conflict| conflict.state == id)
            {
                for &move_index in &conflict.moves {
                    sets[move_index].add_all(&conflict.tokens);
                }
            }
            sets
        })
    }
}

/// Adds to each move's set those of `tokens` on which the decision can pick it.
fn add_tokens_by_move(
    decision: &Decision,
    tokens: &TokenSet,
    lookaheads: &[TokenSet],
    sets: &mut [TokenSet],
) {
    match decision {
        Decision::Fail => {}
        &Decision::Take(move_index) => {
            sets[move_index].add_all(&tokens.intersection(&lookaheads[move_index]));
        }
        Decision::Climb { .. } => {
            for move_index in decision.moves() {
                sets[move_index].add_all(tokens);
            }
        }
        Decision::Peek { depth: 0, arms, otherwise } => {
            let mut rest = tokens.clone();
            for (set, arm) in arms {
                add_tokens_by_move(arm, &tokens.intersection(set), lookaheads, sets);
                rest.remove_all(set);
            }
            add_tokens_by_move(otherwise, &rest, lookaheads, sets);
        }
        Decision::Peek { .. } | Decision::Guard { .. } | Decision::Predict(_) => {
            decision
                .arms()
                .into_iter()
                .for_each(|arm| add_tokens_by_move(arm, tokens, lookaheads, sets));
        }
    }
}
