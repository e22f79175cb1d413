//! Writes out the options and groups that hide an operator's left operand or its sign.
//!
//! `e ("+" e | "-" e)` becomes `e "+" e | e "-" e`, and `e? ".." e` becomes `e ".." e | ".." e`. Each of those is an
//! operator of one kind, which the table can be asked about.

use rd_bnf::grammar::{Grammar, Production, ProductionId, RuleId, Symbol};
use rd_bnf::util::{CollectVec, PushAll};

use super::operands::{Operands, as_group, sign};
use super::table::Table;

/// Writes out such groups in every alternative whose sign is in the table. Other alternatives stay as written.
pub(super) fn open(grammar: &mut Grammar, operands: &mut Operands, table: &Table<'_>) {
    for rule in grammar.rules.ids() {
        // Twice, since one alternative can have a group of each kind: `e? "is" "not"? e`.
        for _ in 0..2 {
            let mut list = Vec::new();
            for id in grammar.rules[rule].productions.clone() {
                let Some((position, group)) = hiding_group(grammar, operands, table, id) else {
                    list.push(id);
                    continue;
                };
                let host = &grammar.productions[id];
                let variants =
                    grammar.productions_of(group).map(|guest| host.with_inlined(position, guest));
                list.push_all(
                    variants
                        .collect_vec()
                        .into_iter()
                        .map(|variant| grammar.productions.push(variant)),
                );
            }
            grammar.rules[rule].productions = list;
        }
    }
}

/// The position and the rule of a group in this production that must be written out.
fn hiding_group(
    grammar: &Grammar,
    operands: &mut Operands,
    table: &Table<'_>,
    id: ProductionId,
) -> Option<(usize, RuleId)> {
    let Production { rule, symbols, .. } = &grammar.productions[id];
    let is_listed =
        |id: &ProductionId| sign(grammar, *id).is_some_and(|(_, tokens)| table.has_any(&tokens));
    let mut is_operand = |symbol: Symbol| operands.operand(grammar, symbol, *rule).is_some();
    // A group before the end is written out only if it has no action. Once inlined, its action would run after the last
    // operand, and so out of order.
    let quiet = |at: usize| {
        let has_action = |production: &Production| {
            production.alternative().is_some_and(|id| grammar.alternatives[id].has_action)
        };
        as_group(grammar, symbols[at])
            .filter(|&group| !grammar.productions_of(group).any(has_action))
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
            let is_short =
                |production: &Production| matches!(production.symbols[..], [] | [Symbol::Token(_)]);
            let is_option =
                grammar.productions_of(group).any(|production| production.symbols.is_empty());
            (is_option && grammar.productions_of(group).all(is_short))
                .then_some((symbols.len() - 2, group))
        }
        // `e? ".." e`
        [_, _, ..] => {
            let group = quiet(0)?;
            let mut firsts =
                grammar.productions_of(group).filter_map(|production| production.symbols.first());
            firsts.any(|&first| is_operand(first)).then_some((0, group))
        }
        _ => None,
    }
}
