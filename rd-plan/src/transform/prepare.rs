//! Brings recursion into the open, where the left-corner construction turns it into loops.
//!
//! ```text
//! s ::= "-"? s "!" | "x";          becomes    s ::= "-" s "!" | s "!" | "x";
//! list ::= "x" ("," list)?;        becomes    list ::= "x" "," list | "x";
//! ```
//!
//! In the first, `s` could call itself before any token, unseen behind the option. In the second,
//! the call was the last thing in a helper, and not in `list` itself.

use rd_bnf::analyse::{Analysis, Guards};
use rd_bnf::grammar::{Grammar, Production, ProductionId, RuleId, RuleKind, Symbol};
use rd_bnf::util::{BitSet, CollectVec, IdVec, PushAll};

use super::{Refusal, Use, expand_uses};

/// How often hidden left recursion is uncovered before the grammar is refused. The value is
/// arbitrary: each round uncovers one more layer of empty rules, and real grammars have few.
const MAX_ROUNDS: usize = 32;

/// Afterwards no rule reaches itself behind something empty, so a parser cannot loop without
/// taking a token. Returns the rules that were split to that end.
///
/// Splitting would change the order of choices. So if that `keeps_order`, and all rules with such
/// recursion choose top-down, they are left to call themselves: a prediction says how often.
pub fn prepare(grammar: &mut Grammar, keeps_order: bool) -> Result<Vec<RuleId>, Refusal> {
    uncover_right_recursion(grammar, keeps_order);
    let mut split = Vec::new();
    for round in 0.. {
        let hidden = hidden_left_recursion(grammar)?;
        let Some(first) = hidden.first().filter(|_| !keeps_order) else { break };
        let culprit = grammar.alternative_of(first.production);
        let expanded = expand_uses(grammar, &hidden);
        if expanded.is_empty() || round == MAX_ROUNDS {
            return Err(Refusal::HiddenRecursion(culprit));
        }
        split.push_all(expanded.into_iter().map(|(rule, _)| rule));
    }
    Ok(split)
}

/// Opens the option in `list ::= item ("," list)?`, so that the list runs as a loop.
fn uncover_right_recursion(grammar: &mut Grammar, keeps_order: bool) {
    // The option, and then the group inside it.
    for _ in 0..2 {
        let mut uses = Vec::new();
        for (rule, written) in grammar.rules.entries() {
            for &production in
                written.productions.iter().filter(|_| written.kind == RuleKind::Written)
            {
                if let Some((&last, before)) = grammar.productions[production].symbols.split_last()
                    && !(keeps_order && lifts_choice(grammar, production, last))
                    && !before.contains(&Symbol::Rule(rule))
                    && is_helper_ending_in(grammar, last, rule, 2)
                {
                    uses.push(Use { production, position: before.len(), split: false });
                }
            }
        }
        if uses.is_empty() {
            return;
        }
        expand_uses(grammar, &uses);
    }
}

/// Whether opening `last` would put its choice before those that are written ahead of it, as in
/// `x? x?` once the second is left out, or in `(y x?)` once the group is open.
fn lifts_choice(grammar: &Grammar, id: ProductionId, last: Symbol) -> bool {
    grammar.productions[id].symbols != grammar.alternatives[grammar.alternative_of(id)].symbols
        && last.rule().is_some_and(|rule| grammar.rules[rule].productions.len() > 1)
}

fn is_helper_ending_in(grammar: &Grammar, symbol: Symbol, rule: RuleId, depth: usize) -> bool {
    let Symbol::Rule(helper) = symbol else { return false };
    let ends_in_rule = |production: &Production| {
        production.symbols.last().is_some_and(|&last| {
            last == Symbol::Rule(rule) || is_helper_ending_in(grammar, last, rule, depth - 1)
        })
    };
    let Some(helper) = Some(helper).filter(|&rule| grammar.rules[rule].kind == RuleKind::Helper)
    else {
        return false;
    };
    // What `#[backtrack]` tries is the helper's alternatives, so those must stay.
    depth > 0
        && !grammar.rules[helper].backtrack
        && !grammar.productions_of(helper).any(Production::is_left_recursive)
        && grammar.productions_of(helper).any(ends_in_rule)
}

/// The empty prefixes behind which a production reaches its own rule.
pub fn hidden_left_recursion(grammar: &Grammar) -> Result<Vec<Use>, Refusal> {
    let analysis = Analysis::new(grammar, Guards::Empty);
    let unguarded = (!grammar.guards.is_empty()).then(|| Analysis::new(grammar, Guards::Tokens));
    let mut leftmost: IdVec<RuleId, Vec<RuleId>> = IdVec::filled(Vec::new(), grammar.rules.len());
    let mut covered: Vec<(ProductionId, RuleId, bool)> = Vec::new();
    for rule in grammar.reachable_rules().iter() {
        for &production in &grammar.rules[rule].productions {
            let mut guarded = false;
            for (position, &symbol) in grammar.productions[production].symbols.iter().enumerate() {
                let mut reached: Vec<RuleId> = symbol.rule().into_iter().collect_vec();
                if let Symbol::Guard(guard) = symbol {
                    reached.push_all(
                        grammar.guards[guard].tests.iter().filter_map(|test| test.rule()),
                    );
                    guarded = true;
                }
                if position > 0 || guarded {
                    covered.push_all(reached.iter().map(|&rule| (production, rule, guarded)));
                }
                leftmost[rule].push_all(reached);
                if !analysis.is_nullable(symbol) {
                    break;
                }
                // It can be empty only by way of a guard.
                guarded |= unguarded.as_ref().is_some_and(|analysis| !analysis.is_nullable(symbol));
            }
        }
    }
    let mut hidden = Vec::new();
    for (production, from, guarded) in covered {
        if reaches(&leftmost, from, grammar.productions[production].rule) {
            if guarded {
                return Err(Refusal::GuardedRecursion(grammar.alternative_of(production)));
            }
            hidden.push(Use { production, position: 0, split: true });
        }
    }
    Ok(hidden)
}

fn reaches(edges: &IdVec<RuleId, Vec<RuleId>>, from: RuleId, to: RuleId) -> bool {
    let (mut seen, mut pending) = (BitSet::new(), vec![from]);
    while let Some(rule) = pending.pop() {
        if rule == to {
            return true;
        }
        if seen.insert(rule) {
            pending.extend_from_slice(&edges[rule]);
        }
    }
    false
}
