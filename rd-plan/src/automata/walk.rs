//! The moves of a plan as a nondeterministic automaton, whose nodes are made as they are reached.

use rd_bnf::analyse::subsets::{APART, Graph, Node, State, Thread, determinise};
use rd_bnf::grammar::{TokenId, TokenSet};
use rd_bnf::util::{BitSet, CollectVec, FastMap, PushAll, Reduce};

use super::recursion::Recursion;
use super::{Automata, MAX_PREDICTION_STATES, MAX_STATES};
use crate::plan::{Call, Decision, FunctionId, Plan, StateId, Step};

/// The callers that a reading has returned to since the walk began, as a number. Which they are is
/// only supposed, so two readings have the same future only if they suppose the same.
type Callers = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    /// Anything may come: the reading has met a guard, or recursion that no scan can pass.
    Lost,
    /// At the end of a language, with this goal.
    Found(usize),
    At(Callers, StateId),
    /// About to make the move at this position of a state.
    Moving(StateId, usize),
    /// At a state of a callee's language. It goes on at the node `after` if it finds the goal.
    Within {
        callee: FunctionId,
        state: usize,
        goal: usize,
        after: usize,
    },
    /// Out of a function, with this goal.
    Returned(Callers, FunctionId, usize),
}

pub(super) struct Walk<'a> {
    plan: &'a Plan,
    automata: &'a Automata,
    recursion: &'a Recursion<'a>,
    /// The function whose language is wanted. For a prediction there is none.
    root: Option<FunctionId>,
    nodes: Vec<(Place, Option<Node>)>,
    numbers: FastMap<Place, usize>,
    /// For each [`Callers`] but the first, those before the last, and the states after its call.
    callers: Vec<(Callers, &'a [StateId])>,
    /// Whether every reading of the automaton at hand has been followed.
    is_complete: bool,
    states_left: usize,
    work_left: &'a mut usize,
}

impl<'a> Walk<'a> {
    pub fn new(
        plan: &'a Plan,
        automata: &'a Automata,
        recursion: &'a Recursion<'a>,
        work_left: &'a mut usize,
    ) -> Self {
        let (root, nodes, numbers, is_complete, states_left) = Default::default();
        let callers = vec![(0, &[][..])];
        let mut walk = Self {
            plan,
            automata,
            recursion,
            root,
            nodes,
            numbers,
            callers,
            is_complete,
            states_left,
            work_left,
        };
        assert_eq!(walk.number(Place::Lost), APART);
        walk
    }

    /// The automaton of all that a function takes, unless it has a guard or is too large.
    pub fn language(mut self, id: FunctionId) -> Option<Vec<State>> {
        let function = &self.plan.functions[id];
        (function.goals.len() < usize::BITS as usize).then_some(())?;
        (self.root, self.is_complete, self.states_left) = (Some(id), true, MAX_STATES);
        let start = self.number(Place::At(0, function.start));
        let states = determinise(&mut self, vec![(0, start)]);
        self.is_complete.then_some(states)
    }

    /// The automaton that picks among some moves of a state, and whether it always can.
    pub fn prediction(&mut self, state: StateId, moves: &[usize]) -> (Vec<State>, bool) {
        (self.is_complete, self.states_left) = (true, MAX_PREDICTION_STATES);
        let threads =
            moves.iter().map(|&at| self.number(Place::Moving(state, at))).enumerate().collect_vec();
        (determinise(self, threads), self.is_complete)
    }

    fn number(&mut self, place: Place) -> usize {
        *self.numbers.get_or_insert_with(place, || {
            self.nodes.push((place, None));
            self.nodes.len() - 1
        })
    }

    fn expand(&mut self, place: Place) -> Node {
        let (plan, mut node) = (self.plan, Node::default());
        match place {
            Place::Lost | Place::Found(_) => {}
            Place::At(_, state)
                if plan.states[state]
                    .decision
                    .any(&|part| matches!(part, Decision::Guard { .. })) =>
            {
                node.forks.push(APART);
            }
            Place::At(callers, state) => {
                (0..plan.states[state].moves.len())
                    .for_each(|at| self.add_move(&mut node, callers, state, at));
            }
            Place::Moving(state, at) => self.add_move(&mut node, 0, state, at),
            Place::Within { callee, state, goal, after } => {
                let State { verdict, edges } = &self.automata.languages[&callee][state];
                for &(state, ref tokens) in edges {
                    node.reads.push((
                        tokens.clone(),
                        self.number(Place::Within { callee, state, goal, after }),
                    ));
                }
                node.forks.push_all((verdict & 1 << goal != 0).then_some(after));
            }
            Place::Returned(callers, function, goal) => {
                self.add_returns(&mut node, callers, function, goal)
            }
        }
        node
    }

