//! Tells the operators that [`precedence`](super::precedence) models from those that it does not.
//!
//! rd's table also reaches operands in other rules and in options, and resolves operators that
//! share a token. Random grammars have a table only if they have none of those.

use std::collections::BTreeSet;

use super::bnf::{Bnf, Production, Symbol};
use super::grammar::{Fixity, Grammar, Token};
use super::precedence::{Operation, singles, without_brackets};
use super::recursion::first_item_cycles;
use super::sets::Sets;

/// Whether a table has only to order operators with distinct tokens and with direct operands.
pub fn are_plain(grammar: &Grammar, bnf: &Bnf<'_>) -> bool {
    let (cycles, sets) = (first_item_cycles(bnf), Sets::new(bnf));
    let is_listed = |token: Token| {
        grammar.precedence.iter().any(|line| line.0 != Fixity::Prefix && line.1.contains(&token))
    };
    let is_plain = |production: &Production<'_>| {
        let Some(operation) = Operation::new(bnf, production) else {
            return !shares_a_token(bnf, production);
        };
        // rd also finds a level in a first token that is not spelled as an operator.
        let has_level = production.alternative().is_some_and(|it| it.level.is_some());
        let after_operand = &production.symbols[usize::from(operation.first)..];
        let has_hidden_level = (operation.first && has_level || operation.operators.is_empty())
            && sets.first(after_operand).into_iter().flatten().any(is_listed);
        let is_contested =
            shares_a_token(bnf, production) || operation.last && begins_another(bnf, production);
        // rd takes `e` for a left operand in `r e e`, where `r` can be empty.
        let inner = &production.symbols[..production.symbols.len() - 1];
        let hides_left_operand = operation.last
            && (1..inner.len()).any(|at| {
                inner[at] == Symbol::Rule(production.rule)
                    && sets.first(&inner[..at]).contains(&None)
            });
        cycles[production.rule].len() == 1
            && !hides_left_operand
            && !has_hidden_level
            && !is_contested
    };
    !are_indirect(bnf) && bnf.productions.iter().all(is_plain)
}

/// Whether a longer alternative of its rule begins with all of it, guards apart.
fn begins_another<'g>(bnf: &Bnf<'g>, production: &Production<'g>) -> bool {
    let items = |it: &Production<'g>| -> Vec<_> {
        let items = it.alternative().into_iter().flat_map(|it| &it.items);
        items.filter(|it| it.guard().is_none()).collect()
    };
    let own = items(production);
    bnf.productions_of(production.rule)
        .map(items)
        .any(|it| it.len() > own.len() && it.starts_with(&own))
}

/// Whether an alternative has an operand at an end that is not spelled as its own rule: one in an
/// option or group, one before an option, or another rule that can be just this one.
pub fn are_indirect(bnf: &Bnf<'_>) -> bool {
    bnf.productions.iter().any(|production| {
        let (own, symbols) = (Symbol::Rule(production.rule), bare_symbols(bnf, production));
        let (Some(&first), Some(&last)) = (symbols.first(), symbols.last()) else { return false };
        let is_unit = |it: &Production<'_>| it.symbols.len() == 1;
        let is_alias = |end: Symbol| end != own && reached(bnf, &[end], is_unit).contains(&own);
        let ends_in_helper =
            last.rule().is_some_and(|it| !bnf.productions_of(it).any(Production::is_named));
        let inside = reached(bnf, &symbols[usize::from(symbols.len() > 1)..], |it| !it.is_named());
        let has_alias = is_alias(first) || is_alias(last);
        if production.is_named() {
            has_alias || ends_in_helper && inside.iter().any(|&it| it == own || is_alias(it))
        } else {
            has_alias && symbols.len() > 1
        }
    })
}

/// Whether an operator begins as another of its rule does, or another's token closes its operand.
fn shares_a_token(bnf: &Bnf<'_>, production: &Production<'_>) -> bool {
    let (own, symbols) = (Symbol::Rule(production.rule), bare_symbols(bnf, production));
    let overlap =
        |left: Symbol, right: Symbol| match (singles(bnf, left, 0), singles(bnf, right, 0)) {
            (Some(left), Some(right)) => !left.is_disjoint(&right),
            _ => left == right,
        };
    bnf.productions_of(production.rule).any(|other| {
        let others = bare_symbols(bnf, other);
        let is_other = other.written != production.written;
        let begins_alike =
            symbols.iter().zip(&others).take(2).all(|(&ours, &theirs)| overlap(ours, theirs));
        let closes =
            |pair: &[Symbol]| pair[0] == own && others[0] == own && overlap(pair[1], others[1]);
        others.len() > 1
            && (is_other && begins_alike && others.last() == Some(&own)
                || symbols.windows(2).skip(1).any(closes))
    })
}

fn bare_symbols(bnf: &Bnf<'_>, production: &Production<'_>) -> Vec<Symbol> {
    production.symbols.iter().map(|&it| without_brackets(bnf, it)).collect()
}

/// Some symbols, and all that they lead to through the productions that count.
fn reached(
    bnf: &Bnf<'_>,
    start: &[Symbol],
    counts: fn(&Production<'_>) -> bool,
) -> BTreeSet<Symbol> {
    let (mut reached, mut open) = (BTreeSet::new(), start.to_vec());
    while let Some(symbol) = open.pop() {
        if let (true, Symbol::Rule(rule)) = (reached.insert(symbol), symbol) {
            open.extend(
                bnf.productions_of(rule).filter(|it| counts(it)).flat_map(|it| &it.symbols),
            );
        }
    }
    reached
}
