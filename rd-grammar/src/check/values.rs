//! Finds the alternatives of typed rules that give no value, such as the second of
//! `sign: i64 ::= "+" => { 1 } | empty;`.

use rd_bnf::grammar::{RuleKind, Symbol};
use rd_bnf::util::{BitSet, Id};
use rd_notation::diagnostics::{Code, Diagnostic};
use rd_notation::lower::{Lowered, Type, Value};

use super::Placeholders;

pub(super) fn check(lowered: &Lowered, placeholders: &Placeholders, found: &mut Vec<Diagnostic>) {
    let Lowered { grammar, code, origins, .. } = lowered;
    // A rule with parameters is lowered once for each use, and reported once.
    let mut reported = vec![None; grammar.nodes.len()];
    let mut untyped = BitSet::new();
    for (id, alternative) in grammar.alternatives.entries() {
        let (Some(node), Value::Symbols(kept)) = (alternative.node, &code.values[id]) else {
            continue;
        };
        if is_unit(&code.rule_types[alternative.rule]) || placeholders.are_in(grammar, id) {
            continue;
        }
        let name = &grammar.nodes[node].name;
        let message = format!("`{name}` has a type, but this alternative gives no value");
        let fault = || Diagnostic::new(Code::MissingValue, origins.alternatives[id], message);
        let add_action = "add an action that makes one: `=> { … }`";
        let fault = match kept[..] {
            [] if alternative.symbols.is_empty() => fault().note("it is empty").help(add_action),
            [] => fault().note("of several items, literals are dropped").help(add_action),
            [only] if is_unit(&code.type_of(alternative.symbols[only])) => {
                match alternative.symbols[only] {
                    Symbol::Rule(rule) if grammar.rules[rule].kind == RuleKind::Written => {
                        let used = &grammar.nodes[grammar.rules[rule].owner].name;
                        if !untyped.insert(rule) {
                            continue;
                        }
                        let label = format!("its value is that of `{used}`, which has no type");
                        let help = format!("write `{used}: Type ::= …`, or {add_action}");
                        fault().label(origins.rules[rule], label).help(help)
                    }
                    symbol => {
                        let note = format!("`{}` has none", grammar.spell(symbol));
                        fault().note(note).help(add_action)
                    }
                }
            }
            _ => continue,
        };
        if *reported[node.index()].get_or_insert(alternative.rule) == alternative.rule {
            found.push(fault);
        }
    }
}

fn is_unit(ty: &Type) -> bool {
    match ty {
        Type::Unit => true,
        Type::Known(tokens) => tokens.to_string() == "()",
        Type::Inferred => false,
    }
}
