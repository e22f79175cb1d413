//! Methods that build their node of `#[ast]` where the caller wants it, and return nothing.
//!
//! Moving an enum copies as many bytes as its largest variant has. So the caller makes a *blank*, a
//! node that owns nothing, and the method writes over it:
//!
//! ```text
//! block ::= stat*;           self.stat(push_blank(&mut stat_list, Stat::__blank))?;
//! stat  ::= "break" | …;     put(Stat::Break { … }, out);
//! ```
//!
//! Whenever the method's value stack begins with its goal, that symbol is in `out` and has no
//! variable. A left-recursive alternative takes it from there, and leaves a blank again.

use proc_macro2::{Ident, TokenStream};
use rd_bnf::grammar::{AlternativeId, Build, ProductionId, RuleKind, Symbol};
use rd_notation::identifiers::prefixed;
use rd_notation::lower::ast::{Field, NodeType, Shape, Variant};
use rd_notation::template::quote;
use rd_plan::plan::{FunctionId, StateId, StateKind, Step};

use super::block::{Block, Slot, local};
use super::writer::Writer;
use crate::Context;

/// Whether a function has such a node as its goal, and gets it only by its own reductions.
pub(super) fn can_fill(context: &Context<'_>, id: FunctionId) -> bool {
    let (grammar, function) = (context.grammar, &context.plan.functions[id]);
    let [goal @ Symbol::Rule(rule)] = function.goals[..] else {
        return false;
    };
    let begins_with_goal = |&state: &StateId| {
        let state = &context.plan.states[state];
        match state.kind {
            StateKind::Have(symbol) => symbol == goal,
            _ => grammar.productions[state.items[0].production].symbols[0] == goal,
        }
    };
    let mut first_moves = context.plan.states[function.start].moves.iter();
    let mut own = grammar.productions_of(rule).filter_map(|production| production.alternative());
    grammar.rules[rule].kind == RuleKind::Written
        && own.any(|id| nesting_variant(context, id).is_some_and(|(ty, _)| ty.is_built_in_place))
        && !first_moves.any(|first| matches!(&first.step, Step::Call(call) if call.next.iter().any(begins_with_goal)))
}

/// The variant that an alternative builds, if that holds a node of a recursive rule.
fn nesting_variant<'a>(
    context: &Context<'a>,
    id: AlternativeId,
) -> Option<(&'a NodeType, &'a Variant)> {
    let ast = context.code.ast.as_ref().filter(|_| context.code.values[id].nests())?;
    ast.types
        .iter()
        .find_map(|ty| Some((ty, ty.variants.iter().find(|variant| variant.alternative == id)?)))
}

/// Whether a production puts its first symbol, a node, straight into a `Box`.
fn boxes_first(context: &Context<'_>, id: ProductionId) -> bool {
    let Some(Build::Apply(root, children)) = &context.grammar.productions[id].build else {
        return false;
    };
    matches!(children[..], [Build::Symbol(0), ..])
        && nesting_variant(context, *root).is_some_and(|(_, variant)| {
            matches!(
                variant.fields[0],
                Field { position: 0, is_boxed: true, shape: Shape::Node(_), .. }
            )
        })
}

impl Writer<'_> {
    /// The function that makes a blank for a method, if that builds in place.
    pub(super) fn blank(&self, id: FunctionId) -> Option<TokenStream> {
        let ty = self.shared.filling.contains(id).then(|| self.result_type(id))??;
        Some(quote!(<#ty>::__blank))
    }

    /// The name of a method. That of an entry is for one that returns its node.
    pub(super) fn method_name(&self, id: FunctionId) -> Ident {
        let name = &self.context.names.functions[id];
        let is_taken = self.shared.filling.contains(id) && self.context.plan.entries.contains(&id);
        if is_taken { prefixed("__fill_", name) } else { name.clone() }
    }

    /// Whether this symbol is in `out` when it is the first on the value stack.
    pub(super) fn is_in_place(&self, first: Symbol) -> bool {
        let id = self.frame().function;
        self.shared.filling.contains(id) && self.context.plan.functions[id].goals[0] == first
    }

    /// Finishes a production, and returns the value stack of the `next` state.
    pub(super) fn write_reduce_in_place(
        &mut self,
        block: &mut Block,
        (id, next): (ProductionId, StateId),
        mut value_stack: Vec<Slot>,
    ) -> Vec<Slot> {
        let (grammar, out) = (self.context.grammar, local("out"));
        if let Some(&first) = grammar.productions[id].symbols.first()
            && self.is_in_place(first)
        {
            let variable = self.variable(&self.context.names.word(grammar, first), &value_stack);
            let blank = self.blank(self.frame().function);
            let taken = match boxes_first(self.context, id) {
                true => quote!(__rt::take_boxed(#out, #blank)),
                false => quote!(__rt::replace(#out, #blank())),
            };
            block.bind(&variable, taken);
            value_stack[0].value = Some(variable);
        }
        let mut value_stack = self.write_reduce(block, id, value_stack);
        if matches!(self.context.plan.states[next].kind, StateKind::Have(symbol) if self.is_in_place(symbol))
        {
            let node = block.last_use(&value_stack[0].value.take().expect("a node is a value"));
            block.push(quote!(__rt::put(#node, #out);));
        }
        value_stack
    }
}
