//! Builds what a production does, from the tables of a layout.

use super::TreeBuilder;
use super::late_nodes::LateNode;
use crate::Span;
use crate::tree::entry::Form;
use crate::tree::layout::{Layout, NO_NODE, Part};

impl TreeBuilder {
    /// Builds what a production does with these symbols.
    pub fn reduce(&mut self, layout: &Layout<'_>, production: usize, symbols: &[Span]) {
        self.build(layout, production, symbols);
    }

    /// The same, in line. Returns the symbol that it makes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn build(
        &mut self,
        layout: &Layout<'_>,
        production: usize,
        symbols: &[Span],
    ) -> Span {
        let node = layout.shapes[production].0;
        let first = symbols.first().map_or(self.position(), |symbol| symbol.start);
        let parts = self.give_labels(layout, production, symbols);
        if !parts.is_empty() {
            self.keep_room_for(parts, first, symbols);
        }
        if node != NO_NODE {
            self.node(node, first);
        }
        self.span_from(first)
    }

    /// Gives the symbols of a production their labels, and returns its other parts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn give_labels<'l>(
        &mut self,
        layout: &Layout<'l>,
        production: usize,
        symbols: &[Span],
    ) -> &'l [Part] {
        let (_, _, first_part, end_part) = layout.shapes[production];
        let mut parts = &layout.parts[first_part as usize..end_part as usize];
        while let &[(NO_NODE, label, symbol, _, entries), ref rest @ ..] = parts {
            match entries {
                1 => self.label_one(label, symbols[symbol as usize]),
                _ => self.label(label, symbols[symbol as usize]),
            }
            parts = rest;
        }
        parts
    }

    /// Logs the late nodes of a production that starts at `first`, the last to close first.
    #[cold]
    fn keep_room_for(&mut self, parts: &[Part], first: usize, symbols: &[Span]) {
        let position = self.position();
        for &(node, label, from, to, inner) in parts.iter().rev() {
            let [start, end] = [from, to].map(|symbol| {
                self.index(symbols.get(symbol as usize).map_or(position, |symbol| symbol.start))
            });
            let (delay, inside) = (self.log.len() - end, end - start + inner as usize);
            self.late_nodes.push(LateNode { delay, inside });
            self.log.push_childless(Form::LateNode, node, label, self.offset);
        }
        // No aside may come between them and their symbols.
        if first < self.after_text {
            self.after_text = self.log.len();
        }
    }
}
