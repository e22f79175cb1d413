//! Gives one function to a cycle of left recursion that several functions run.
//!
//! ```text
//! prefix ::= var | call;        var ::= NAME | prefix "." NAME;        call ::= prefix "(" ")";
//! stat   ::= var "=" prefix | call;
//! ```
//!
//! `prefix` and `stat` each hold the loop over `.` and `(`, and differ only in what they do when it
//! stops. So one merged function reads the longest chain, and says whether it ended as a `var` or a
//! `call`. Each caller goes on from its own state for that rule, which is called a *junction* here.

use std::borrow::Cow;

use rd_bnf::grammar::{RuleId, RuleKind, Symbol, TokenId, TokenSet};
use rd_bnf::util::{BitSet, CollectVec, Id, Map, Order, Reduce, cycles};

use super::{all_tokens, apply, deciding, no_token, reached, tabulate};
use crate::plan::{
    Call, Decision, Function, FunctionId, Item, Move, Plan, State, StateId, StateKind, Step, Style,
};

pub(super) fn share(plan: &mut Cow<'_, Plan>) {
    for mut rules in cycles(&plan.grammar.left_corners()) {
        let members: BitSet<RuleId> = rules.iter().copied().collect();
        rules.retain(|&rule| plan.grammar.rules[rule].kind == RuleKind::Written);
        if rules.len() > 1 {
            share_cycle(plan, &members);
        }
    }
}

fn share_cycle(plan: &mut Cow<'_, Plan>, members: &BitSet<RuleId>) {
    let cycle = Cycle { plan, members };
    let mut junctions: Map<FunctionId, Vec<StateId>> = Map::new();
    for (id, state) in plan.states.entries().filter(|(_, state)| cycle.is_junction(state)) {
        junctions.entry(state.function).or_default().push(id);
    }
    let copies = junctions.iter().filter_map(|(function, states)| cycle.extract(*function, states));
    let mut copies = copies.collect_vec();
    let equals = |one: &Extract| copies.iter().filter(|other| one.is_like(other)).tally();
    let commonest = (0..copies.len()).greatest_by_key(|&at| equals(&copies[at]));
    let Some(at) = commonest.filter(|&at| equals(&copies[at]) > 1) else { return };
    let shared = copies.swap_remove(at);
    for copy in copies.into_iter().filter(|copy| copy.is_like(&shared)) {
        apply(plan, copy.caller);
    }
    apply(plan, shared.caller);
    plan.to_mut().functions.push(shared.function);
    for state in shared.states {
        plan.to_mut().states.push(state);
    }
}

/// One function's copy of a cycle, as the function and states that the plan would get next.
struct Extract {
    function: Function,
    states: Vec<State>,
    /// The states that change where it is called instead.
    caller: Vec<(StateId, State)>,
}

impl Extract {
    fn is_like(&self, other: &Self) -> bool {
        let is_same = |(ours, theirs): (&State, &State)| {
            let mut moves = ours.moves.iter().zip(&theirs.moves);
            (ours.kind, &ours.items, &ours.decision)
                == (theirs.kind, &theirs.items, &theirs.decision)
                && moves.all(|(ours, theirs)| ours.step == theirs.step)
        };
        self.states.len() == other.states.len()
            && self.states.iter().zip(&other.states).all(is_same)
    }
}

struct Cycle<'a> {
    plan: &'a Plan,
    members: &'a BitSet<RuleId>,
}

