//! Finishes productions in the parser that logs a tree. Its spans are positions in the log.
//!
//! A node is logged after its children, since only then is it known which rule they make:
//!
//! ```text
//! pair ::= key:NAME "=" NUM;      tree.label_one(key, span_0); tree.node(pair, start);
//! ```

use proc_macro2::Literal;
use rd_bnf::grammar::{ProductionId, Symbol};
use rd_bnf::util::{CollectVec, Id};
use rd_notation::template::quote;
use rd_plan::program::{NO_NODE, TreeLayout};

use super::block::{Block, Slot, local};

pub(super) fn write(
    layout: &TreeLayout,
    block: &mut Block,
    id: ProductionId,
    symbols: &[Symbol],
    value_stack: &[Slot],
) {
    let (node, parts) = layout.of(id.index());
    let value_stack =
        logged_positions(symbols).into_iter().map(|position| &value_stack[position]).collect_vec();
    if has_inner_nodes(layout, id.index()) {
        let (number, spans) = (id.index(), value_stack.iter().map(|slot| &slot.span).collect_vec());
        block.push(quote!(self.input.tree.reduce(&__tree::LAYOUT, #number, &[#(#spans),*]);));
        return;
    }
    for &(_, label, symbol, _, entries) in parts {
        let (label, span) = (Literal::u16_unsuffixed(label), &value_stack[symbol as usize].span);
        block.push(match entries {
            1 => quote!(self.input.tree.label_one(#label, #span);),
            _ => quote!(self.input.tree.label(#label, #span);),
        });
    }
    if node != NO_NODE {
        let (node, start) = (Literal::u16_unsuffixed(node), local("start"));
        block.push(quote!(self.input.tree.node(#node, #start);));
    }
}

/// The positions of the symbols that a layout counts: all but the guards.
pub(super) fn logged_positions(symbols: &[Symbol]) -> Vec<usize> {
    (0..symbols.len()).filter(|&at| !matches!(symbols[at], Symbol::Guard(_))).collect_vec()
}

pub(super) fn has_inner_nodes(layout: &TreeLayout, production: usize) -> bool {
    layout.of(production).1.iter().any(|part| part.0 != NO_NODE)
}
