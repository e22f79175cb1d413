//! Fits the states of a function into blocks and loops.
//!
//! A state with one way in is written where it is reached. One with several follows a labelled
//! block in its dominator, and one that a back edge reaches heads a loop (Ramsey, "Beyond
//! Relooper", 2022). Where left recursion can be entered at several rules there is no such
//! nesting, and the states become the arms of one `match` in a loop.
//!
//! In `sum ::= sum "+" N | N | "(" sum ")"`, the state that holds a `sum` is a join, since two
//! alternatives lead to it, and heads a loop, since the third leads back to it. In outline:
//!
//! ```text
//! let mut sum = 'have_sum: { match peek() { N => …, "(" => … } };
//! loop { match peek() { "+" => sum = …, _ => return sum } }
//! ```
//!
//! With `a ::= b "x" | "p"; b ::= a "y" | "q"`, the cycle is entered at `a` after `"p"` and at `b`
//! after `"q"`. Neither dominates the other, so both are arms. Often, though, all states but one only return or reduce, as `a`
//! does in `a ::= b "x" | "p"; b ::= a | b "y" | "q"`. With a copy of those wherever they are reached,
//! the cycle has one head, and values need not pass through the enum of the `match`.

use rd_bnf::grammar::{RuleKind, Symbol};
use rd_bnf::util::{BitSet, CollectVec, Concat, IdVec, Map, Reduce};
use rd_plan::plan::{Decision, FunctionId, Plan, StateId, StateKind, Step};

/// How deep the states that hold one finished symbol may nest before they become arms of a `match`
/// in a loop. Nested code jumps directly, where the `match` tests a variable at each step; but this
/// writer and rustc both recurse on the nesting.
const MAX_NESTING: usize = 40;

#[derive(Default)]
pub(super) struct Flow {
    /// The states that can be reached and are written, each before those it leads on to.
    pub order: Vec<StateId>,
    /// For each state, the states that follow labelled blocks in it, in order.
    pub joins: Map<StateId, Vec<StateId>>,
    pub loops: BitSet<StateId>,
    /// The arms of the dispatching `match`, if there is one.
    pub dispatched: Vec<StateId>,
    /// In `x+` or `x ++ s`, the move that reads a later element. It starts the function again
    /// instead, so that the element is written once.
    pub repeat: Option<(StateId, usize)>,
    /// Whether it has a right-recursive call that runs as a loop, as in
    /// `list ::= item list | item`.
    pub recurs: bool,
}

impl Flow {
    /// A list is written as a [`repeat`](Self::repeat) only if it `may_restart`.
    pub fn new(plan: &Plan, function: FunctionId, may_restart: bool) -> Self {
        let start = plan.functions[function].start;
        let mut flow =
            Self { repeat: find_repeat(plan, function).filter(|_| may_restart), ..Self::default() };
        let mut graph = Graph::new(plan, &flow, start, false);
        flow.recurs = graph
            .order
            .iter()
            .concat_map(|&state| &plan.states[state].moves)
            .any(|choice| is_loop(&choice.step));
        let mut depth = flow.nest(plan, &graph);
        if depth.is_none() {
            let with_copies = Graph::new(plan, &flow, start, true);
            depth = flow.nest(plan, &with_copies).filter(|&depth| depth <= MAX_NESTING);
            if depth.is_some() {
                graph = with_copies;
            }
        }
        // First the states with several ways in; then, if need be, all.
        for least_ways_in in [2, 1] {
            if depth.is_some_and(|depth| depth <= MAX_NESTING) {
                break;
            }
            let is_arm = |at: &usize| {
                let has_symbol = matches!(plan.states[graph.order[*at]].kind, StateKind::Have(_));
                *at == 0 || (has_symbol && graph.sources[*at].len() >= least_ways_in)
            };
            flow.dispatched =
                (0..graph.order.len()).filter(is_arm).map(|at| graph.order[at]).collect_vec();
            depth = flow.nest(plan, &graph);
        }
        flow.order = graph.order;
        flow
    }

