//! Finds an input on which both moves of a conflict lead to the end.
//!
//! Two runs of the parser leave the conflict by different moves, and then take the same tokens, by
//! turns. If both accept, the input is ambiguous. Take the conflict on `"else"` in
//!
//! ```text
//! stat ::= "if" stat | "if" stat "else" stat | "x";
//! ```
//!
//! | Input so far | One run | The other |
//! |---|---|---|
//! | `if x •` | reduces `"if" stat` | will match `"else"` |
//! | `if if x •` | returns, to a caller that is now picked: `"if" • stat` | gets that caller too |
//! | `if if x • else` | takes it in the outer `stat` | takes it in the inner |
//! | `if if x • else x` | accepts | accepts |
//!
//! So the input grows at both ends, and only as needed. The search is A* over pairs of runs, with
//! `distances` for its estimate, so the input is a shortest one. If no pair accepts, the one that
//! agreed longest is split up, and each run is finished alone. That gives two inputs that look alike.

mod moves;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rd_bnf::grammar::{GuardId, TokenSet};
use rd_bnf::util::{CollectVec, Concat, FastMap, IdVec, PushAll};
use rd_plan::plan::{Conflict, MAX_LOOKAHEAD, Plan, StateId, Step};

use super::distances::{Cost, Distances, Site, TOKEN};
use super::reading::{Event, Reading};
use super::replay::Replay;
use moves::{Frame, Pair, Run};

// Ambiguity is undecidable, so the search must be cut off. These budgets were picked, not derived. They
// trade the time until an error appears against its quality, and never change whether it does.

/// The most pairs that one search looks at. Past it, an ambiguity is shown as two inputs.
const MAX_PAIRS: usize = 8_000;
/// The pairs for a whole grammar, which is a dozen full searches. After that each gets [`MIN_PAIRS`].
const MAX_EFFORT: usize = 100_000;
/// Enough for a short example, so that a grammar with many conflicts still gets some.
const MIN_PAIRS: usize = 1_000;
/// After this many pairs no search is begun, and a conflict is reported without an example.
const LAST_EFFORT: usize = 2 * MAX_EFFORT;
/// The most tokens in an example. A longer one would explain nothing.
const MAX_COST: Cost = 200 * TOKEN;
/// The most moves of one conflict that are paired with each other. Six make 15 pairs to start from.
const MAX_MOVES: usize = 6;
/// [`find_input`](Searcher::find_input) offers this many of the shortest inputs unconditionally. After
/// those it offers only inputs on which the winning move gets stuck, which are the likely losses.
const FIRST_OFFERS: usize = 8;
/// The most inputs that it offers in all. Each costs a search to finish it, and up to two replays.
const MAX_OFFERS: usize = 200;
/// How many times its own cost a step pays as a [`toll`](Searcher::toll).
const DETOUR_FACTOR: Cost = 3;
/// How far [`second_follows`](Searcher::second_follows) looks: more moves than lie between two tokens
/// in a grammar with twenty levels of operators.
const MAX_STEPS_TO_TOKEN: usize = 100;

pub(super) struct Searcher<'a> {
    plan: &'a Plan,
    distances: Distances<'a>,
    /// For each state met so far, the tokens on which each move can be made.
    allowed: IdVec<StateId, Option<Vec<TokenSet>>>,
    nodes: Vec<Node>,
    /// The pairs looked at so far, by all searches for this grammar.
    effort: &'a mut usize,
    /// A choice that an annotation has resolved, and whose moves are all allowed here.
    reopened: Option<&'a Conflict>,
}

/// A pair of runs, and how the search came to it.
struct Node {
    pair: Pair,
    /// The node before it, and what happened since.
    origin: Option<(usize, Change)>,
    cost: Cost,
    /// How many tokens both runs have taken, up to [`MAX_LOOKAHEAD`].
    agreed: usize,
}

#[derive(Clone, Copy)]
enum Change {
    /// This run did something that shows in its tree.
    Did(usize, Event),
    /// The outermost function turned out to be called from here.
    CalledFrom(Site),
    /// The other run is given up, and this one takes its place.
    Alone(usize),
    Nothing,
}

impl<'a> Searcher<'a> {
    pub fn new(distances: Distances<'a>, effort: &'a mut usize) -> Self {
        let (allowed, nodes) = (IdVec::filled(None, distances.plan.states.len()), Vec::new());
        Self { plan: distances.plan, distances, allowed, nodes, effort, reopened: None }
    }

