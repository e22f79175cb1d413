//! Entering and leaving functions, whether they are methods or written in place.
//!
//! ```text
//! args ::= "(" value* ")";      fn args() { expect("("); loop { … self.value()? … } expect(")") }
//! ```
//!
//! `value` is a written rule, so it is a method. `value*` is a helper with one use, so its states
//! are written in place. A function that gives the value of a group's action must be written in
//! place: only rustc knows that type, so no signature can name it.

use proc_macro2::{Ident, Literal, TokenStream};
use rd_bnf::grammar::{RuleId, RuleKind, Symbol};
use rd_bnf::util::{CollectVec, PushAll, Reduce};
use rd_notation::identifiers::prefixed;
use rd_notation::lower::Type;
use rd_notation::template::{format_ident, quote};
use rd_plan::plan::{Call, FunctionId};

use super::block::{Block, Filler, Jump, Slot, Variable, local, together, unlabelled};
use super::liveness::tail_of;
use super::writer::{Frame, Here, Writer, Written};
use crate::UnknownType;
use crate::names::{Unique, type_name};

/// The most states that are written, copies included. Nested groups with actions can multiply them.
/// A higher limit accepts more such grammars, but hands rustc more code before the user is asked
/// for a type.
const MAX_STATES_WRITTEN: usize = 400_000;
/// A helper with no more states than this is written wherever it is used. A higher limit saves
/// calls, and costs a copy of the helper's code at each use.
const SMALL_HELPER: usize = 2;
/// How deep helpers are written inside each other, unless their type is unknown. Deeper ones become
/// methods, which costs a call but bounds the nesting of the code and of this writer.
const MAX_FRAMES: usize = 8;