impl Cycle<'_> {
    fn extract(&self, id: FunctionId, junctions: &[StateId]) -> Option<Extract> {
        let (plan, grammar, own) = (self.plan, &self.plan.grammar, &self.plan.functions[id]);
        let tokens_into = |from: &[StateId]| -> TokenSet {
            let enters = |&token: &TokenId| from.iter().any(|&state| self.enters(state, token));
            all_tokens(grammar).filter(enters).collect()
        };
        let (first, onward) = (tokens_into(&[own.start]), tokens_into(junctions));
        if own.style != Style::LeftCorner || onward.contains(no_token(grammar)) {
            return None;
        }
        let (states, exits) = self.copy_states(own.start, &first, &onward)?;
        // With one goal, the function would be taken for that rule's own.
        let goals = exits.iter().filter_map(|&exit| held_rule(&plan.states[exit]));
        let goals = Some(goals.collect_vec()).filter(|goals| goals.len() > 1)?;

        let mut caller = Vec::new();
        for &id in junctions {
            let state = &plan.states[id];
            let stop =
                |token| (!onward.contains(token)).then(|| state.decision.knowing_first(token));
            caller.push((id, deciding(state, tabulate(grammar, 0, &|token| stop(token).cloned()))));
        }
        let mut start = plan.states[own.start].clone();
        let calling = Decision::Take(start.moves.len());
        let old = |token| start.decision.knowing_first(token);
        let is_all =
            all_tokens(grammar).all(|token| first.contains(token) || *old(token) == Decision::Fail);
        let decide = |token| {
            Some(if is_all || first.contains(token) { &calling } else { old(token) }.clone())
        };
        let decision = tabulate(grammar, 0, &decide);
        let function = plan.functions.next_id();
        let step = Step::Call(Call { function, min_precedence: 0, next: exits, loops: false });
        start.moves.push(Move { step, lookahead: first, level: None });
        caller.push((own.start, deciding(&start, decision)));

        let function = Function {
            owner: grammar.rules[goals[0]].owner,
            goals: goals.into_iter().map(Symbol::Rule).collect_vec(),
            style: Style::LeftCorner,
            start: plan.states.next_id(),
            climbs: false,
            counts_depth: false,
        };
        self.stays_out(&caller, junctions).then_some(Extract { function, states, caller })
    }

    /// The states of the merged function, and the junctions that it returns to. It starts on the
    /// `first` tokens, and goes round on the `onward` ones.
    fn copy_states(
        &self,
        start: StateId,
        first: &TokenSet,
        onward: &TokenSet,
    ) -> Option<(Vec<State>, Vec<StateId>)> {
        let (plan, mut originals) = (self.plan, vec![start]);
        let (mut states, mut exits) = (Vec::new(), Vec::new());
        while let Some(&id) = originals.get(states.len()) {
            let mut state = State { function: plan.functions.next_id(), ..plan.states[id].clone() };
            let only = |tokens: &TokenSet, otherwise: Decision| {
                let old = |token| plan.states[id].decision.knowing_first(token);
                let decide = |token| if tokens.contains(token) { old(token) } else { &otherwise };
                tabulate(&plan.grammar, 0, &|token| Some(decide(token).clone()))
            };
            // Each function lists its items and arms in an order of its own.
            state.items.order();
            let mut decision = only(&all_tokens(&plan.grammar).collect(), Decision::Fail);
            if id == start {
                decision = only(first, Decision::Fail);
            } else if self.is_junction(&state) {
                decision = only(onward, Decision::Take(state.moves.len()));
                let step = Step::Return { goal: exits.len() };
                // A return of the caller's own is no way round the cycle.
                let leaves = |&at: &usize| state.moves.get(at).is_some_and(is_return);
                (!decision.moves().iter().any(leaves)).then_some(())?;
                state.moves.push(Move { step, lookahead: TokenSet::new(), level: None });
                state.items.retain(|item| self.holds(item));
                exits.push(id);
            } else if !self.is_inside(&state) || state.moves.iter().any(is_return) {
                return None;
            }
            if decision.any(&|part| matches!(part, Decision::Climb { .. })) {
                return None;
            }
            let mut state = deciding(&state, decision);
            for choice in &mut state.moves {
                let successors = match &mut choice.step {
                    Step::Match { next, .. } | Step::Reduce { next, .. } => {
                        std::slice::from_mut(next)
                    }
                    Step::Call(call) if !call.loops => &mut call.next[..],
                    Step::Return { .. } => &mut [],
                    Step::Call(_) | Step::Check { .. } => return None,
                };
                for next in successors {
                    if !originals.contains(next) {
                        originals.push(*next);
                    }
                    let position = originals.iter().position(|known| known == next)?;
                    *next = StateId::new(plan.states.len() + position);
                }
            }
            states.push(state);
        }
        Some((states, exits))
    }

    /// Whether the changed `caller` comes to its junctions only from the call, with the token that
    /// stopped the loop still next. On any other they would have to go round again.
    fn stays_out(&self, caller: &[(StateId, State)], junctions: &[StateId]) -> bool {
        let mut others = Vec::new();
        for (id, state) in caller {
            for choice in &state.moves {
                match &choice.step {
                    Step::Call(call) if call.function == self.plan.functions.next_id() => {}
                    Step::Reduce { next, .. }
                        if junctions.contains(id) && junctions.contains(next) => {}
                    step => others.extend_from_slice(step.successors()),
                }
            }
        }
        let reached = reached(self.plan, &[], others);
        !junctions.iter().any(|&junction| reached.contains(junction))
    }

    /// Whether `token` makes a state read on in productions of the cycle, and in no other.
    fn enters(&self, state: StateId, token: TokenId) -> bool {
        let state = &self.plan.states[state];
        let Decision::Take(at) = *state.decision.knowing_first(token) else { return false };
        let step = &state.moves[at].step;
        matches!(step, Step::Match { .. } | Step::Call(_))
            && step.successors().iter().all(|&next| self.is_inside(&self.plan.states[next]))
    }

    fn is_junction(&self, state: &State) -> bool {
        let is_member = |rule| {
            self.members.contains(rule) && self.plan.grammar.rules[rule].kind == RuleKind::Written
        };
        held_rule(state).is_some_and(is_member) && state.items.iter().any(|item| self.holds(item))
    }

    fn is_inside(&self, state: &State) -> bool {
        !state.items.is_empty() && state.items.iter().all(|item| self.holds(item))
    }

    fn holds(&self, item: &Item) -> bool {
        self.members.contains(self.plan.grammar.productions[item.production].rule)
    }
}

fn held_rule(state: &State) -> Option<RuleId> {
    if let StateKind::Have(symbol) = state.kind { symbol.rule() } else { None }
}

fn is_return(choice: &Move) -> bool {
    matches!(choice.step, Step::Return { .. })
}
