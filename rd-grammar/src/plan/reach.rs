//! What the back ends ask of a plan about its calls and its ends.

use super::{Call, Decision, FunctionId, Plan, State, StateId, Step};
use crate::grammar::TokenId;
use crate::util::BitSet;

impl Plan {
    /// Whether the caller only finishes productions and returns once this call has. A reading that
    /// leaves the callee can then go straight on in the caller's caller. A callee that climbs is
    /// left out, since its floor is known by the call that opened it.
    pub fn is_tail_call(&self, caller: FunctionId, call: &Call) -> bool {
        let [mut state] = call.next[..] else { return false };
        if self.functions[call.function].climbs || self.functions[caller].goals.len() > 1 {
            return false;
        }
        loop {
            match self.only_step(state) {
                Some(Step::Reduce { next, .. }) => state = *next,
                step => return matches!(step, Some(Step::Return { .. })),
            }
        }
    }

    fn only_step(&self, state: StateId) -> Option<&Step> {
        let State { moves, decision, .. } = &self.states[state];
        (*decision == Decision::Take(0) && moves.len() == 1).then(|| &moves[0].step)
    }

    /// The functions under which a prediction may be made.
    pub fn predicting_functions(&self) -> BitSet<FunctionId> {
        let predicting = self.predictions.iter().map(|it| self.states[it.state].function);
        let mut functions: BitSet<FunctionId> = predicting.collect();
        let mut grew = !functions.is_empty();
        while std::mem::take(&mut grew) {
            for state in self.states.iter().rev() {
                let calls =
                    |step: &Step| matches!(step, Step::Call(it) if functions.contains(it.function));
                if state.moves.iter().any(|it| calls(&it.step)) {
                    grew |= functions.insert(state.function);
                }
            }
        }
        functions
    }

    /// Whether the parser treats a token with which no sentence continues as it does the end of the
    /// input. If not, `.prefix` has to find that token first.
    pub fn ends_at_any_misfit(&self) -> bool {
        let looks_further = |it: &Decision| match it {
            Decision::Peek { depth, arms, .. } => {
                *depth > 0 || arms.iter().any(|it| it.1 == Decision::Fail)
            }
            _ => false,
        };
        let is_plain = |state: &State| {
            let may_take_nothing = |step: &Step| match step {
                Step::Match { .. } => false,
                Step::Call(call) => self.may_be_empty(call.function),
                _ => true,
            };
            let ends = state.moves.iter().any(|it| it.lookahead.contains(TokenId::END));
            let endings = state.moves.iter().filter(|it| may_take_nothing(&it.step));
            !state.decision.any(&looks_further) && (!ends || endings.count() < 2)
        };
        !self.reads_ahead() && self.states.iter().all(is_plain)
    }

    /// Whether a function may begin with a step that takes no token.
    fn may_be_empty(&self, function: FunctionId) -> bool {
        let (mut pending, mut seen) = (vec![function], BitSet::of(function));
        while let Some(function) = pending.pop() {
            for choice in &self.states[self.functions[function].start].moves {
                match &choice.step {
                    Step::Match { .. } => {}
                    Step::Call(call) => {
                        pending.extend(seen.insert(call.function).then_some(call.function))
                    }
                    _ => return true,
                }
            }
        }
        false
    }
}