    fn add_move(&mut self, node: &mut Node, callers: Callers, state: StateId, at: usize) {
        let function = self.plan.states[state].function;
        let place = match self.plan.states[state].moves[at].step {
            Step::Match { token, next } => {
                return node
                    .reads
                    .push((TokenSet::of(token), self.number(Place::At(callers, next))));
            }
            Step::Call(ref call) if self.is_jump(function, call) => {
                Place::At(callers, self.plan.functions[call.function].start)
            }
            Step::Call(ref call) => return self.add_call(node, callers, call),
            Step::Check { .. } => Place::Lost,
            Step::Reduce { next, .. } => Place::At(callers, next),
            Step::Return { goal } if self.root.is_some() => Place::Found(goal),
            Step::Return { goal } => Place::Returned(callers, function, goal),
        };
        node.forks.push(self.number(place));
    }

    fn is_jump(&self, caller: FunctionId, call: &Call) -> bool {
        let cycle_of = |function| self.recursion.tail_cycles.get(&function);
        self.root.is_some()
            && cycle_of(caller).is_some()
            && cycle_of(caller) == cycle_of(call.function)
    }

    fn add_call(&mut self, node: &mut Node, callers: Callers, call: &Call) {
        let callee = call.function;
        for (goal, &next) in call.next.iter().enumerate() {
            let after = self.number(Place::At(callers, next));
            if let Some(symbol) = self.automata.symbol_of(callee) {
                node.reads.push((TokenSet::of(symbol), after));
            } else if self.automata.languages.contains_key(&callee)
                && !self.recursion.cuts.contains(callee)
            {
                node.forks.push(self.number(Place::Within { callee, state: 0, goal, after }));
            } else {
                node.forks.push(APART);
            }
        }
    }

    /// Goes on in every caller that has more to do than return, and at the end of the input.
    fn add_returns(
        &mut self,
        node: &mut Node,
        callers: Callers,
        function: FunctionId,
        goal: usize,
    ) {
        let (mut pending, mut seen) = (vec![function], BitSet::of(function));
        while let Some(function) = pending.pop() {
            if self.plan.entries.contains(&function) {
                node.reads.push((TokenSet::of(TokenId::END), APART));
            }
            for &(caller, call) in &self.recursion.callers[function] {
                if self.plan.is_tail_call(caller, call) {
                    pending.push_all(seen.insert(caller).then_some(caller));
                } else {
                    let place = self.returning_to(callers, &call.next);
                    let place =
                        place.map_or(Place::Lost, |callers| Place::At(callers, call.next[goal]));
                    node.forks.push(self.number(place));
                }
            }
        }
    }

    /// `callers` and one more, unless that is among them: then they could go on for ever.
    fn returning_to(&mut self, callers: Callers, after: &'a [StateId]) -> Option<Callers> {
        let mut earlier = callers;
        while earlier != 0 {
            (self.callers[earlier].1 != after).then_some(())?;
            earlier = self.callers[earlier].0;
        }
        let known = self.callers[callers..].iter().position(|&known| known == (callers, after));
        Some(known.map_or_else(
            || {
                self.callers.push((callers, after));
                self.callers.len() - 1
            },
            |offset| callers + offset,
        ))
    }

    /// A symbol that cannot be passed by its scan loses its readings at its first character.
    fn give_up_on_symbols(&self, next: &TokenSet, reads: &mut Vec<(TokenSet, Thread)>) {
        for (symbol, (_, first)) in self.automata.unclear_symbols(next) {
            for at in 0..reads.len() {
                let (tokens, (candidate, _)) = &mut reads[at];
                if tokens.contains(symbol) {
                    tokens.remove(symbol);
                    let lost = (*candidate, APART);
                    reads.push((first.clone(), lost));
                }
            }
        }
    }
}

impl Graph for Walk<'_> {
    fn node(&mut self, number: usize) -> &Node {
        *self.work_left = self.work_left.saturating_sub(1);
        if self.nodes[number].1.is_none() {
            // One closure may pass more callers than there is time for.
            let lost = || Node { reads: Vec::new(), forks: vec![APART] };
            let is_spent = *self.work_left == 0 && number != APART;
            self.nodes[number].1 =
                Some(if is_spent { lost() } else { self.expand(self.nodes[number].0) });
        }
        self.nodes[number].1.as_ref().expect("it has just been made")
    }

    fn judge(&mut self, threads: &[Thread], reads: &mut Vec<(TokenSet, Thread)>) -> usize {
        if self.root.is_none()
            && let Some(&(first, _)) = threads.first()
            && threads.iter().all(|thread| thread.0 == first)
        {
            reads.clear();
            return first + 1;
        }
        let is_lost = threads.iter().any(|thread| thread.1 == APART);
        if is_lost || self.states_left == 0 || *self.work_left == 0 {
            self.is_complete = false;
            // What is known of a prediction is still of use, and a part of a language is not.
            if self.root.is_some() {
                self.states_left = 0;
            }
            reads.clear();
            return 0;
        }
        let mut next = TokenSet::new();
        for (tokens, _) in reads.iter() {
            next.add_all(tokens);
        }
        // A table numbers its calls as it does its states.
        self.states_left =
            self.states_left.saturating_sub(1 + self.automata.symbols_in(&next).len());
        if self.root.is_none() {
            self.give_up_on_symbols(&next, reads);
        }
        let bit = |thread: &Thread| match self.nodes[thread.1].0 {
            Place::Found(goal) => 1 << goal,
            _ => 0,
        };
        threads.iter().map(bit).total()
    }
}
