//! Puts the nodes of inlined rules where they belong.
//!
//! If `sign` is inlined in `number ::= sign NUM`, the parser finishes it only with the whole of
//! `number`. Its node is then *late*: an empty entry keeps room for it after `NUM`. Few grammars
//! have one, and theirs are logged a second time, in the right order.

use alloc::vec::Vec;

use super::TreeBuilder;
use crate::Span;
use crate::lexeme::Lexeme;
use crate::tree::TokenRole;
use crate::tree::entries::Entries;
use crate::tree::entry::{Entry, Form};

/// Where a late node belongs.
pub(super) struct LateNode {
    /// How many entries were logged between where it closes and its room.
    pub delay: usize,
    /// How many entries it holds, other late nodes included.
    pub inside: usize,
}

#[derive(Clone, Copy)]
enum Step {
    /// It holds so many of the steps before it.
    Node {
        inside: usize,
    },
    Token(TokenRole, Span),
}

/// The same parse of a text of this length, with no late nodes.
pub(super) fn log_again(log: &Entries, late_nodes: Vec<LateNode>, length: usize) -> TreeBuilder {
    let steps = in_order(log, late_nodes, length);
    let (mut builder, mut starts) =
        (TreeBuilder { length, ..TreeBuilder::default() }, Vec::with_capacity(steps.len()));
    log_asides(&steps, &mut builder);
    for (index, &(Entry { kind, label, .. }, step)) in steps.iter().enumerate() {
        starts.push(builder.position());
        match step {
            Step::Node { inside } => builder.node(kind, starts[index - inside]),
            Step::Token(TokenRole::Trivia | TokenRole::Skipped, _) => continue,
            Step::Token(TokenRole::Missing, _) => builder.missing(kind),
            Step::Token(_, span) => builder.token(Lexeme { kind, span }),
        }
        builder.label_one(label, builder.span_from(starts[index]));
        if matches!(step, Step::Token(_, span) if !span.is_empty()) {
            log_asides(&steps[index + 1..], &mut builder);
        }
    }
    builder
}

/// Logs the asides before the first matched text of these steps.
fn log_asides(steps: &[(Entry, Step)], builder: &mut TreeBuilder) {
    for &(entry, step) in steps {
        match step {
            Step::Token(role @ (TokenRole::Trivia | TokenRole::Skipped), span) => {
                builder.aside(entry.kind, span.start, role);
            }
            Step::Token(_, span) if !span.is_empty() => return,
            _ => {}
        }
    }
}

/// The entries, each late node where it closes.
fn in_order(log: &Entries, mut late_nodes: Vec<LateNode>, length: usize) -> Vec<(Entry, Step)> {
    // Read backwards, a late node is met before its place. The next to get there is last.
    let (mut steps, mut unplaced) = (Vec::with_capacity(log.len()), Vec::new());
    for (index, &entry) in log.iter().enumerate().rev() {
        match log.form(index) {
            Some(Form::LateNode) => unplaced.extend(
                late_nodes
                    .pop()
                    .map(|late| (index - late.delay, (entry, Step::Node { inside: late.inside }))),
            ),
            Some(Form::Token(role)) => {
                let start = entry.offset as usize;
                let end = log.get(index + 1).map_or(length, |next| next.offset as usize);
                steps.push((entry, Step::Token(role, Span { start, end })));
            }
            _ => steps.push((entry, Step::Node { inside: index - log.first(index) })),
        }
        while let Some((_, step)) = unplaced.pop_if(|(closes_at, _)| *closes_at == index) {
            steps.push(step);
        }
    }
    steps.reverse();
    steps
}