    /// Whether a state is reached by a jump, and not written in place.
    pub fn is_target(&self, state: StateId) -> bool {
        self.loops.contains(state) || self.dispatched.contains(&state) || self.is_join(state)
    }

    pub fn is_join(&self, state: StateId) -> bool {
        self.joins.values().any(|joins| joins.contains(&state))
    }

    /// The functions that it calls, once for each call that is written.
    pub fn callees(&self, plan: &Plan) -> Vec<FunctionId> {
        let mut callees = Vec::new();
        for &state in &self.order {
            for step in self.steps(plan, state) {
                if let Some(Step::Call(call)) = step {
                    callees.push(call.function);
                }
            }
        }
        callees
    }

    /// The moves that a state writes, one for each leaf of its decision.
    fn steps<'a>(&self, plan: &'a Plan, state: StateId) -> Vec<Option<&'a Step>> {
        let moves = plan.states[state].decision.moves();
        let step = |at: usize| Some(&plan.states[state].moves[at].step);
        moves
            .into_iter()
            .map(|at| step(at).filter(|step| self.repeat != Some((state, at)) && !is_loop(step)))
            .collect_vec()
    }

    /// Finds joins and loops, and returns how deep they nest, or `None` if they do not.
    fn nest(&mut self, plan: &Plan, graph: &Graph) -> Option<usize> {
        (self.joins, self.loops) = Default::default();
        let count = graph.order.len();
        let (mut dominator, mut depth) = ((0..count).collect_vec(), vec![0; count]);
        let is_root = |at: usize| self.dispatched.contains(&graph.order[at]);
        // With forward edges alone, one pass in order finds every dominator.
        for at in (1..count).filter(|&at| !is_root(at)) {
            let forward: Vec<usize> =
                graph.sources[at].iter().copied().filter(|&source| source < at).collect_vec();
            dominator[at] =
                forward.iter().copied().try_fold(forward[0], |a, b| meet(&dominator, a, b))?;
            let has_symbol = matches!(plan.states[graph.order[at]].kind, StateKind::Have(_));
            let joins = self.joins.entry(graph.order[dominator[at]]).or_default();
            if forward.len() > 1 {
                joins.push(graph.order[at]);
            }
            depth[at] = depth[dominator[at]] + if has_symbol { joins.len().max(1) } else { 0 };
        }
        for at in (0..count).filter(|&at| !is_root(at)) {
            for &source in graph.sources[at].iter().filter(|&&source| source >= at) {
                (meet(&dominator, source, at)? == at).then_some(())?;
                self.loops.insert(graph.order[at]);
            }
        }
        depth.into_iter().greatest()
    }
}

/// The nearest common dominator, if the two have one root.
fn meet(dominator: &[usize], mut left: usize, mut right: usize) -> Option<usize> {
    while left != right {
        let later = if left > right { &mut left } else { &mut right };
        *later = Some(dominator[*later]).filter(|parent| parent != later)?;
    }
    Some(left)
}

/// The states of a function in reverse postorder, each with the positions of its sources.
struct Graph {
    order: Vec<StateId>,
    sources: Vec<Vec<usize>>,
}

impl Graph {
    /// If it `copies_exits`, it leaves out each state that only returns or goes on to one that
    /// does more. Such a state is written wherever it is reached.
    fn new(plan: &Plan, flow: &Flow, start: StateId, copies_exits: bool) -> Self {
        let past_copy = |state: StateId| {
            let next = past_exit(plan, state).filter(|_| copies_exits);
            next.filter(|&next| past_exit(plan, next).is_none()).unwrap_or(state)
        };
        let targets = |state: StateId| -> Vec<StateId> {
            let steps = flow.steps(plan, state).into_iter();
            let next = steps
                .concat_map(|step| step.map_or(std::slice::from_ref(&start), Step::successors));
            next.filter_map(|&next| destination(plan, next)).map(past_copy).collect_vec()
        };
        let (mut order, mut edges, mut seen) = (Vec::new(), Vec::new(), BitSet::of(start));
        let mut path = vec![(start, targets(start))];
        while let Some((state, rest)) = path.last_mut() {
            let Some(next) = rest.pop() else {
                order.push(*state);
                path.pop();
                continue;
            };
            edges.push((*state, next));
            if seen.insert(next) {
                path.push((next, targets(next)));
            }
        }
        order.reverse();
        let position: Map<StateId, usize> = order.iter().copied().zip(0..).collect();
        let mut sources = vec![Vec::new(); order.len()];
        for (from, to) in edges {
            sources[position[&to]].push(position[&from]);
        }
        Self { order, sources }
    }
}

