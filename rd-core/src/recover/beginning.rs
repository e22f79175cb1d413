//! Keeps what a generated parser had logged when it failed, as far as no repair changes it.
//!
//! That is a row of finished subtrees. The events of the machine, which has read the same tokens,
//! tell which symbols of its value stack they make:
//!
//! ```text
//! call ::= NAME "(" args:sum ** "," ")";
//!
//! subtrees    f     (      1 + 2   ,   3     ,
//! symbols     NAME  "("    the list so far   ","
//! ```

use alloc::vec::Vec;

use crate::Span;
use crate::machine::Event;
use crate::tree::builder::TreeBuilder;
use crate::tree::layout::{Layout, NO_NODE};

/// A step that leads to the value stack, with no look inside any node.
enum Step {
    Subtree(Span),
    /// A production that makes no node, and the position of the subtree after it.
    Reduce(u32, usize),
}

/// Cuts the log back to the token that ends at `offset`, and gives the positions of the symbols on
/// the value stack there. The `events` are all those up to that token's match.
pub(super) fn keep(
    builder: &mut TreeBuilder,
    layout: &Layout<'_>,
    mut events: &[Event],
    offset: usize,
) -> Vec<Span> {
    let (mut subtrees, mut steps, mut next) = (builder.cut_back(offset).into_iter(), Vec::new(), 0);
    while let [earlier @ .., event] = events {
        match *event {
            Event::Reduce(production) if layout.shapes[production.get() as usize].0 == NO_NODE => {
                steps.push(Step::Reduce(production.get(), next));
                events = earlier;
            }
            _ => {
                let subtree =
                    subtrees.next().expect("the machine follows the same plan as generated code");
                steps.push(Step::Subtree(subtree));
                (events, next) = (before_last_symbol(layout, events), subtree.start);
            }
        }
    }
    let (mut symbols, mut end) = (Vec::<Span>::new(), 0);
    for step in steps.into_iter().rev() {
        let start = match step {
            Step::Subtree(subtree) => {
                end = subtree.end;
                subtree.start
            }
            Step::Reduce(production, next) => {
                let first = symbols.len() - layout.shapes[production as usize].1 as usize;
                builder.give_labels(layout, production as usize, &symbols[first..]);
                symbols.drain(first..).next().map_or(next, |symbol| symbol.start)
            }
        };
        symbols.push(Span { start, end });
    }
    symbols
}

/// The events that come before those of the last symbol.
fn before_last_symbol<'e>(layout: &Layout<'_>, mut events: &'e [Event]) -> &'e [Event] {
    let mut symbols = 1;
    while let (1.., [earlier @ .., event]) = (symbols, events) {
        symbols -= 1;
        if let Event::Reduce(production) = event {
            symbols += layout.shapes[production.get() as usize].1;
        }
        events = earlier;
    }
    events
}
