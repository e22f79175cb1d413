//! Warns of operators with an operand that lies where the `precedence` table cannot reach it.
//!
//! ```text
//! e ::= e "+" e | e "*" rest | "n";        rest ::= "&"? e;
//! ```
//!
//! The table says when `*` is taken. But `rest` is a rule like any other, and its `e` is called with no
//! minimum precedence. So `a * b + c` would be read as `a * (b + c)`, in silence. The same goes for a
//! left operand: in `e ::= left "*" e; left ::= e | "&";`, nothing tells `left` which operators it may hold.

use rd_bnf::analyse::{Analysis, Guards};
use rd_bnf::grammar::{AlternativeId, Grammar, Production, RuleId, Symbol};
use rd_bnf::util::{BitSet, Concat, Id, PushAll};
use rd_notation::diagnostics::{Code, Diagnostic};
use rd_notation::lower::{Lowered, Operands};
use rd_notation::syntax::ast::File;

use crate::check::is_allowed;

/// A warning for each such alternative. The plan has no conflict, so an annotation has grouped it.
pub(super) fn warnings(file: &File, lowered: &Lowered) -> Vec<Diagnostic> {
    let mut units = Operands::new(&lowered.grammar);
    let mut found = hidden_left_operands(file, lowered, &mut units);
    let (grammar, mut done) = (&lowered.grammar, BitSet::new());
    let operands: BitSet<RuleId> = grammar
        .operators
        .iter()
        .filter(|operator| operator.has_left)
        .map(|operator| operator.operand)
        .collect();
    if operands.is_empty() {
        return found;
    }
    let (analysis, reachable) = (Analysis::new(grammar, Guards::Empty), grammar.reachable_rules());
    for operand in operands.intersection(&reachable).iter() {
        let own: BitSet<RuleId> =
            grammar.rules.ids().filter(|&rule| units.can_be(operand, rule)).collect();
        for production in own.iter().concat_map(|rule| grammar.productions_of(rule)) {
            let Some(id) = production.alternative() else { continue };
            let forms = || {
                grammar
                    .operators
                    .iter()
                    .filter(|form| form.alternative == id && form.operand == operand)
            };
            let is_operator = forms().any(|form| form.has_level || form.has_left);
            // `operators::ungrouped` warns of that.
            let lacks_level = forms().any(|form| !form.has_level && form.has_right);
            let rule = &file.rules[grammar.rules[production.rule].owner.index()];
            if is_operator
                && !lacks_level
                && !is_allowed(Code::UngroupedOperators, file, &rule.allow)
                && let Some(holder) = unbounded_end(grammar, &analysis, production, operand, &own)
                && done.insert(id)
            {
                let (name, holder) = (&grammar.rules[operand].name, grammar.spell(holder));
                let message = format!(
                    "the `precedence` table cannot bound the last `{name}` of this alternative"
                );
                let warning = Diagnostic::new(Code::UngroupedOperators, lowered.origins.alternatives[id], message)
                    .note(format!("that `{name}` stands in or before `{holder}`, and takes every operator after it"))
                    .help(format!(
                        "write out the forms of `{holder}` here, so that each ends in `{name}` itself or in a token;\nif that is how it should group, add `#[allow(ungrouped_operators)]`"
                    ));
                found.push(warning);
            }
        }
    }
    found
}

/// A warning for each operator whose first symbol can be an operand, but is not taken for one.
fn hidden_left_operands(file: &File, lowered: &Lowered, units: &mut Operands) -> Vec<Diagnostic> {
    let (grammar, mut found, mut done) = (&lowered.grammar, Vec::new(), BitSet::new());
    // `e? ".." e` has been written out, into one form with a left operand and one without.
    let infixes: BitSet<AlternativeId> = grammar
        .operators
        .iter()
        .filter(|operator| operator.has_left)
        .map(|operator| operator.alternative)
        .collect();
    for operator in
        grammar.operators.iter().filter(|operator| !infixes.contains(operator.alternative))
    {
        let id = operator.alternative;
        let rule = grammar.alternatives[id].rule;
        let own =
            grammar.productions_of(rule).filter(|production| production.alternative() == Some(id));
        let mut firsts = own.filter_map(|production| production.symbols.first()?.rule());
        let allowed = &file.rules[grammar.rules[rule].owner.index()].allow;
        if let Some(first) = firsts.find(|&first| units.can_be(first, rule))
            && !is_allowed(Code::UngroupedOperators, file, allowed)
            && done.insert(id)
        {
            let (name, holder) =
                (&grammar.rules[operator.operand].name, grammar.spell(Symbol::Rule(first)));
            let message =
                format!("a `precedence` table cannot reach the first `{name}` of this alternative");
            let warning = Diagnostic::new(Code::UngroupedOperators, lowered.origins.alternatives[id], message)
                .note(format!("that `{name}` stands in `{holder}`, so the last one takes every operator after it"))
                .help(format!(
                    "write out the forms of `{holder}` here, so that one begins with `{name}` itself;\nif that is how it should group, add `#[allow(ungrouped_operators)]`"
                ));
            found.push(warning);
        }
    }
    found
}

/// The last symbol of a production, if that can end in an operand with no minimum precedence. The rules
/// that the operand can be, its `own`, are not entered, since each of their productions is checked by
/// itself. Nor is a guard passed, since it may be there to bound the operand.
fn unbounded_end(
    grammar: &Grammar,
    analysis: &Analysis,
    production: &Production,
    operand: RuleId,
    own: &BitSet<RuleId>,
) -> Option<Symbol> {
    let (mut seen, mut pending) = (own.clone(), vec![(production, 1)]);
    while let Some((inner, first)) = pending.pop() {
        for position in (first..inner.symbols.len()).rev() {
            let Symbol::Rule(rule) = inner.symbols[position] else { break };
            if rule == operand && inner.min_precedence_at(position).is_none() {
                return production.symbols.last().copied();
            }
            if seen.insert(rule) {
                pending.push_all(grammar.productions_of(rule).map(|production| (production, 0)));
            }
            if !analysis.nullable.contains(rule) {
                break;
            }
        }
    }
    None
}
