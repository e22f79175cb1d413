//! Writes out the options and groups that hide an operator's left operand or its sign.

use super::operands::{Operands, as_group};
use super::sign;
use super::table::Table;
use crate::grammar::{Grammar, Production, ProductionId, RuleId, Symbol};
use crate::util::CollectVec;

/// Only an alternative with a token that the table has is changed.
pub(super) fn open(grammar: &mut Grammar, operands: &mut Operands, table: &Table<'_>) {
    for rule in grammar.rules.ids() {
        // `e? "is" "not"? e` has a group of each kind.
        for _ in 0..2 {
            let mut list = Vec::new();
            for id in grammar.rules[rule].productions.clone() {
                let Some((position, group)) = hiding_group(grammar, operands, table, id) else {
                    list.push(id);
                    continue;
                };
                let host = &grammar.productions[id];
                let variants =
                    grammar.productions_of(group).map(|it| host.with_inlined(position, it));
                list.extend(
                    variants.collect_vec().into_iter().map(|it| grammar.productions.push(it)),
                );
            }
            grammar.rules[rule].productions = list;
        }
    }
}

fn hiding_group(
    grammar: &Grammar,
    operands: &mut Operands,
    table: &Table<'_>,
    id: ProductionId,
) -> Option<(usize, RuleId)> {
    let Production { rule, symbols, .. } = &grammar.productions[id];
    let is_listed = |id: &ProductionId| sign(grammar, *id).is_some_and(|it| table.has_any(&it.1));
    let mut is_operand = |symbol: Symbol| operands.operand(grammar, symbol, *rule).is_some();
    // Before the end, an action of the group would be put off until after the last operand.
    let quiet = |at: usize| {
        let has_action = |it: &Production| {
            it.alternative().is_some_and(|it| grammar.alternatives[it].has_action)
        };
        as_group(grammar, symbols[at]).filter(|&it| !grammar.productions_of(it).any(has_action))
    };
    match symbols[..] {
        // `e ("+" e | "-" e)`
        [left, last] if sign(grammar, id).is_none() => {
            let group = as_group(grammar, last).filter(|_| is_operand(left))?;
            grammar.rules[group].productions.iter().any(is_listed).then_some((1, group))
        }
        [_, _, ..] if !is_listed(&id) => None,
        // `e "is" "not"? e`
        [first, _, .., _, last] if is_operand(first) && is_operand(last) => {
            let group = quiet(symbols.len() - 2)?;
            let is_short = |it: &Production| matches!(it.symbols[..], [] | [Symbol::Token(_)]);
            let is_option = grammar.productions_of(group).any(|it| it.symbols.is_empty());
            (is_option && grammar.productions_of(group).all(is_short))
                .then_some((symbols.len() - 2, group))
        }
        // `e? ".." e`
        [_, _, ..] => {
            let group = quiet(0)?;
            let mut firsts = grammar.productions_of(group).filter_map(|it| it.symbols.first());
            firsts.any(|&it| is_operand(it)).then_some((0, group))
        }
        _ => None,
    }
}
