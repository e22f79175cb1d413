//! Decides which values are built at all.

use rd_bnf::grammar::{RuleId, RuleKind, Symbol};
use rd_bnf::util::BitSet;

use super::{Lowered, Type, Value};

/// Removes the values that nothing reads, so that the parser does not build them: in `list ::= NUM*;`, which has no
/// type, no `Vec` is made. Such a helper gets the type `()`. Actions stay, since they may have effects.
pub(super) fn drop_unread_values(lowered: &mut Lowered) {
    let Lowered { grammar, code, .. } = lowered;
    let is_typed = |rule: RuleId| {
        grammar.rules[rule].kind == RuleKind::Written
            && !matches!(code.rule_types[rule], Type::Unit)
    };
    let mut read: BitSet<RuleId> = grammar.rules.ids().filter(|&rule| is_typed(rule)).collect();
    let mut changed = true;
    while changed {
        changed = false;
        // An inner helper is lowered before the alternative that holds it, so going backwards takes fewer rounds.
        for (id, alternative) in grammar.alternatives.entries().rev() {
            if !alternative.has_action && !read.contains(alternative.rule) {
                continue;
            }
            for position in code.values[id].inputs() {
                if let Symbol::Rule(rule) = alternative.symbols[position]
                    && grammar.rules[rule].kind == RuleKind::Helper
                {
                    changed |= read.insert(rule);
                }
            }
        }
    }
    for (id, alternative) in grammar.alternatives.entries() {
        if !read.contains(alternative.rule) {
            code.rule_types[alternative.rule] = Type::Unit;
            if !alternative.has_action {
                code.values[id] = Value::Symbols(Vec::new());
            }
        }
    }
}
