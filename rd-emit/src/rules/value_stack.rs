//! The variables that hold the symbols which a state has on the value stack.
//!
//! The stack exists only while the code is written. At run time it is local variables, one for each
//! value or span that is read later. Before the action of `key:NAME "=" value:NUM`:
//!
//! ```text
//! symbol      NAME     "="     NUM
//! variable    key      none    value
//! ```

use rd_bnf::grammar::Symbol;
use rd_bnf::util::CollectVec;
use rd_notation::lower::Type;
use rd_notation::template::quote;
use rd_plan::plan::{StateId, StateKind};

use super::block::{Block, Slot, local};
use super::liveness::Live;
use super::writer::{Here, Writer};
use crate::names::label;

impl Writer<'_> {
    /// The value stack of `state`: `kept`, then new variables for what is read of its other symbols.
    /// Those of a tail's symbols are as in `given`.
    pub(super) fn fresh_value_stack(
        &self,
        state: StateId,
        kept: &[Slot],
        given: &[Live],
    ) -> Vec<Slot> {
        let Writer { context, shared, .. } = self;
        let items = &context.plan.states[state].items;
        let mut value_stack = kept.to_vec();
        match context.plan.states[state].kind {
            StateKind::Start => {}
            StateKind::Have(_) => {
                let word =
                    || label(context.grammar, items, 0).unwrap_or_else(|| self.word_of(state));
                let value = self.reads_held(state).then(|| self.variable(&word(), &[]));
                value_stack.push(Slot::of(value));
            }
            StateKind::Within => {
                let symbols =
                    &context.grammar.productions[items[0].production].symbols[..items[0].dot];
                for (position, &symbol) in symbols.iter().enumerate().skip(kept.len()) {
                    let read = || shared.liveness.of_items(items, symbols.len() - position);
                    let live = given.get(position - kept.len()).copied().unwrap_or_else(read);
                    let has_variable = live.value && !(position == 0 && self.is_in_place(symbol));
                    let value = has_variable.then(|| {
                        let word = || context.names.word(context.grammar, symbol);
                        self.variable(
                            &label(context.grammar, items, position).unwrap_or_else(word),
                            &value_stack,
                        )
                    });
                    value_stack.push(Slot {
                        value,
                        span: live.span.then(|| local(&format!("span_{position}"))),
                        height: live.height.then(|| local(&format!("height_{position}"))),
                    });
                }
            }
        }
        value_stack
    }

    /// Whether the one symbol that a state has on the value stack needs a variable for its value.
    pub(super) fn reads_held(&self, state: StateId) -> bool {
        let state = &self.context.plan.states[state];
        let StateKind::Have(symbol) = state.kind else { return false };
        let is_kept = symbol.rule().is_some()
            || self.context.plan.functions[state.function].goals.contains(&symbol)
            || self.shared.liveness.of_items(&state.items, 1).value;
        is_kept
            && !self.is_in_place(symbol)
            && !matches!(self.shared.liveness.type_of(self.context.code, symbol), Type::Unit)
    }

    /// What a jump to a join carries: the slots that its dominator does not hold.
    pub(super) fn passed(&self, join: StateId, value_stack: &[Slot]) -> Vec<Slot> {
        let states = &self.context.plan.states;
        let dominator = self.flow().joins.iter().find(|(_, joins)| joins.contains(&join));
        let kept = match dominator.filter(|_| states[join].kind == StateKind::Within) {
            Some(&(dominator, _)) => states[dominator].items[0].dot,
            None => 0,
        };
        let wanted = self.fresh_value_stack(join, &value_stack[..kept], &[]);
        let pick = |(held, wanted): (&Slot, Slot)| Slot {
            value: wanted.value.and(held.value.clone()),
            span: wanted.span.and(held.span.clone()),
            height: wanted.height.and(held.height.clone()),
        };
        value_stack.iter().zip(wanted).skip(kept).map(pick).collect_vec()
    }

    /// Notes where the function starts, or the span and height of its first symbol, if that is read.
    pub(super) fn note_starts(&self, block: &mut Block, here: &mut Here) {
        let (state, start) = (&self.context.plan.states[here.state], local("start"));
        match state.kind {
            StateKind::Start => {
                // The arms of a dispatch share these variables, which are declared before them.
                let declare = self.flow().dispatched.is_empty().then(|| quote!(let));
                if self.frame().reads_start {
                    block.push(quote!(#declare #start = self.input.start();));
                }
                if let Some(outer) = &self.frame().outer {
                    block.push(quote!(#declare #outer = self.heights.open();));
                }
            }
            StateKind::Have(_) => {
                let live = self.shared.liveness.of_items(&state.items, 1);
                if live.span {
                    let span = &*here.value_stack[0].span.insert(local("span_0"));
                    block.push(quote!(let #span = self.input.span_from(#start);));
                }
                if live.height {
                    let height = &*here.value_stack[0].height.insert(local("height_0"));
                    block.push(quote!(let #height = self.heights.tallest();));
                }
            }
            StateKind::Within => {}
        }
    }

    pub(super) fn word_of(&self, state: StateId) -> String {
        let (grammar, state) = (self.context.grammar, &self.context.plan.states[state]);
        let symbol: Symbol = match (state.kind, state.items.first()) {
            (StateKind::Have(symbol), _) => symbol,
            (_, Some(item)) => grammar.productions[item.production].symbols[item.dot - 1],
            (_, None) => return "start".to_owned(),
        };
        self.context.names.word(grammar, symbol)
    }
}
