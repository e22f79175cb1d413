//! Writes the states of one function, and their decisions.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Writer;
use super::block::{Block, Jump, Slot, Variable, local, together};
use super::flow::{is_loop, leaves};
use super::needs::Need;
use crate::emit::UnknownType;
use crate::emit::names::{Unique, camel_case, label};
use crate::grammar::{AlternativeId, GuardId, Symbol, TokenSet};
use crate::lower::Type;
use crate::plan::{Decision, StateId, StateKind, Step};
use crate::util::{CollectVec, Order};

pub(super) type Written<T = ()> = Result<T, UnknownType>;

/// Where the code being written stands.
#[derive(Clone)]
pub(super) struct Here {
    pub state: StateId,
    pub hand: Vec<Slot>,
    /// Where the value of this code goes.
    pub tail: Jump,
    /// The guard that has just been seen to hold.
    pub tested: Option<GuardId>,
}

impl Writer<'_> {
    /// Writes a state and all that it dominates.
    pub(super) fn write_state(&mut self, block: &mut Block, mut here: Here) -> Written {
        if !self.flow().loops.contains(here.state) {
            return self.write_contents(block, here);
        }
        let word = self.word_of(here.state);
        let carried = here.hand.first().and_then(|slot| slot.value.as_ref()).map(|old| {
            let (value, new) =
                (block.last_use(old), Variable { mutable: true, ..self.variable(&word, &[]) });
            block.push(quote!(let mut #new = #value;));
            new
        });
        here.hand =
            here.hand.iter().map(|_| Slot { value: carried.clone(), span: None }).collect_vec();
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
            states.iter().map(|&it| taken.ident(&camel_case(&self.word_of(it)))).collect_vec();
        self.frame_mut().variants.clone_from(&variants);
        if self.frame().reads_start {
            let start = local("start");
            block.push(quote!(let mut #start = 0;));
        }
        self.open_loop("symbols", tail, start, None);
        let (mut declared, mut parameters, mut arms) = (Vec::new(), Vec::new(), Vec::new());
        for (&state, variant) in states.iter().zip(&variants) {
            let hand = self.fresh_hand(state, &[], &[]);
            let value = hand.first().and_then(|slot| slot.value.clone()).into_iter().collect_vec();
            let parameter: Vec<Ident> =
                value.iter().map(|_| format_ident!("T{}", parameters.len())).collect_vec();
            declared.push(quote!(#variant #((#parameter))*));
            parameters.extend(parameter);
            let here = Here { state, hand, tail: Jump::Continue(start), tested: None };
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
        let Here { state, ref hand, tail, .. } = here;
        let held = hand.first().and_then(|slot| slot.value.as_ref());
        let jump = if let Some(at) = self.flow().dispatched.iter().position(|&it| it == state) {
            let (have, variant) = (local("have"), &self.frame().variants[at]);
            let value =
                held.filter(|_| self.reads_held(state)).map(|it| block.last_use(it)).into_iter();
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
            let passed = self.passed(state, hand);
            let value = match &passed[..] {
                [Slot { value: Some(value), span: None }] => Some(block.last_use(value)),
                _ => passed.iter().flat_map(Slot::variables).next().map(|_| together(&passed)),
            };
            self.jump(Jump::Join(state), value, tail)
        } else {
            return self.write_state(block, here);
        };
        block.push(jump);
        Ok(())
    }

    /// Writes a state from inside its own loop or arm. A run without a choice takes no stack.
    fn write_contents(&mut self, block: &mut Block, mut here: Here) -> Written {
        loop {
            self.count_state()?;
            self.note_starts(block, &mut here);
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
        let kept = if is_within { &here.hand[..] } else { &[] };
        let hand = self.fresh_hand(join, kept, &[]);
        match &hand[kept.len()..] {
            [Slot { value: Some(value), span: None }] => block.bind(value, body),
            new if new.iter().all(|slot| slot.variables().next().is_none()) => {
                block.push(quote!(#body;))
            }
            new => {
                let pattern = together(new);
                block.push(quote!(let #pattern = #body;));
            }
        }
        self.write_state(block, Here { state: join, hand, tail: here.tail, tested: None })
    }

    fn write_decision(&mut self, block: &mut Block, here: &Here, decision: &Decision) -> Written {
        let code = match decision {
            Decision::Take(at) => {
                let next = self.write_step(block, here.clone(), *at)?;
                return next.map_or(Ok(()), |next| self.go_to(block, next));
            }
            Decision::Fail => quote!(return __rt::Err(__rt::Failed)),
            Decision::Peek { depth, arms, otherwise } => {
                self.peek(here, *depth, arms, otherwise)?
            }
            Decision::Guard { guard, then, otherwise } => {
                let then = self.branch(&Here { tested: Some(*guard), ..here.clone() }, then)?;
                let (holds, otherwise) =
                    (self.context.guard_holds(*guard), self.branch(here, otherwise)?);
                quote!(if #holds { #then } else { #otherwise })
            }
            Decision::Climb { level, then, otherwise } => {
                let (then, otherwise) = (
                    self.branch(here, &Decision::Take(*then))?,
                    self.branch(here, &Decision::Take(*otherwise))?,
                );
                let climbs = climbs(*level);
                quote!(if #climbs { #then } else { #otherwise })
            }
        };
        block.push(code);
        Ok(())
    }

    fn peek(
        &mut self,
        here: &Here,
        depth: usize,
        arms: &[(TokenSet, Decision)],
        default: &Decision,
    ) -> Written<TokenStream> {
        let mut written = Vec::new();
        let mut arms: Vec<&(TokenSet, Decision)> = arms.iter().collect_vec();
        arms.order_by_key(|(_, decision)| self.first_alternative(here.state, decision));
        for (tokens, decision) in arms {
            let tokens = tokens.iter().map(|token| &self.context.names.tokens[token]);
            let pattern = quote!(#(__tok::#tokens)|*);
            let (guard, body) = match *decision {
                Decision::Climb { level, then, otherwise }
                    if *default == Decision::Take(otherwise) =>
                {
                    (Some(climbs(level)), self.branch(here, &Decision::Take(then))?)
                }
                _ => (None, self.branch(here, decision)?),
            };
            let guard = guard.iter();
            written.push(quote!(#pattern #(if #guard)* => { #body }));
        }
        let (default, ahead) = (self.branch(here, default)?, Literal::usize_unsuffixed(depth));
        let token =
            if depth == 0 { quote!(self.input.peek()) } else { quote!(self.input.peek_at(#ahead)) };
        Ok(quote!(match #token { #(#written)* _ => { #default } }))
    }

    /// The alternative that an arm is for, so that arms stand in written order.
    fn first_alternative(&self, state: StateId, decision: &Decision) -> Option<AlternativeId> {
        let (plan, mut moves) = (self.context.plan, Vec::new());
        leaves(decision, &mut moves);
        let next = plan.states[state].moves[*moves.first()?].step.successors();
        let items = next.iter().flat_map(|&next| &plan.states[next].items);
        items.filter_map(|item| plan.grammar.productions[item.production].alternative()).min()
    }

    fn branch(&mut self, here: &Here, decision: &Decision) -> Written<TokenStream> {
        self.nested(|writer, block| writer.write_decision(block, here, decision))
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
    fn write_step(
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
            }
            let state = self.context.plan.functions[self.frame().function].start;
            return Ok(Some(Here { state, hand: Vec::new(), ..here }));
        }
        match *step {
            Step::Match { token, next } => self.write_match(block, &mut here, token, next),
            Step::Check { guard, next } => {
                let is_written = self.context.grammar.guards[guard].is_written();
                if is_written && here.tested != Some(guard) {
                    let holds = self.context.guard_holds(guard);
                    block.push(quote!(if !(#holds) { return __rt::Err(__rt::Failed); }));
                }
                here.hand = self.fresh_hand(next, &here.hand, &[]);
                self.note_span(block, &here.hand, &quote!(self.input.start()));
            }
            Step::Call(ref call) => return self.write_call(block, here, call),
            Step::Reduce { production, .. } => {
                here.hand = self.write_reduce(block, production, here.hand)
            }
            Step::Return { goal } => {
                self.write_return(block, &here, goal);
                return Ok(None);
            }
        }
        Ok(Some(Here { state: step.successors()[0], tested: None, ..here }))
    }

    /// The hand of `state`: `kept`, then new variables for what is read of its other symbols.
    /// Those of a tail's symbols are as in `given`.
    pub(super) fn fresh_hand(&self, state: StateId, kept: &[Slot], given: &[Need]) -> Vec<Slot> {
        let Writer { context, shared, .. } = self;
        let items = &context.plan.states[state].items;
        let mut hand = kept.to_vec();
        match context.plan.states[state].kind {
            StateKind::Start => {}
            StateKind::Have(_) => {
                let word =
                    || label(context.grammar, items, 0).unwrap_or_else(|| self.word_of(state));
                let value = self.reads_held(state).then(|| self.variable(&word(), &[]));
                hand.push(Slot { value, span: None });
            }
            StateKind::Within => {
                let symbols =
                    &context.grammar.productions[items[0].production].symbols[..items[0].dot];
                for (position, &symbol) in symbols.iter().enumerate().skip(kept.len()) {
                    let read = || shared.needs.of_items(items, symbols.len() - position);
                    let need = given.get(position - kept.len()).copied().unwrap_or_else(read);
                    let value = need.value.then(|| {
                        let word = || context.names.word(context.grammar, symbol);
                        self.variable(
                            &label(context.grammar, items, position).unwrap_or_else(word),
                            &hand,
                        )
                    });
                    hand.push(Slot {
                        value,
                        span: need.span.then(|| local(&format!("span_{position}"))),
                    });
                }
            }
        }
        hand
    }

    /// Whether anything reads the value of the one symbol that a state has in hand.
    pub(super) fn reads_held(&self, state: StateId) -> bool {
        let state = &self.context.plan.states[state];
        let StateKind::Have(symbol) = state.kind else { return false };
        let is_kept = symbol.rule().is_some()
            || self.context.plan.functions[state.function].goals.contains(&symbol)
            || self.shared.needs.of_items(&state.items, 1).value;
        is_kept && !matches!(self.shared.needs.type_of(self.context.code, symbol), Type::Unit)
    }

    /// What a jump to a join carries: the slots that its dominator does not hold.
    fn passed(&self, join: StateId, hand: &[Slot]) -> Vec<Slot> {
        let states = &self.context.plan.states;
        let dominator = self.flow().joins.iter().find(|(_, joins)| joins.contains(&join));
        let kept = match dominator.filter(|_| states[join].kind == StateKind::Within) {
            Some(&(dominator, _)) => states[dominator].items[0].dot,
            None => 0,
        };
        let wanted = self.fresh_hand(join, &hand[..kept], &[]);
        let pick = |(held, wanted): (&Slot, Slot)| Slot {
            value: wanted.value.and(held.value.clone()),
            span: wanted.span.and(held.span.clone()),
        };
        hand.iter().zip(wanted).skip(kept).map(pick).collect_vec()
    }

    /// Notes where the function starts, or the span of its first symbol, if that is read.
    fn note_starts(&self, block: &mut Block, here: &mut Here) {
        let (state, start) = (&self.context.plan.states[here.state], local("start"));
        match state.kind {
            StateKind::Start if self.frame().reads_start => {
                // The arms of a dispatch share one variable, which is declared before them.
                let declare = self.flow().dispatched.is_empty().then(|| quote!(let));
                block.push(quote!(#declare #start = self.input.start();));
            }
            StateKind::Have(_) if self.shared.needs.of_items(&state.items, 1).span => {
                let span = local("span_0");
                block.push(quote!(let #span = self.input.span_from(#start);));
                here.hand[0].span = Some(span);
            }
            _ => {}
        }
    }

    fn word_of(&self, state: StateId) -> String {
        let (grammar, state) = (self.context.grammar, &self.context.plan.states[state]);
        let symbol: Symbol = match (state.kind, state.items.first()) {
            (StateKind::Have(symbol), _) => symbol,
            (_, Some(item)) => grammar.productions[item.production].symbols[item.dot - 1],
            (_, None) => return "start".to_owned(),
        };
        self.context.names.word(grammar, symbol)
    }
}

fn climbs(level: u16) -> TokenStream {
    let (floor, level) = (local("floor"), Literal::u16_unsuffixed(level));
    quote!(#floor <= #level)
}
