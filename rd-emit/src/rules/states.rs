//! Writes the states of one function, and the jumps between them.
//!
//! States with one move each become a row of statements:
//!
//! ```text
//! group ::= "(" sum ")";      expect("(")?; let sum = self.total()?; expect(")")?; …
//! ```
//!
//! The next state is written right where it is reached, unless `flow` has made it a join, the head
//! of a loop or an arm. It is then written once, and reached by a jump that carries its values.

use proc_macro2::{Ident, TokenStream};
use rd_bnf::util::{CollectVec, Concat, PushAll};
use rd_notation::template::{format_ident, quote};
use rd_plan::plan::{Decision, StateId, StateKind, Step};

use super::block::{Block, Jump, Slot, Variable, local, together};
use super::flow::is_loop;
use super::writer::{Here, Writer, Written};
use crate::names::{Unique, type_name};

impl Writer<'_> {
    /// Writes a state and all that it dominates.
    pub(super) fn write_state(&mut self, block: &mut Block, mut here: Here) -> Written {
        if !self.flow().loops.contains(here.state) {
            return self.write_contents(block, here);
        }
        let word = self.word_of(here.state);
        let carried = here.value_stack.first().and_then(|slot| slot.value.as_ref()).map(|old| {
            let (value, new) =
                (block.last_use(old), Variable { mutable: true, ..self.variable(&word, &[]) });
            block.push(quote!(let mut #new = #value;));
            new
        });
        here.value_stack = here.value_stack.iter().map(|_| Slot::of(carried.clone())).collect_vec();
        self.open_loop(&word, here.tail, here.state, carried);
        here.tail = Jump::Continue(here.state);
        let body = self.nested(|writer, block| writer.write_contents(block, here))?;
        block.push(self.close(&body));
        Ok(())
    }

    /// Writes the states of a function as the arms of one `match`.
    pub(super) fn write_dispatch(
        &mut self,
        block: &mut Block,
        start: StateId,
        tail: Jump,
    ) -> Written {
        let states = &self.flow().dispatched;
        let mut taken = Unique::default();
        let variants: Vec<Ident> =
            states.iter().map(|&state| taken.ident(&type_name(&self.word_of(state)))).collect_vec();
        self.frame_mut().variants.clone_from(&variants);
        if self.frame().reads_start {
            let start = local("start");
            block.push(quote!(let mut #start = 0;));
        }
        if let Some(outer) = &self.frame().outer {
            block.push(quote!(let mut #outer = 0;));
        }
        self.open_loop("symbols", tail, start, None);
        let (mut declared, mut parameters, mut arms) = (Vec::new(), Vec::new(), Vec::new());
        for (&state, variant) in states.iter().zip(&variants) {
            let value_stack = self.fresh_value_stack(state, &[], &[]);
            let value =
                value_stack.first().and_then(|slot| slot.value.clone()).into_iter().collect_vec();
            let parameter: Vec<Ident> =
                value.iter().map(|_| format_ident!("T{}", parameters.len())).collect_vec();
            declared.push(quote!(#variant #((#parameter))*));
            parameters.push_all(parameter);
            let here = Here { state, value_stack, tail: Jump::Continue(start), tested: None };
            let body = self.nested(|writer, block| writer.write_contents(block, here))?;
            arms.push(quote!(__Have::#variant #((#value))* => { #body }));
        }
        let (have, first) = (local("have"), &variants[0]);
        let dispatch = self.close(&quote!(match #have { #(#arms)* }));
        block.push(quote! {
            enum __Have<#(#parameters),*> { #(#declared),* }
            let mut #have = __Have::#first;
            #dispatch
        });
        Ok(())
    }

    /// Goes on to a state: by a jump if it is written elsewhere, else by writing it.
    pub(super) fn go_to(&mut self, block: &mut Block, here: Here) -> Written {
        if self.flow().is_target(here.state) {
            self.jump_to(block, here)
        } else {
            self.write_contents(block, here)
        }
    }

    fn jump_to(&mut self, block: &mut Block, here: Here) -> Written {
        let Here { state, ref value_stack, tail, .. } = here;
        let held = value_stack.first().and_then(|slot| slot.value.as_ref());
        let jump = if let Some(at) = self.flow().dispatched.iter().position(|&arm| arm == state) {
            let (have, variant) = (local("have"), &self.frame().variants[at]);
            let value = held
                .filter(|_| self.reads_held(state))
                .map(|variable| block.last_use(variable))
                .into_iter()
                .collect_vec();
            block.push(quote!(#have = __Have::#variant #((#value))*;));
            self.jump(Jump::Continue(self.flow().dispatched[0]), None, tail)
        } else if let Some(carried) = self.carried(state) {
            if let Some((carried, held)) =
                carried.zip(held).filter(|(carried, held)| carried.name != held.name)
            {
                let value = block.last_use(held);
                block.push(quote!(#carried = #value;));
            }
            self.jump(Jump::Continue(state), None, tail)
        } else if self.flow().is_join(state) {
            let passed = self.passed(state, value_stack);
            let value = match &passed[..] {
                [Slot { value: Some(value), span: None, height: None }] => {
                    Some(block.last_use(value))
                }
                _ => passed.iter().concat_map(Slot::variables).next().map(|_| together(&passed)),
            };
            self.jump(Jump::Join(state), value, tail)
        } else {
            return self.write_state(block, here);
        };
        block.push(jump);
        Ok(())
    }

    /// Writes a state from inside its own loop or arm. It iterates over states that have no choice,
    /// so that a long alternative does not make this writer recurse for each symbol.
    fn write_contents(&mut self, block: &mut Block, mut here: Here) -> Written {
        loop {
            self.count_state()?;
            self.note_starts(block, &mut here);
            self.skip_run(&here).into_iter().for_each(|statement| block.push(statement));
            let state = &self.context.plan.states[here.state];
            let joins = self.flow().joins.get(&here.state).map_or(&[][..], Vec::as_slice);
            let (Decision::Take(at), []) = (&state.decision, joins) else {
                return self.write_joins(block, here, joins);
            };
            match self.write_step(block, here, *at)? {
                Some(next) if self.flow().is_target(next.state) => {
                    return self.jump_to(block, next);
                }
                Some(next) => here = next,
                None => return Ok(()),
            }
        }
    }

    /// Writes a state's decision inside a labelled block for each join, then the joins.
    fn write_joins(&mut self, block: &mut Block, here: Here, joins: &[StateId]) -> Written {
        let Some((&join, earlier)) = joins.split_last() else {
            return self.write_decision(
                block,
                &here,
                &self.context.plan.states[here.state].decision,
            );
        };
        self.open_block(&self.word_of(join), Jump::Join(join));
        let inner = Here { tail: Jump::Join(join), ..here.clone() };
        let body = self.nested(|writer, block| writer.write_joins(block, inner, earlier))?;
        let body = self.close(&body);
        let is_within = self.context.plan.states[join].kind == StateKind::Within;
        let kept = if is_within { &here.value_stack[..] } else { &[] };
        let value_stack = self.fresh_value_stack(join, kept, &[]);
        match &value_stack[kept.len()..] {
            [Slot { value: Some(value), span: None, height: None }] => block.bind(value, body),
            new if new.iter().all(|slot| slot.variables().next().is_none()) => {
                block.push(quote!(#body;))
            }
            new => {
                let pattern = together(new);
                block.push(quote!(let #pattern = #body;));
            }
        }
        self.write_state(block, Here { state: join, value_stack, tail: here.tail, tested: None })
    }

    pub(super) fn nested(
        &mut self,
        write: impl FnOnce(&mut Self, &mut Block) -> Written,
    ) -> Written<TokenStream> {
        let mut block = Block::default();
        write(self, &mut block)?;
        Ok(block.finish())
    }

    /// Writes one move, and says where it leads unless it has written that too.
    pub(super) fn write_step(
        &mut self,
        block: &mut Block,
        mut here: Here,
        at: usize,
    ) -> Written<Option<Here>> {
        let step = &self.context.plan.states[here.state].moves[at].step;
        let repeats = self.flow().repeat == Some((here.state, at));
        if repeats || is_loop(step) {
            if let (Step::Call(call), false) = (step, repeats) {
                self.postpone(block, &here, call.next[0]);
            } else {
                self.close_height(block);
            }
            let state = self.context.plan.functions[self.frame().function].start;
            return Ok(Some(Here { state, value_stack: Vec::new(), ..here }));
        }
        match *step {
            Step::Match { token, next } => self.write_match(block, &mut here, token, next),
            Step::Check { guard, next } => {
                let is_written = self.context.grammar.guards[guard].is_written();
                if is_written && here.tested != Some(guard) {
                    let holds = self.context.guard_holds(guard);
                    block.push(quote!(if !(#holds) { return __rt::Err(__rt::Failed); }));
                }
                here.value_stack = self.fresh_value_stack(next, &here.value_stack, &[]);
                self.note_span(block, &here.value_stack, &quote!(self.input.start()));
            }
            Step::Call(ref call) => return self.write_call(block, here, call, at),
            Step::Reduce { production, next } => {
                here.value_stack =
                    self.write_reduce_in_place(block, (production, next), here.value_stack)
            }
            Step::Return { goal } => {
                self.write_return(block, &here, goal);
                return Ok(None);
            }
        }
        Ok(Some(Here { state: step.successors()[0], tested: None, ..here }))
    }
}
