//! Which errors a grammar with `#[ordered]` on its header may have, and which it must have.

use std::mem;

use rd_grammar::Outcome;
use rd_grammar::diagnostics::{Code, Diagnostic};

use crate::support::bnf::Bnf;
use crate::support::grammar::{Grammar, Item};
use crate::support::operands;
use crate::support::precedence::Operation;
use crate::support::recursion::Recursion;

pub fn check(grammar: &Grammar, outcome: &Outcome) -> Result<(), String> {
    if !grammar.ordered {
        return Ok(());
    }
    let opened = with_guards_opened(grammar);
    let bnf = Bnf::new(&opened);
    let (recursion, operations) = (Recursion::new(&bnf), Operation::all(&bnf));
    let mut uncovered = operations.iter().filter(|it| !it.is_covered(grammar));
    let has_guards = !grammar.guards().is_empty();
    let has_cause = |error: &Diagnostic| match error.code {
        Code::Cycle | Code::EmptyRepetition => recursion.has_cycle(),
        Code::HiddenRecursion => {
            recursion.has_cycle() || recursion.hiding().any(|it| recursion.can_be_a_guard(it))
        }
        Code::Ambiguity | Code::Conflict => {
            (uncovered.clone().any(|it| it.can_compete(&operations))
                || operands::are_indirect(&bnf)
                || operands::are_indirect(&Bnf::new(&without_guards(grammar))))
                && error
                    .help
                    .as_ref()
                    .is_some_and(|it| it.contains("precedence") || it.contains("level"))
        }
        _ => false,
    };
    if let Some(error) = outcome.diagnostics.iter().find(|it| it.is_error() && !has_cause(it)) {
        let Diagnostic { code, message, help, .. } = error;
        return Err(format!("it is refused: {}: {message}, with the help {help:?}", code.name()));
    }
    if !outcome.has_errors() && !has_guards && uncovered.any(|it| it.first && it.last) {
        return Err("it is accepted, though no table says how an operator groups".into());
    }
    Ok(())
}

fn without_guards(grammar: &Grammar) -> Grammar {
    let mut bare = grammar.clone();
    bare.change_alternatives(&mut |it| it.items.retain(|item| item.guard().is_none()));
    bare
}

/// The grammar with `&() x?` for each `&x`, so that left recursion in a guard stands behind one.
fn with_guards_opened(grammar: &Grammar) -> Grammar {
    let mut opened = grammar.clone();
    while opened.guards().iter().any(|guard| !guard.items.is_empty()) {
        opened.change_alternatives(&mut |it| it.items.iter_mut().for_each(open_guard));
    }
    opened
}

fn open_guard(item: &mut Item) {
    match item {
        Item::Guard(guard) if !guard.items.is_empty() => {
            let tried = Item::Optional(Item::sequence(mem::take(&mut guard.items)).into());
            *item = Item::sequence(vec![item.clone(), tried]);
        }
        Item::Optional(inner) => open_guard(inner),
        Item::Repeat { item, separator, .. } => {
            separator.iter_mut().chain([item]).for_each(|it| open_guard(it))
        }
        _ => {}
    }
}
