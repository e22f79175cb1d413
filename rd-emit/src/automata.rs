//! Where generated code leaves characters to an [automaton](rd_plan::automata).

use proc_macro2::{Literal, TokenStream};
use rd_bnf::grammar::{AlternativeId, Symbol};
use rd_bnf::util::{BitSet, Concat, PushAll};
use rd_notation::lower::{Code, Type, Value};
use rd_notation::template::quote;
use rd_plan::plan::{Decision, FunctionId, Plan, StateId, Step};

use super::Context;

/// The functions in which no action runs, and whose value is nothing or their text.
pub(super) fn unread_functions(plan: &Plan, code: &Code) -> BitSet<FunctionId> {
    let grammar = &plan.grammar;
    if grammar.vocabulary.ascii_atoms.is_none() {
        return BitSet::new();
    }
    let acts = |step: &Step| {
        let Step::Reduce { production, .. } = *step else { return false };
        let mut finished =
            grammar.productions[production].build.iter().concat_map(|build| build.alternatives());
        finished.any(|alternative| grammar.alternatives[alternative].has_action)
    };
    let acting =
        plan.states.iter().filter(|state| state.moves.iter().any(|choice| acts(&choice.step)));
    let acting = plan.with_callers(acting.map(|state| state.function).collect(), &|_| false);
    let is_unread = |&function: &FunctionId| {
        let [Symbol::Rule(rule)] = plan.functions[function].goals[..] else { return false };
        let is_plain = |alternative: AlternativeId| {
            matches!(code.values[alternative], Value::Text)
                || matches!(code.rule_types[grammar.alternatives[alternative].rule], Type::Unit)
        };
        !acting.contains(function)
            && grammar
                .productions_of(rule)
                .all(|production| production.alternative().is_some_and(is_plain))
    };
    plan.functions.ids().filter(is_unread).collect()
}

impl Context<'_> {
    /// The statement that passes all of a function, if it has a scan. A tree needs what is inside.
    pub(super) fn scan(&self, function: FunctionId) -> Option<TokenStream> {
        let offset = self.tables.addresses.of_scan(function).filter(|_| self.logs.is_none())?;
        let offset = Literal::u32_unsuffixed(offset);
        Some(quote!(self.input.scan(&__PROGRAM, #offset, &mut self.control)?;))
    }

    /// The expression that picks the arm of a prediction, given one that has the `engine` do it.
    pub(super) fn pick_arm(
        &self,
        state: StateId,
        prediction: &Decision,
        engine: TokenStream,
    ) -> TokenStream {
        let Some((offset, is_final)) = self.tables.addresses.of_automaton(state, prediction) else {
            return engine;
        };
        let offset = Literal::u32_unsuffixed(offset);
        if is_final {
            return quote!(self.input.predict(&__PROGRAM, #offset, &mut 0).ok_or(__rt::Failed)?);
        }
        quote!((match self.input.predict(&__PROGRAM, #offset, &mut self.scout.reread) {
            __rt::Some(__arm) => __arm,
            __rt::None => #engine,
        }))
    }

    /// A decision, or a prediction under it whose automaton makes all of it. That is faster than a look
    /// at the second character, which has to be lexed.
    pub(super) fn without_deep_peek<'d>(
        &self,
        state: StateId,
        decision: &'d Decision,
    ) -> &'d Decision {
        let is_deep_peek = matches!(decision, Decision::Peek { depth: 1.., .. });
        if !is_deep_peek || decision.any(&|part| matches!(part, Decision::Guard { .. })) {
            return decision;
        }
        let (moves, mut pending) = (decision.moves(), vec![decision]);
        while let Some(part) = pending.pop() {
            if let Some((_, true)) = self.tables.addresses.of_automaton(state, part)
                && moves.iter().all(|at| part.moves().contains(at))
            {
                return part;
            }
            pending.push_all(part.arms());
        }
        decision
    }

    /// The functions under which this parser may ask the engine for a prediction.
    pub(super) fn asking_functions(&self) -> BitSet<FunctionId> {
        let (plan, addresses) = (self.plan, &self.tables.addresses);
        let is_scanned = |function| self.logs.is_none() && addresses.of_scan(function).is_some();
        let asks = |&state: &StateId| {
            let is_open = |part: &Decision| {
                matches!(part, Decision::Predict(_))
                    && !matches!(addresses.of_automaton(state, part), Some((_, true)))
            };
            !is_scanned(plan.states[state].function) && plan.states[state].decision.any(&is_open)
        };
        let asking = plan.predictions.iter().map(|choice| choice.state).filter(asks);
        plan.with_callers(asking.map(|state| plan.states[state].function).collect(), &is_scanned)
    }

    /// Whether this parser needs a `Scout`.
    pub(super) fn has_scout(&self) -> bool {
        let asking = self.asking_functions();
        !self.grammar.guards.is_empty()
            || self.plan.entries.iter().any(|&entry| asking.contains(entry))
    }
}
