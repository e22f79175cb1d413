//! What the back ends ask of a plan about its calls and its ends.

use rd_bnf::grammar::TokenId;
use rd_bnf::util::{BitSet, PushAll, Reduce};

use super::{Call, Decision, FunctionId, Plan, State, StateId, Step};

impl Plan {
    /// Whether the caller only reduces and returns once this call has returned. A prediction that
    /// leaves the callee can then skip the caller, so the call need not be recorded. A callee with a
    /// minimum precedence never counts, since a prediction reads that minimum from the recorded call.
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

    /// The functions that make a prediction, or call one that does, at any depth.
    pub fn predicting_functions(&self) -> BitSet<FunctionId> {
        let predicting =
            self.predictions.iter().map(|prediction| self.states[prediction.state].function);
        self.with_callers(predicting.collect(), &|_| false)
    }

    /// The functions that the entries lead to, without a look inside those that are `closed`.
    pub fn functions_down_to(&self, is_closed: &dyn Fn(FunctionId) -> bool) -> BitSet<FunctionId> {
        let (mut functions, mut grew): (BitSet<FunctionId>, _) =
            (self.entries.iter().copied().collect(), true);
        while std::mem::take(&mut grew) {
            let open: BitSet<FunctionId> =
                functions.iter().filter(|&function| !is_closed(function)).collect();
            for state in self.states.iter().filter(|state| open.contains(state.function)) {
                for choice in &state.moves {
                    grew |=
                        matches!(&choice.step, Step::Call(call) if functions.insert(call.function));
                }
            }
        }
        functions
    }

    /// `functions`, and those that lead to one, but not through any that is `closed`.
    pub fn with_callers(
        &self,
        mut functions: BitSet<FunctionId>,
        is_closed: &dyn Fn(FunctionId) -> bool,
    ) -> BitSet<FunctionId> {
        let mut grew = !functions.is_empty();
        while std::mem::take(&mut grew) {
            for state in self.states.iter().rev() {
                let calls = |step: &Step| matches!(step, Step::Call(call) if functions.contains(call.function));
                if state.moves.iter().any(|next_move| calls(&next_move.step))
                    && !is_closed(state.function)
                {
                    grew |= functions.insert(state.function);
                }
            }
        }
        functions
    }

    /// Whether the parser treats a token with which no sentence continues as it does the end of the
    /// input. If not, `.prefix` has to find that token first. It may not if a decision reads ahead,
    /// peeks past the next token or fails outright, or if a state can end something in two ways.
    pub fn ends_at_any_misfit(&self) -> bool {
        let looks_further = |decision: &Decision| match decision {
            Decision::Peek { depth, arms, .. } => {
                *depth > 0 || arms.iter().any(|(_, arm)| *arm == Decision::Fail)
            }
            _ => false,
        };
        let is_plain = |state: &State| {
            let may_take_nothing = |step: &Step| match step {
                Step::Match { .. } => false,
                Step::Call(call) => self.may_be_empty(call.function),
                _ => true,
            };
            let ends =
                state.moves.iter().any(|next_move| next_move.lookahead.contains(TokenId::END));
            let endings = state.moves.iter().filter(|next_move| may_take_nothing(&next_move.step));
            !state.decision.any(&looks_further) && (!ends || endings.tally() < 2)
        };
        !self.reads_ahead() && self.states.iter().all(is_plain)
    }

    /// Whether a function may begin with a step that takes no token.
    fn may_be_empty(&self, function: FunctionId) -> bool {
        let (mut pending, mut seen) = (vec![function], BitSet::of(function));
        while let Some(function) = pending.pop() {
            for next_move in &self.states[self.functions[function].start].moves {
                match &next_move.step {
                    Step::Match { .. } => {}
                    Step::Call(call) => {
                        pending.push_all(seen.insert(call.function).then_some(call.function))
                    }
                    _ => return true,
                }
            }
        }
        false
    }
}
