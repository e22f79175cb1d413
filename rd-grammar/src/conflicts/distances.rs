//! The fewest tokens that lead to each state of a plan, and from it to the end of the input.
//!
//! In `s ::= "[" t "]"; t ::= "a" "b" "c";`, the state after `"a"` has a `reach` of one token and a
//! `finish` of two, and the function `t` has two more `around` it. The search takes its estimate from
//! these, and the text before a conflict from `previous`.

use rd_bnf::analyse::Shortest;
use rd_bnf::grammar::{Symbol, TokenId};
use rd_bnf::util::{Concat, IdVec, PushAll, Reduce};
use rd_plan::plan::{Call, FunctionId, Plan, StateId, Step};

use super::words::Words;

/// A number of tokens, times [`TOKEN`]. A long token costs a little more than a short one.
pub(super) type Cost = u32;

/// The cost of a token. Each of its first four characters adds 1, so that of equally many tokens the
/// shorter ones are shown. 32 keeps that small beside one more token.
pub(super) const TOKEN: Cost = 32;
/// The cost where there is no way. It is far above any example's, and sums of a few do not overflow.
pub(super) const FAR: Cost = 1 << 24;
/// A guard may turn out not to hold, so a way that is up to four tokens longer but has none is preferred.
const GUARD: Cost = 4 * TOKEN;
/// What a guard tests is no whole input. This much makes any entry with a short example the better root.
const TRIAL: Cost = 50 * TOKEN;

/// A move of a state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Site {
    pub state: StateId,
    pub move_index: usize,
}

pub(super) struct Distances<'a> {
    pub plan: &'a Plan,
    pub shortest: Shortest,
    /// For each state, the cost from its function's start.
    pub reach: IdVec<StateId, Cost>,
    /// For each state, the move that leads to it on that way and, for a call, the goal found.
    pub previous: IdVec<StateId, Option<(Site, usize)>>,
    /// For each state and goal of its function, the cost up to returning that goal.
    pub finish: IdVec<StateId, Vec<Cost>>,
    /// For each function and goal, the cost of all input before its call and after its return.
    pub around: IdVec<FunctionId, Vec<Cost>>,
    /// For each function, the cost of parsing it as a whole input, if it can be one.
    pub roots: IdVec<FunctionId, Option<Cost>>,
    /// For each function, the moves that call it.
    pub callers: IdVec<FunctionId, Vec<Site>>,
}

impl<'a> Distances<'a> {
    pub fn new(plan: &'a Plan, words: &Words) -> Self {
        let weigh = |token: TokenId| TOKEN + words.visible[token].chars().take(4).tally() as Cost;
        let (states, functions) = (plan.states.len(), plan.functions.len());
        let per_goal = |function: FunctionId| vec![FAR; plan.functions[function].goals.len()];
        let mut distances = Self {
            plan,
            shortest: Shortest::new(&plan.grammar, &weigh),
            reach: IdVec::filled(FAR, states),
            previous: IdVec::filled(None, states),
            finish: plan.states.iter().map(|state| per_goal(state.function)).collect(),
            around: plan.functions.ids().map(per_goal).collect(),
            roots: IdVec::filled(None, functions),
            callers: IdVec::filled(Vec::new(), functions),
        };
        plan.functions.iter().for_each(|function| distances.reach[function.start] = 0);
        let trials = plan.trials.values().map(|trial| (trial.function, TRIAL));
        for (function, cost) in trials.followed_by(plan.entries.iter().map(|&entry| (entry, 0))) {
            (distances.roots[function], distances.around[function][0]) = (Some(cost), cost);
        }
        let mut edges = Vec::new();
        for (state, entry) in plan.states.entries() {
            for (move_index, next_move) in entry.moves.iter().enumerate() {
                let site = Site { state, move_index };
                match &next_move.step {
                    Step::Return { goal } => distances.finish[state][*goal] = 0,
                    Step::Call(call) => distances.callers[call.function].push(site),
                    _ => {}
                }
                let next = next_move.step.successors().iter().enumerate();
                edges
                    .push_all(next.map(|(goal, &to)| (site, goal, to, distances.cost(site, goal))));
            }
        }
        distances.relax(&edges);
        while distances.relax_around() {}
        distances
    }

    pub fn step(&self, site: Site) -> &'a Step {
        &self.plan.states[site.state].moves[site.move_index].step
    }

    pub fn call(&self, site: Site) -> &'a Call {
        let Step::Call(call) = self.step(site) else { unreachable!("only calls are on a stack") };
        call
    }

    /// What a move pushes on the value stack, if it takes a symbol.
    pub fn symbol(&self, site: Site, goal: usize) -> Option<Symbol> {
        match self.step(site) {
            &Step::Match { token, .. } => Some(Symbol::Token(token)),
            &Step::Check { guard, .. } => Some(Symbol::Guard(guard)),
            Step::Call(call) => Some(self.plan.functions[call.function].goals[goal]),
            Step::Reduce { .. } | Step::Return { .. } => None,
        }
    }

    /// The cost of a move or, for a call, of all that the callee does to find a goal.
    pub fn cost(&self, site: Site, goal: usize) -> Cost {
        match self.symbol(site, goal) {
            None => 0,
            Some(Symbol::Guard(_)) => GUARD,
            Some(symbol) => self.shortest.length(symbol).map_or(FAR, |length| length.min(FAR)),
        }
    }

    /// The cost from a state to the end, given that of the rest after each goal of its function.
    pub fn through(&self, state: StateId, after: &[Cost]) -> Cost {
        let ways = self.finish[state].iter().zip(after);
        ways.fold(FAR, |least, (finish, after)| least.min(finish + after))
    }

    /// Finds `reach` and `finish`, as Bellman and Ford do. Moves mostly lead to later states, so going
    /// forwards for one and backwards for the other takes few rounds.
    fn relax(&mut self, edges: &[(Site, usize, StateId, Cost)]) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(site, goal, next, cost) in edges {
                if self.reach[site.state] + cost < self.reach[next] {
                    self.reach[next] = self.reach[site.state] + cost;
                    (self.previous[next], changed) = (Some((site, goal)), true);
                }
            }
            for &(site, _, next, cost) in edges.iter().rev() {
                for goal in 0..self.finish[next].len() {
                    let way = self.finish[next][goal] + cost;
                    changed |= lower(&mut self.finish[site.state][goal], way);
                }
            }
        }
    }

    /// One round of lowering `around` through each call. Says whether anything changed.
    fn relax_around(&mut self) -> bool {
        let mut changed = false;
        for (function, sites) in self.callers.entries() {
            for &site in sites {
                let caller = self.plan.states[site.state].function;
                for (goal, &next) in self.call(site).next.iter().enumerate() {
                    let way = self.reach[site.state] + self.through(next, &self.around[caller]);
                    changed |= lower(&mut self.around[function][goal], way);
                }
            }
        }
        changed
    }
}

/// Keeps the smaller cost, and says whether that is the new one.
fn lower(known: &mut Cost, way: Cost) -> bool {
    let is_shorter = way < *known;
    *known = way.min(*known);
    is_shorter
}