    /// One reading for each side: of one input if that can be found, or else of two that look
    /// alike for as long as possible.
    pub fn readings(&mut self, conflict: &Conflict) -> Option<[Reading; 2]> {
        (*self.effort < LAST_EFFORT).then_some(())?;
        self.nodes = self.beginnings(conflict);
        let count = self.nodes.len();
        let mut both = None;
        let longest = self.search((0..count).collect_vec(), self.share(), &mut |searcher, node| {
            both = searcher
                .accepted(conflict, node, 0)
                .and_then(|first| Some([first, searcher.accepted(conflict, node, 1)?]));
            both.is_some()
        });
        if both.is_some() {
            return both;
        }
        longest
            .into_iter()
            .followed_by(0..count)
            .find_map(|node| Some([self.alone(conflict, node, 0)?, self.alone(conflict, node, 1)?]))
    }

    /// Looks for an input that needs the first of a choice's two moves, which an annotation has ruled
    /// out. Both runs go on together for some tokens, and then the first is finished alone. Each such
    /// input is offered to `is_wanted`, until it accepts one.
    pub fn find_input(
        &mut self,
        choice: &'a Conflict,
        most_pairs: usize,
        is_wanted: &mut dyn FnMut(&Reading) -> bool,
    ) -> Option<Reading> {
        (self.reopened, self.nodes) = (Some(choice), self.beginnings(choice));
        self.allowed[choice.state] = None;
        // Finishing the inputs may take as many pairs again.
        let (mut found, mut offered, limit) = (None, 0, *self.effort + 2 * most_pairs);
        self.search(vec![0], most_pairs, &mut |searcher, node| {
            let Node { pair, origin, .. } = &searcher.nodes[node];
            let has_taken_token =
                origin.is_some_and(|(parent, _)| searcher.nodes[parent].pair.turn < pair.turn);
            if has_taken_token && (offered < FIRST_OFFERS || !searcher.second_follows(node)) {
                offered += 1;
                found = searcher.alone(choice, node, 0).filter(&mut *is_wanted);
            }
            found.is_some() || offered == MAX_OFFERS || *searcher.effort > limit
        });
        self.allowed[choice.state] = None;
        found
    }

    /// Whether the second run of a node can take the token that the first has, as far as a short look
    /// shows.
    fn second_follows(&mut self, node: usize) -> bool {
        let mut pending = vec![self.nodes[node].pair.clone()];
        for _ in 0..MAX_STEPS_TO_TOKEN {
            match pending.pop() {
                Some(pair) if pair.turn == 0 => break,
                Some(pair) => {
                    pending.push_all(self.successors(&pair).into_iter().map(|(next, ..)| next))
                }
                None => return false,
            }
        }
        true
    }

    /// Lets the next search take as much as the first.
    pub fn forget_effort(&mut self) {
        *self.effort = 0;
    }

    fn share(&self) -> usize {
        if *self.effort < MAX_EFFORT { MAX_PAIRS } else { MIN_PAIRS }
    }

    /// A node for each two moves of a conflict, whose runs are about to make them.
    fn beginnings(&self, conflict: &Conflict) -> Vec<Node> {
        let state = conflict.state;
        let mut runs: Vec<Run> =
            conflict.moves.iter().map(|&move_index| Run::before(state, move_index)).collect_vec();
        // Under `#[ll1]`, the sides are the goals of one call.
        if let [move_index] = conflict.moves[..] {
            let site = Site { state, move_index };
            let call = self.distances.call(site);
            let start = self.plan.functions[call.function].start;
            let finding = |goal| Run::inside(start, Frame { site, goal: Some(goal) });
            runs = (0..call.next.len()).map(finding).collect_vec();
        }
        runs.truncate(MAX_MOVES);
        let pairs =
            (1..runs.len()).concat_map(|second| (0..second).map(move |first| [first, second]));
        let node = |sides: [usize; 2]| {
            let pair = Pair::new(sides.map(|side| runs[side].clone()), conflict.tokens.clone());
            Node { pair, origin: None, cost: self.distances.reach[state], agreed: 0 }
        };
        pairs.map(node).collect_vec()
    }

    /// The shortest way for one of a node's runs to finish.
    fn alone(&mut self, conflict: &Conflict, node: usize, side: usize) -> Option<Reading> {
        let Node { pair, cost, agreed, .. } = &self.nodes[node];
        let (origin, others) = (Some((node, Change::Alone(side))), self.nodes.len());
        self.nodes.push(Node { pair: pair.doubled(side), origin, cost: *cost, agreed: *agreed });
        let mut found = None;
        self.search(vec![self.nodes.len() - 1], self.share(), &mut |searcher, node| {
            found = searcher.accepted(conflict, node, 0);
            found.is_some()
        });
        self.nodes.truncate(others);
        found
    }

