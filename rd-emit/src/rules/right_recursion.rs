//! Runs a list that ends in itself as a loop, with its pending values on the heap.
//!
//! In `list ::= x:item "," rest:list => { … } | item`, the action needs `rest`, so it must wait
//! until the list has ended. For `a, b, c`:
//!
//! ```text
//! read a ","      pending = [a]
//! read b ","      pending = [a, b]
//! read c          suffix = c
//! pop b           suffix = action(b, suffix)
//! pop a           suffix = action(a, suffix)
//! ```

use proc_macro2::{Ident, TokenStream};
use rd_bnf::util::{CollectVec, Concat, PushAll};
use rd_notation::template::{format_ident, quote};
use rd_plan::plan::{StateId, Step};

use super::block::{Block, Jump, Slot, Variable, local};
use super::calls::{note_height, open_height};
use super::writer::{Here, Writer, Written};

impl Writer<'_> {
    /// Reads to the end of the list, then finishes its elements from the last to the first.
    pub(super) fn write_right_recursion(&mut self, block: &mut Block) -> Written {
        let inner = Jump::Leave(usize::MAX);
        let exit = std::mem::replace(&mut self.frame_mut().exit, inner);
        let leaves = std::mem::take(&mut self.frame_mut().leaves);
        self.open_block("last", inner);
        let body = self.nested(Self::write_states)?;
        let body = self.close(&body);
        let postponed = std::mem::take(&mut self.frame_mut().postponed);
        let (pending, value) = (local("pending"), self.last_value());
        if !postponed.is_empty() {
            let variants: Vec<Ident> = (0..postponed.len()).map(variant).collect_vec();
            block.push(quote! {
                enum __Pending<#(#variants),*> { #(#variants(#variants)),* }
                let mut #pending = __rt::Pending::Empty;
            });
        }
        let binding = value.as_slice();
        block.push(quote!(#(let mut #binding =)* #body;));
        if !postponed.is_empty() {
            let arms = postponed
                .iter()
                .enumerate()
                .map(|(at, (kept, finish))| {
                    let variant = variant(at);
                    quote!(__Pending::#variant(#kept) => { #finish })
                })
                .collect_vec();
            let element = local("element");
            block.push(quote!(while let __rt::Some(#element) = #pending.pop() { match #element { #(#arms)* } }));
        }
        if leaves {
            block.push(quote!(self.control.leave();));
        }
        block.push(self.jump(exit, value.map(|value| quote!(#value)), exit));
        Ok(())
    }

    /// Puts off finishing the production whose last symbol would be the recursive call.
    pub(super) fn postpone(&mut self, block: &mut Block, here: &Here, next: StateId) {
        let Step::Reduce { production, .. } = self.context.plan.states[next].moves[0].step else {
            unreachable!("a call that loops is followed by its reduction");
        };
        let (liveness, position) = (&self.shared.liveness, here.value_stack.len());
        let mut kept: Vec<Ident> =
            here.value_stack.iter().concat_map(Slot::variables).cloned().collect_vec();
        kept.push_all(liveness.start.contains(production).then(|| local("start")));
        let mut value_stack = self.fresh_value_stack(next, &here.value_stack, &[]);
        let (value, start) = (self.last_value(), local(&format!("start_{position}")));
        value_stack[position].value.clone_from(&value);
        if value_stack[position].span.is_some() {
            block.push(quote!(let #start = self.input.start();));
            kept.push(start.clone());
        }
        let outer = value_stack[position].height.is_some().then(|| open_height(block, position));
        kept.push_all(outer.iter().followed_by(&self.frame().outer).cloned());
        let mut finish = Block::default();
        note_height(&mut finish, outer.as_ref(), value_stack[position].height.as_ref());
        self.note_span(&mut finish, &value_stack, &quote!(#start));
        let finished = self.write_reduce(&mut finish, production, value_stack).swap_remove(0).value;
        if let Some((value, finished)) =
            value.zip(finished).filter(|(old, new)| old.name != new.name)
        {
            let finished = finish.last_use(&finished);
            finish.push(quote!(#value = #finished;));
        }
        self.close_height(&mut finish);
        let finish: TokenStream = finish.finish();
        if !finish.is_empty() {
            let (pending, variant) = (local("pending"), variant(self.frame().postponed.len()));
            let kept = quote!((#(#kept,)*));
            block.push(quote!(#pending.push(__Pending::#variant(#kept));));
            self.frame_mut().postponed.push((kept, finish));
        }
    }

    /// The variable that holds the value of the list from the last element on.
    fn last_value(&self) -> Option<Variable> {
        let goal = self.context.plan.functions[self.frame().function].goals[0];
        self.goal_has_value(goal).then(|| Variable::new("suffix".to_owned()))
    }
}

fn variant(index: usize) -> Ident {
    format_ident!("Alternative{}", index + 1)
}
