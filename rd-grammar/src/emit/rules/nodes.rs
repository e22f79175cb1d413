//! Finishes productions in the parser that logs a tree. Its spans are places in the log.

use proc_macro2::Literal;
use quote::quote;

use super::block::{Block, Slot, local};
use super::needs::Need;
use crate::grammar::ProductionId;
use crate::program::{NO_NODE, TreeLayout};
use crate::util::Id;

/// Marks the spans that a production reads, and says whether it reads its start.
pub(super) fn mark(layout: &TreeLayout, production: usize, needs: &mut [Need]) -> bool {
    let (node, parts) = layout.of(production);
    if has_inner_nodes(layout, production) {
        needs.iter_mut().for_each(|need| need.span = true);
        return false;
    }
    parts.iter().for_each(|part| needs[part.2 as usize].span = true);
    node != NO_NODE
}

pub(super) fn write(layout: &TreeLayout, block: &mut Block, id: ProductionId, hand: &[Slot]) {
    let (node, parts) = layout.of(id.index());
    if has_inner_nodes(layout, id.index()) {
        let (number, spans) = (id.index(), hand.iter().map(|slot| &slot.span));
        block.push(quote!(self.input.tree.reduce(&__tree::LAYOUT, #number, &[#(#spans.start),*]);));
        return;
    }
    for &(_, label, symbol, ..) in parts {
        let (label, span) = (Literal::u16_unsuffixed(label), &hand[symbol as usize].span);
        block.push(quote!(self.input.tree.label(#label, #span);));
    }
    if node != NO_NODE {
        let (node, start) = (Literal::u16_unsuffixed(node), local("start"));
        block.push(quote!(self.input.tree.node(#node, #start);));
    }
}

fn has_inner_nodes(layout: &TreeLayout, production: usize) -> bool {
    layout.of(production).1.iter().any(|part| part.0 != NO_NODE)
}