    /// The reading of one run of a node that has accepted, unless a guard on its way rules it out.
    fn accepted(&self, conflict: &Conflict, node: usize, side: usize) -> Option<Reading> {
        self.nodes[node].pair.has_accepted().then_some(())?;
        let reading = self.reading(conflict, node, side)?;
        let mut replay = Replay::new(self.plan, &reading.tokens, &[]);
        let is_ruled_out =
            |&(guard, token): &(GuardId, usize)| matches!(replay.allows(guard, token), Ok(false));
        (!reading.guards.iter().any(is_ruled_out)).then_some(reading)
    }

    /// Expands nodes from `fresh` on, cheapest first, until `is_found` accepts one or `most_pairs` are
    /// made. Returns the first node in which the runs have agreed longest without accepting.
    fn search(
        &mut self,
        mut fresh: Vec<usize>,
        most_pairs: usize,
        is_found: &mut dyn FnMut(&mut Self, usize) -> bool,
    ) -> Option<usize> {
        let (limit, mut longest) = (self.nodes.len() + most_pairs, None::<usize>);
        // Of equal estimates the newest goes first, which follows one way to its end.
        let (mut queue, mut seen) = (BinaryHeap::new(), FastMap::default());
        while self.nodes.len() < limit {
            for index in fresh.drain(..).rev() {
                let estimate = self.nodes[index].cost + self.estimate(&self.nodes[index].pair);
                if estimate <= MAX_COST {
                    queue.push((Reverse(estimate), *self.effort, index));
                }
                *self.effort += 1;
            }
            let Some((_, _, index)) = queue.pop() else { break };
            let Node { pair, cost, agreed, .. } = &self.nodes[index];
            let (pair, cost, agreed) = (pair.clone(), *cost, *agreed);
            if !pair.has_accepted() && seen.insert((pair.clone(), agreed), ()).is_some() {
                continue;
            }
            if is_found(self, index) {
                break;
            }
            if !pair.has_accepted() && agreed > longest.map_or(0, |node| self.nodes[node].agreed) {
                longest = Some(index);
            }
            for (next, change, price) in self.successors(&pair) {
                let agreed = MAX_LOOKAHEAD.min(agreed + usize::from(next.turn < pair.turn));
                let price = price + self.toll(&pair, &next, change, price);
                let origin = Some((index, change));
                fresh.push(self.nodes.len());
                self.nodes.push(Node { pair: next, origin, cost: cost + price, agreed });
            }
        }
        longest
    }

    /// The extra cost of a step in the search for a lost input. Such an input needs a token that one run
    /// takes and the other does not. Adding a caller, or a token that both take in the same state, brings
    /// that no nearer, and there are enough such steps to use up the budget.
    fn toll(&self, from: &Pair, to: &Pair, change: Change, price: Cost) -> Cost {
        match change {
            _ if self.reopened.is_none() => 0,
            Change::CalledFrom(_) => DETOUR_FACTOR * price,
            _ if to.turn < from.turn && to.is_in_step() => DETOUR_FACTOR * TOKEN,
            _ => 0,
        }
    }

    /// The whole input and tree of one run of a node that has accepted.
    fn reading(&self, conflict: &Conflict, end: usize, mut side: usize) -> Option<Reading> {
        let (mut after, mut states, mut node) = (Vec::new(), Vec::new(), end);
        while let Some((before, change)) = self.nodes[node].origin {
            match change {
                Change::Did(run, event) if run == side => after.push(event),
                Change::CalledFrom(site) => states.push(site.state),
                Change::Alone(run) => side = run,
                Change::Did(..) | Change::Nothing => {}
            }
            node = before;
        }
        after.reverse();
        states.push(conflict.state);
        let before: Vec<Event> =
            states.into_iter().concat_map(|state| self.way_to(state)).collect_vec();
        Reading::new(&self.plan.grammar, &self.distances.shortest, &before, &after)
    }

    /// What happens on a shortest way from a function's start to a state of it.
    fn way_to(&self, mut state: StateId) -> Vec<Event> {
        let mut events = Vec::new();
        while let Some((site, goal)) = self.distances.previous[state] {
            events.push_all(match self.distances.step(site) {
                Step::Reduce { production, .. } => Some(Event::Finish(*production)),
                _ => self.distances.symbol(site, goal).map(Event::Take),
            });
            state = site.state;
        }
        events.reverse();
        events
    }
}
