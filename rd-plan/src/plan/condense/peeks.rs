//! Calls a rule where a second token shows that the function would only repeat it.
//!
//! ```text
//! field ::= NAME "=" exp | exp;
//! ```
//!
//! On `NAME`, `field` cannot call `exp`. It takes the name, and then holds a copy of all that `exp`
//! does after one. Here the copy and the call are run side by side, for every token at every state.
//! They part only if the second token is `=`, so `field` peeks for that, and else calls `exp`.

use std::borrow::Cow;

use rd_bnf::grammar::{Level, TokenId, TokenSet};
use rd_bnf::util::{PushAll, Set};

use super::{all_tokens, apply, deciding, no_token, reached, tabulate};
use crate::plan::{Call, Decision, Plan, State, StateId, Step, Style};

/// A peek lexes its token twice, so it must save more code than one short alternative has.
const MIN_SAVED_STATES: usize = 16;
/// The most decisions that are looked up for a grammar. Lua needs a twentieth of them.
const MAX_STEPS: usize = 200_000;

pub(super) fn call_after_peeking(plan: &mut Cow<'_, Plan>) {
    let mut steps = 0;
    for function in plan.functions.ids() {
        let start = plan.functions[function].start;
        if plan.functions[function].style != Style::LeftCorner {
            continue;
        }
        let changed = peeking(plan, start, &mut steps);
        let size = |changed| reached(plan, changed, vec![start]).len();
        if !changed.is_empty() && size(&changed) + MIN_SAVED_STATES <= size(&[]) {
            apply(plan, changed);
        }
    }
}

/// The states of a function that change if it peeks wherever it can.
fn peeking(plan: &Plan, id: StateId, steps: &mut usize) -> Vec<(StateId, State)> {
    let (grammar, start) = (&plan.grammar, &plan.states[id]);
    let (mut changed, mut peeks) = (Vec::new(), Vec::new());
    for (matching, choice) in start.moves.iter().enumerate() {
        let Step::Match { token, next: copy } = choice.step else { continue };
        let found = start.moves.iter().enumerate().find_map(|(calling, choice)| {
            let Step::Call(call) = &choice.step else { return None };
            Some((calling, Comparison::agreeing(plan, copy, call, token, steps)?))
        });
        let Some((calling, agreeing)) = found else { continue };
        if *start.decision.knowing_first(token) == Decision::Take(matching) {
            let pick = |second| if agreeing.contains(second) { calling } else { matching };
            peeks.push((token, tabulate(grammar, 1, &|second| Some(Decision::Take(pick(second))))));
            let state = &plan.states[copy];
            let left =
                |next| (!agreeing.contains(next)).then(|| state.decision.knowing_first(next));
            changed
                .push((copy, deciding(state, tabulate(grammar, 0, &|next| left(next).cloned()))));
        }
    }
    if !peeks.is_empty() {
        let decide = |token| {
            let peek = peeks.iter().find(|(first, _)| *first == token);
            Some(peek.map_or(start.decision.knowing_first(token), |(_, peek)| peek).clone())
        };
        changed.push((id, deciding(start, tabulate(grammar, 0, &decide))));
    }
    changed
}

/// A state of the copy, and the one that the call is in after the same input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    copy: StateId,
    original: StateId,
    /// How many of the calls that led to the first token are still open.
    open: usize,
}

struct Comparison<'a> {
    plan: &'a Plan,
    /// The calls that led to the first token, outermost first.
    calls: Vec<&'a Call>,
    seen: Set<Pair>,
    pending: Vec<Pair>,
    steps: &'a mut usize,
    /// Whether a decision has depended on the token, so that the others must be tried too.
    has_peeked: bool,
}

impl<'a> Comparison<'a> {
    /// The tokens after `first` from which on `call` does just what `copy` does, if there are any.
    fn agreeing(
        plan: &'a Plan,
        copy: StateId,
        call: &'a Call,
        first: TokenId,
        steps: &'a mut usize,
    ) -> Option<TokenSet> {
        let (seen, pending) = Default::default();
        let mut this = Self { plan, calls: vec![call], seen, pending, steps, has_peeked: false };
        let original = loop {
            let call = *this.calls.last()?;
            match this.step(
                plan.functions[call.function].start,
                Some(call.min_precedence),
                first,
            )?? {
                Step::Call(inner) => this.calls.push(inner),
                Step::Match { token, next } if *token == first => break *next,
                _ => return None,
            }
        };
        let pair = Pair { copy, original, open: this.calls.len() };
        let agreeing: TokenSet =
            all_tokens(&plan.grammar).filter(|&token| this.follow(pair, token).is_some()).collect();
        while let Some(pair) = this.pending.pop() {
            this.has_peeked = false;
            this.follow(pair, no_token(&plan.grammar))?;
            if this.has_peeked {
                all_tokens(&plan.grammar).try_for_each(|token| this.follow(pair, token))?;
            }
        }
        (!agreeing.is_empty()).then_some(agreeing)
    }

    /// Follows both sides until they pass `token` or end. It gives `None` if they differ.
    fn follow(&mut self, mut pair: Pair, token: TokenId) -> Option<()> {
        while pair.open > 0 || pair.copy != pair.original {
            let call = self.calls[..pair.open].last().copied();
            let original = self.step(pair.original, call.map(|call| call.min_precedence), token)?;
            if let (Some(Step::Return { goal }), Some(call)) = (original, call) {
                pair = Pair { original: call.next[*goal], open: pair.open - 1, ..pair };
                continue;
            }
            let (copy, original) = match (self.step(pair.copy, None, token)?, original) {
                (Some(copy), Some(original)) if is_alike(copy, original) => (copy, original),
                (None, None) => break,
                _ => return None,
            };
            let onward = copy.successors().iter().zip(original.successors());
            let mut onward = onward.map(|(&copy, &original)| Pair { copy, original, ..pair });
            if !matches!(copy, Step::Reduce { .. }) {
                self.pending.push_all(onward.filter(|&next| self.seen.insert(next)));
                break;
            }
            pair = onward.next()?;
        }
        Some(())
    }

    /// What a state does on `token`, which is `Some(None)` if it fails. There is no answer if that
    /// depends on more, as on a `min_precedence` that is not known.
    fn step(
        &mut self,
        state: StateId,
        min_precedence: Option<Level>,
        token: TokenId,
    ) -> Option<Option<&'a Step>> {
        *self.steps += 1;
        let state = &self.plan.states[state];
        let mut decision = Some(&state.decision).filter(|_| *self.steps <= MAX_STEPS)?;
        loop {
            decision = match decision {
                Decision::Take(at) => return Some(Some(&state.moves[*at].step)),
                Decision::Fail => return Some(None),
                Decision::Peek { depth: 0, .. } => {
                    self.has_peeked = true;
                    decision.knowing_first(token)
                }
                Decision::Climb { level, then, .. } if *level >= min_precedence? => then,
                Decision::Climb { otherwise, .. } => otherwise,
                _ => return None,
            };
        }
    }
}

/// Whether two steps differ only in where they lead.
fn is_alike(left: &Step, right: &Step) -> bool {
    match (left, right) {
        (Step::Match { token, .. }, Step::Match { token: other, .. }) => token == other,
        (Step::Reduce { production, .. }, Step::Reduce { production: other, .. }) => {
            production == other
        }
        (Step::Call(call), Step::Call(other)) => {
            (call.function, call.min_precedence, call.loops)
                == (other.function, other.min_precedence, other.loops)
        }
        _ => left == right,
    }
}
