//! One method for each function of the plan: a `match` on the lookahead, calls and loops.
//!
//! Values live in local variables. Groups, options and repetitions are written where they
//! stand, so that a method reads like its rule.

mod block;
mod calls;
mod decisions;
mod flow;
mod in_place;
mod levels;
mod liveness;
mod nodes;
mod right_recursion;
mod runs;
mod scopes;
mod states;
mod value_stack;
mod values;
mod writer;

use proc_macro2::TokenStream;
use rd_bnf::grammar::{RuleKind, Symbol};
use rd_bnf::util::{BitSet, CollectVec, Concat, Id, IdVec, Order};
use rd_notation::template::{CollectCode, quote};
use rd_plan::plan::FunctionId;

use super::{Context, UnknownType, inline_when_optimised};
pub(super) use block::local;
use block::{Filler, Jump};
use flow::Flow;
use liveness::Liveness;
use writer::{Shared, Writer};

/// The `impl` of `__Parser`, and the enums that its merged functions return.
pub(super) fn rules(context: &Context<'_>) -> Result<TokenStream, UnknownType> {
    let plan = context.plan;
    let flows: IdVec<FunctionId, Flow> = plan
        .functions
        .ids()
        .map(|id| Flow::new(plan, id, !labels_separators(context, id)))
        .collect();
    let call_sites = flow::call_sites(plan, &flows);
    let mut inlined = levels::inlined(plan, &flows);
    // A shared cycle is for the reader. Each caller is faster with a copy, which returns no enum.
    inlined.add_all(&plan.functions.ids().skip(context.full_plan.functions.len()).collect());
    let predicting = context.asking_functions();
    // Right recursion keeps its first symbols on the heap, which needs variables.
    let filling =
        flows.ids().filter(|&id| !flows[id].recurs && in_place::can_fill(context, id)).collect();
    let shared = Shared {
        liveness: Liveness::new(context),
        flows,
        call_sites,
        inlined,
        filling,
        predicting,
    };
    let mut writer = Writer {
        shared: &shared,
        context,
        scopes: Vec::new(),
        frames: Vec::new(),
        requested: plan.entries.iter().copied().collect(),
        queue: plan.entries.iter().copied().collect(),
        merged: BitSet::new(),
        states_written: 0,
    };
    let mut methods = Vec::new();
    while let Some(function) = writer.queue.pop_front() {
        methods.push((function, writer.method(function)?));
    }
    // In the order of the grammar.
    methods.order_by_key(|&(id, _)| (plan.functions[id].owner, plan.functions[id].goals.clone()));
    let methods = methods.into_iter().map(|(_, method)| method).collect_vec();
    let enums = writer.merged.iter().map(|function| writer.found_enum(function)).collect_vec();
    let (parameters, generics) = (&context.signature.parameters, &context.signature.generics);
    Ok(quote! {
        #(#enums)*
        impl #parameters __Parser #generics { #(#methods)* }
    })
}

/// Whether a function may be a list whose steps do more in a tree than take their symbols.
fn labels_separators(context: &Context<'_>, id: FunctionId) -> bool {
    let goals = context.plan.functions[id].goals.iter().filter_map(|goal| goal.rule());
    let mut productions = goals.concat_map(|rule| &context.grammar.rules[rule].productions);
    context.logs.is_some_and(|layout| {
        productions.any(|production| !layout.of(production.index()).1.is_empty())
    })
}

impl Writer<'_> {
    fn method(&mut self, id: FunctionId) -> Result<TokenStream, UnknownType> {
        let function = &self.context.plan.functions[id];
        let min_precedence = function.climbs.then(|| local("min_precedence"));
        let parameters =
            min_precedence.iter().map(|name| quote!(, #name: __rt::U16)).collect_code();
        let ty = self.result_type(id).expect("a function of unknown type is written in place");
        let body = self.function(id, Jump::Return)?;
        let inline = self.shared.inlined.contains(id).then(inline_when_optimised);
        let doc = if self.context.logs.is_some() { Vec::new() } else { self.describe(id) };
        let method = |name, parameters: &TokenStream, ty: &TokenStream, body| quote!(fn #name(&mut self #parameters) -> __rt::Result<#ty, __rt::Failed> { #body });
        let (name, entry_name) = (self.method_name(id), &self.context.names.functions[id]);
        let Some(blank) = self.blank(id) else {
            let method = method(&name, &parameters, &ty, body);
            return Ok(quote!(#(#[doc = #doc])* #inline #method));
        };
        let out = local("out");
        let filling = method(&name, &quote!(#parameters, #out: &mut #ty), &quote!(()), body);
        let entry = (name != *entry_name).then(|| {
            let arguments = min_precedence.iter().map(|name| quote!(#name,)).collect_code();
            let node = Filler { blank, method: name.clone(), arguments }.value();
            method(entry_name, &parameters, &ty, quote!(__rt::Ok(#node)))
        });
        Ok(quote!(#(#[doc = #doc])* #inline #filling #entry))
    }

    /// The lines of the comment that shows what a function parses.
    fn describe(&self, id: FunctionId) -> Vec<String> {
        let grammar = self.context.grammar;
        let goals = &self.context.plan.functions[id].goals;
        match goals[..] {
            [Symbol::Rule(rule)] if grammar.rules[rule].kind == RuleKind::Written => {
                let written =
                    grammar.alternatives.iter().filter(|alternative| alternative.rule == rule);
                let name = &grammar.rules[rule].name;
                written
                    .map(|alternative| {
                        format!(" `{name} ::= {}`", grammar.spell_sequence(&alternative.symbols))
                    })
                    .collect_vec()
            }
            _ => vec![format!(" `{}`", grammar.spell_all(goals, " | "))],
        }
    }
}