impl Writer<'_> {
    /// The body of a function whose result goes to `exit`.
    pub(super) fn function(&mut self, id: FunctionId, exit: Jump) -> Written<TokenStream> {
        let (function, flow) = (&self.context.plan.functions[id], &self.shared.flows[id]);
        self.frames.push(Frame {
            function: id,
            exit,
            first_scope: self.scopes.len(),
            reads_start: self.shared.liveness.function_start.contains(id),
            outer: self.shared.liveness.function_height.contains(id).then(|| local("outer")),
            leaves: function.counts_depth,
            variants: Vec::new(),
            list: None,
            postponed: Vec::new(),
        });
        let body = self.nested(|writer, block| {
            if function.counts_depth {
                block.push(quote!(self.control.enter()?;));
            }
            if let Some(scan) = writer.context.scan(id) {
                writer.write_scan(block, scan);
                return Ok(());
            }
            if flow.repeat.is_some() && writer.goal_has_value(function.goals[0]) {
                let word = writer.context.names.word(writer.context.grammar, function.goals[0]);
                let list = Variable { mutable: true, ..writer.variable(&word, &[]) };
                block.push(quote!(let mut #list = __rt::Vec::new();));
                writer.frame_mut().list = Some(list);
            }
            if flow.recurs {
                writer.write_right_recursion(block)
            } else {
                writer.write_states(block)
            }
        });
        self.frames.pop();
        body
    }

    /// The body of a function that a `scan` passes. Its value, if it has one, is its text.
    fn write_scan(&mut self, block: &mut Block, scan: TokenStream) {
        let (function, start) =
            (&self.context.plan.functions[self.frame().function], local("start"));
        let value = self.goal_has_value(function.goals[0]).then(|| self.variable("text", &[]));
        if let Some(text) = &value {
            block.push(quote!(let #start = self.input.start(); #scan));
            block.bind(text, quote!(self.input.text(self.input.span_from(#start))));
        } else {
            block.push(scan);
        }
        self.frame_mut().outer = None;
        let value_stack = vec![Slot::of(value)];
        self.write_return(
            block,
            &Here { state: function.start, value_stack, tail: self.frame().exit, tested: None },
            0,
        );
    }

    pub(super) fn write_states(&mut self, block: &mut Block) -> Written {
        let (state, tail) =
            (self.context.plan.functions[self.frame().function].start, self.frame().exit);
        if self.flow().dispatched.is_empty() {
            self.write_state(block, Here { state, value_stack: Vec::new(), tail, tested: None })
        } else {
            self.write_dispatch(block, state, tail)
        }
    }

    pub(super) fn write_call(
        &mut self,
        block: &mut Block,
        here: Here,
        call: &Call,
        at: usize,
    ) -> Written<Option<Here>> {
        let goals = &self.context.plan.functions[call.function].goals;
        let mut arms = Vec::new();
        for (&goal, &state) in goals.iter().zip(&call.next) {
            let tail = tail_of(self.context.grammar, goal);
            let given = tail.map_or(&[][..], |tail| &self.shared.liveness.symbols[tail]);
            let value_stack = self.fresh_value_stack(state, &here.value_stack, given);
            arms.push((tail.is_some(), Here { state, value_stack, tail: here.tail, tested: None }));
        }
        let position = here.value_stack.len();
        let start = local(&format!("start_{position}"));
        if arms.iter().any(|(is_tail, next)| !is_tail && next.value_stack[position].span.is_some())
        {
            block.push(quote!(let #start = self.input.start();));
        }
        let is_measured = |(is_tail, next): &(bool, Here)| {
            !is_tail && next.value_stack[position].height.is_some()
        };
        let outer = arms.iter().any(is_measured).then(|| open_height(block, position));
        let mut result = self.result_of(call)?;
        // A prediction may read past the end of the callee, into what its callers take next. The
        // engine cannot see Rust's stack, so the parser records this call in `scout`.
        let is_kept = self.shared.predicting.contains(call.function)
            && !self.context.plan.is_tail_call(self.frame().function, call);
        if is_kept {
            let address = self.context.tables.addresses.of_move(here.state, at);
            let address = Literal::u32_unsuffixed(address);
            block.push(quote!(self.scout.enter(#address);));
            result = quote!(__rt::Scout::leave(#result, &mut self.scout));
        }
        // A symbol's value is returned whether or not this caller reads it.
        let pattern = |is_tail: bool, next: &Here| match &next.value_stack[position].value {
            _ if is_tail => together(&next.value_stack[position..]),
            Some(value) => quote!(#value),
            None => quote!(_),
        };
        if let [(is_tail, next)] = &arms[..] {
            match &next.value_stack[position].value {
                _ if *is_tail => {
                    let pattern = pattern(true, next);
                    block.push(quote!(let #pattern = #result;));
                    return Ok(Some(next.clone()));
                }
                Some(value) if let Some(filler) = self.filler(call).filter(|_| !is_kept) => {
                    block.bind_filled(value, filler)
                }
                Some(value) => block.bind(value, result),
                None => block.push(quote!(#result;)),
            }
            self.note_span(block, &next.value_stack, &quote!(#start));
            note_height(block, outer.as_ref(), next.value_stack[position].height.as_ref());
            return Ok(Some(next.clone()));
        }
        let (name, mut written) = (self.found_name(call.function), Vec::new());
        for ((is_tail, next), variant) in arms.into_iter().zip(self.found_variants(call.function)) {
            let pattern = pattern(is_tail, &next);
            let body = self.nested(|writer, block| {
                if !is_tail {
                    writer.note_span(block, &next.value_stack, &quote!(#start));
                }
                let height = next
                    .value_stack
                    .get(position)
                    .filter(|_| !is_tail)
                    .and_then(|slot| slot.height.as_ref());
                note_height(block, outer.as_ref(), height);
                writer.go_to(block, next)
            })?;
            written.push(quote!(#name::#variant(#pattern) => { #body }));
        }
        let result = unlabelled(result);
        block.push(quote!(match #result { #(#written)* }));
        Ok(None)
    }

    pub(super) fn write_return(&mut self, block: &mut Block, here: &Here, goal: usize) {
        let id = self.frame().function;
        self.close_height(block);
        if self.frame().leaves {
            block.push(quote!(self.control.leave();));
        }
        let goals = &self.context.plan.functions[id].goals;
        let mut value = match &here.value_stack[..] {
            _ if tail_of(self.context.grammar, goals[goal]).is_some() => {
                Some(together(&here.value_stack))
            }
            [Slot { value, .. }] => value.as_ref().map(|value| block.last_use(value)),
            _ => None,
        };
        if let (Some(list), Some((_, spares))) = (&value, self.spares()) {
            value = Some(quote!(__rt::Spares::finish(#list, &mut self.#spares)));
        }
        if goals.len() > 1 {
            let (name, variant) = (self.found_name(id), &self.found_variants(id)[goal]);
            let found = value.unwrap_or_else(|| quote!(()));
            value = Some(quote!(#name::#variant(#found)));
        }
        let jump = self.jump(self.frame().exit, value, here.tail);
        block.push(jump);
    }

    /// Ends the measuring of the function's own typed trees.
    pub(super) fn close_height(&self, block: &mut Block) {
        note_height(block, self.frame().outer.as_ref(), None);
    }

    /// The function's goal and its spare lists, if that is a repetition of nodes.
    pub(super) fn spares(&self) -> Option<(RuleId, Ident)> {
        let [Symbol::Rule(list)] = self.context.plan.functions[self.frame().function].goals[..]
        else {
            return None;
        };
        Some((list, self.context.spares(list)?.0))
    }

    /// Binds the span of the last symbol on the value stack, if it is read.
    pub(super) fn note_span(&self, block: &mut Block, value_stack: &[Slot], start: &TokenStream) {
        if let Some(Slot { span: Some(span), .. }) = value_stack.last() {
            block.push(quote!(let #span = self.input.span_from(#start);));
        }
    }

    /// The enum that says which goal a merged function found.
    pub(super) fn found_enum(&self, id: FunctionId) -> TokenStream {
        let (name, variants) = (self.found_name(id), self.found_variants(id));
        let parameters: Vec<Ident> =
            (0..variants.len()).map(|at| format_ident!("T{at}")).collect_vec();
        quote!(enum #name<#(#parameters),*> { #(#variants(#parameters)),* })
    }

    /// The type that a function returns, unless it holds the value of a group's action.
    pub(super) fn result_type(&self, id: FunctionId) -> Option<TokenStream> {
        let goals = self.context.plan.functions[id].goals.iter();
        let types = goals
            .map(|&goal| self.goal_type(goal).tokens())
            .collect::<Option<Vec<TokenStream>>>()?;
        let name = self.found_name(id);
        Some(if let [only] = &types[..] { only.clone() } else { quote!(#name<#(#types),*>) })
    }

    pub(super) fn goal_has_value(&self, goal: Symbol) -> bool {
        !matches!(self.goal_type(goal), Type::Unit)
    }

    pub(super) fn count_state(&mut self) -> Written {
        self.states_written += 1;
        if self.states_written > MAX_STATES_WRITTEN {
            Err(self.unknown_type(self.frame().function))
        } else {
            Ok(())
        }
    }

    /// The expression that runs a call.
    fn result_of(&mut self, call: &Call) -> Written<TokenStream> {
        let (id, min_precedence) = (call.function, Literal::u16_unsuffixed(call.min_precedence));
        let function = &self.context.plan.functions[id];
        if function.goals.len() > 1 {
            self.merged.insert(id);
        }
        let is_open = self.frames.iter().any(|frame| frame.function == id);
        if !self.has_unknown_type(id) && (is_open || !self.reads_better_in_place(id)) {
            if self.requested.insert(id) {
                self.queue.push_back(id);
            }
            if let Some(filler) = self.filler(call) {
                return Ok(filler.value());
            }
            let (name, min_precedence) =
                (&self.context.names.functions[id], function.climbs.then_some(min_precedence));
            return Ok(quote!(self.#name(#min_precedence)?));
        }
        if is_open {
            return Err(self.unknown_type(id));
        }
        let exit = Jump::Leave(self.frames.len());
        self.open_block(&self.context.names.word(self.context.grammar, function.goals[0]), exit);
        let (body, name) = (self.function(id, exit)?, local("min_precedence"));
        let min_precedence =
            function.climbs.then(|| quote!(let #name: __rt::U16 = #min_precedence;));
        Ok(self.close(&quote!(#min_precedence #body)))
    }

    fn filler(&self, call: &Call) -> Option<Filler> {
        let (blank, method) = (self.blank(call.function)?, self.method_name(call.function));
        let min_precedence = Literal::u16_unsuffixed(call.min_precedence);
        let arguments =
            self.context.plan.functions[call.function].climbs.then(|| quote!(#min_precedence,));
        Some(Filler { blank, method, arguments: arguments.unwrap_or_default() })
    }

    fn reads_better_in_place(&self, id: FunctionId) -> bool {
        let function = &self.context.plan.functions[id];
        let is_helper = matches!(function.goals[..],
            [Symbol::Rule(rule)] if self.context.grammar.rules[rule].kind != RuleKind::Written);
        // A merged function that must be written in place recurs only through methods.
        let is_in_merged = self
            .frames
            .iter()
            .skip(1)
            .any(|frame| self.context.plan.functions[frame.function].goals.len() > 1);
        is_helper
            && !is_in_merged
            && !function.counts_depth
            && self.frames.len() < MAX_FRAMES
            && (self.shared.call_sites[id] == 1
                || self.shared.flows[id].order.len() <= SMALL_HELPER)
    }

    fn has_unknown_type(&self, id: FunctionId) -> bool {
        self.context.plan.functions[id]
            .goals
            .iter()
            .any(|&goal| matches!(self.goal_type(goal), Type::Inferred))
    }

    /// Blames the first group with an action in the rule that a function belongs to.
    fn unknown_type(&self, id: FunctionId) -> UnknownType {
        let (grammar, owner) = (self.context.grammar, self.context.plan.functions[id].owner);
        let groups =
            self.context.code.rule_types.entries().filter(|(_, ty)| matches!(ty, Type::Inferred));
        let nearest =
            groups.map(|(rule, _)| rule).least_by_key(|&rule| grammar.rules[rule].owner != owner);
        UnknownType { rule: nearest.unwrap_or(RuleId(0)) }
    }

    fn goal_type(&self, goal: Symbol) -> Type {
        let Writer { context, shared, .. } = self;
        let Some(tail) = tail_of(context.grammar, goal) else {
            return shared.liveness.type_of(context.code, goal);
        };
        let mut parts = Vec::new();
        for (&symbol, live) in
            context.grammar.productions[tail].symbols.iter().zip(&shared.liveness.symbols[tail])
        {
            parts.push_all(live.value.then(|| shared.liveness.type_of(context.code, symbol)));
            parts.push_all(live.span.then(|| Type::Known(quote!(__rt::Span))));
            parts.push_all(live.height.then(|| Type::Known(quote!(__rt::Usize))));
        }
        Type::together(parts)
    }

    fn found_name(&self, id: FunctionId) -> Ident {
        prefixed("__Found_", &self.context.names.functions[id])
    }

    fn found_variants(&self, id: FunctionId) -> Vec<Ident> {
        let mut taken = Unique::default();
        let words = self.context.plan.functions[id]
            .goals
            .iter()
            .map(|&goal| self.context.names.word(self.context.grammar, goal));
        words.map(|word| taken.ident(&type_name(&word))).collect_vec()
    }
}

/// Begins to measure the typed tree of the symbol at `position`. Gives the variable that ends it.
pub(super) fn open_height(block: &mut Block, position: usize) -> Ident {
    let outer = local(&format!("outer_{position}"));
    block.push(quote!(let #outer = self.heights.open();));
    outer
}

/// Ends a measuring, if one was begun, and binds its `height` if that is read.
pub(super) fn note_height(block: &mut Block, outer: Option<&Ident>, height: Option<&Ident>) {
    let height = height.as_slice();
    if let Some(outer) = outer {
        block.push(quote!(#(let #height =)* self.heights.close(#outer);));
    }
}
