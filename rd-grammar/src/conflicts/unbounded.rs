//! Finds operators with an operand that lies where the `precedence` table cannot reach it.
//!
//! In `e ::= e "*" rest; rest ::= "&"? e;`, the table says when `*` is taken. But `rest` is a rule like any
//! other, whose `e` takes every operator. So `a * b + c` would be `a * (b + c)` in silence.
//! Likewise in `e ::= left "*" e; left ::= e | "&";`, nothing tells `left` which operators it may hold.

use crate::analyse::{Analysis, Guards};
use crate::check::is_allowed;
use crate::diagnostics::{Code, Diagnostic};
use crate::grammar::{AlternativeId, Grammar, Production, RuleId, Symbol};
use crate::lower::Lowered;
use crate::syntax::ast::File;
use crate::util::{BitSet, CollectVec, Id};

/// A warning for each such alternative. The plan has no conflict, so an annotation has grouped it.
pub(super) fn warnings(file: &File, lowered: &Lowered) -> Vec<Diagnostic> {
    let mut found = hidden_left_operands(file, lowered);
    let (grammar, mut done) = (&lowered.grammar, BitSet::new());
    let operands: BitSet<RuleId> =
        grammar.operators.iter().filter(|it| it.has_left).map(|it| it.operand).collect();
    if operands.is_empty() {
        return found;
    }
    let (analysis, reachable) = (Analysis::new(grammar, Guards::Empty), grammar.reachable_rules());
    for operand in operands.intersection(&reachable).iter() {
        let own = alternatives_of(grammar, operand);
        for production in own.iter().flat_map(|rule| grammar.productions_of(rule)) {
            let Some(id) = production.alternative() else { continue };
            let is_operator = |has_level: bool| {
                let mut forms = grammar
                    .operators
                    .iter()
                    .filter(|it| it.alternative == id && it.operand == operand);
                forms.any(|it| {
                    if has_level {
                        it.has_level || it.has_left
                    } else {
                        !it.has_level && it.has_right
                    }
                })
            };
            let rule = &file.rules[grammar.rules[production.rule].owner.index()];
            if is_operator(true)
                // That has a warning of its own.
                && !is_operator(false)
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

fn hidden_left_operands(file: &File, lowered: &Lowered) -> Vec<Diagnostic> {
    let (grammar, mut found, mut done) = (&lowered.grammar, Vec::new(), BitSet::new());
    // `e? ".." e` has been written out, into one form with a left operand and one without.
    let infixes: BitSet<AlternativeId> =
        grammar.operators.iter().filter(|it| it.has_left).map(|it| it.alternative).collect();
    for operator in grammar.operators.iter().filter(|it| !infixes.contains(it.alternative)) {
        let id = operator.alternative;
        let rule = grammar.alternatives[id].rule;
        let own = grammar.productions_of(rule).filter(|it| it.alternative() == Some(id));
        let mut firsts = own.filter_map(|production| production.symbols.first()?.rule());
        let allowed = &file.rules[grammar.rules[rule].owner.index()].allow;
        if let Some(first) = firsts.find(|&first| alternatives_of(grammar, first).contains(rule))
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

/// `operand`, and the rules that it can be and nothing else.
fn alternatives_of(grammar: &Grammar, operand: RuleId) -> BitSet<RuleId> {
    let (mut rules, mut pending) = (BitSet::of(operand), vec![operand]);
    while let Some(rule) = pending.pop() {
        let units = grammar.productions_of(rule).filter_map(Production::unit).collect_vec();
        pending.extend(units.into_iter().filter(|&it| rules.insert(it)));
    }
    rules
}

/// The last symbol of a production, if that can end in an operand with no floor. The operand's `own`
/// rules answer for their ends themselves, and a guard at an end may be there to bound it.
fn unbounded_end(
    grammar: &Grammar,
    analysis: &Analysis,
    production: &Production,
    operand: RuleId,
    own: &BitSet<RuleId>,
) -> Option<Symbol> {
    let (mut seen, mut pending) = (own.clone(), vec![(production, 1)]);
    while let Some((inner, first)) = pending.pop() {
        for at in (first..inner.symbols.len()).rev() {
            let Symbol::Rule(rule) = inner.symbols[at] else { break };
            if rule == operand && inner.floor_at(at).is_none() {
                return production.symbols.last().copied();
            }
            if seen.insert(rule) {
                pending.extend(grammar.productions_of(rule).map(|it| (it, 0)));
            }
            if !analysis.nullable.contains(rule) {
                break;
            }
        }
    }
    None
}