/// The first state from here that does more than finish things, or none if it returns first.
/// The states on the way are so small that they are written wherever they are reached.
fn destination(plan: &Plan, mut state: StateId) -> Option<StateId> {
    loop {
        let here = &plan.states[state];
        match (&here.decision, here.moves.first().map(|first| &first.step)) {
            _ if here.kind == StateKind::Start => return Some(state),
            (Decision::Take(0), Some(Step::Reduce { next, .. })) => state = *next,
            (Decision::Take(0), Some(Step::Return { .. })) => return None,
            _ => return Some(state),
        }
    }
}

/// Where a state goes on, if all that it does is to return or to make one reduction.
fn past_exit(plan: &Plan, state: StateId) -> Option<StateId> {
    let here = &plan.states[state];
    let steps = here.decision.moves().into_iter().map(|at| &here.moves[at].step);
    match steps.filter(|step| !matches!(step, Step::Return { .. })).collect_vec()[..] {
        [Step::Reduce { next, .. }] if matches!(here.kind, StateKind::Have(_)) => {
            destination(plan, *next)
        }
        _ => None,
    }
}

pub(super) fn is_loop(step: &Step) -> bool {
    matches!(step, Step::Call(call) if call.loops)
}

fn find_repeat(plan: &Plan, function: FunctionId) -> Option<(StateId, usize)> {
    let function = &plan.functions[function];
    let [Symbol::Rule(list)] = function.goals[..] else { return None };
    let productions: Vec<_> = plan.grammar.productions_of(list).collect_vec();
    let [first, later] = productions[..] else { return None };
    let is_as_written = |production: &&rd_bnf::grammar::Production| {
        production.build.as_ref().is_some_and(|build| build.alternatives().len() == 1)
    };
    let is_list = plan.grammar.rules[list].kind == RuleKind::Helper
        && productions.iter().all(is_as_written)
        && later.is_left_recursive()
        && first.symbols.len() == 1
        && first.symbols.last() == later.symbols.last();
    let only_step = |state: StateId| {
        Some(&plan.states[state].moves).filter(|moves| moves.len() == 1).map(|moves| &moves[0].step)
    };
    let element = only_step(function.start).filter(|_| is_list)?;
    let reads_element = |step: &Step| {
        let is_same = match (step, element) {
            (Step::Match { token, .. }, Step::Match { token: first, .. }) => token == first,
            (Step::Call(call), Step::Call(first)) => call.function == first.function,
            _ => false,
        };
        let Some(&Step::Reduce { production, next }) = only_step(*step.successors().first()?)
        else {
            return None;
        };
        (is_same && plan.grammar.productions[production].rule == list).then_some(next)
    };
    let mut state = reads_element(element)?;
    for remaining in (1..later.symbols.len()).rev() {
        let moves = &plan.states[state].moves;
        let [(at, onward)] = moves
            .iter()
            .enumerate()
            .filter(|(_, choice)| !choice.step.successors().is_empty())
            .collect_vec()[..]
        else {
            return None;
        };
        if remaining == 1 {
            return reads_element(&onward.step).map(|_| (state, at));
        }
        state = onward.step.successors()[0];
    }
    None
}

/// How many calls of each function are written, counting from the entries.
pub(super) fn call_sites(plan: &Plan, flows: &IdVec<FunctionId, Flow>) -> IdVec<FunctionId, usize> {
    let mut sites: IdVec<FunctionId, usize> = IdVec::filled(0, flows.len());
    let mut pending = plan.entries.clone();
    while let Some(function) = pending.pop() {
        sites[function] += 1;
        if sites[function] == 1 {
            pending.append(&mut flows[function].callees(plan));
        }
    }
    sites
}
