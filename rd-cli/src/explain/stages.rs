//! The grammar after each step of rewriting.
//!
//! The generator removes left recursion and factors in one construction. The step between the
//! two is its result with the factored tails of left-recursive rules put back in place.

use rd_grammar::grammar::{NodeId, RuleId};
use rd_grammar::plan::{self, FunctionId, Step};
use rd_grammar::util::{BitSet, Id, IdVec};
use rd_grammar::views::{Ending, Nonterminal, NonterminalId, Path};

use super::Subject;
use super::report::{Rewrite, Rule};
use super::selection::{hosts, own_functions};
use crate::written::{self, Written};

pub(super) fn as_written(subject: &Subject<'_>) -> Vec<Rule> {
    subject.nodes().map(|node| unchanged(subject, node)).collect()
}

pub(super) fn without_left_recursion(subject: &Subject<'_>) -> Vec<Rule> {
    let (plan, mut rules) = (subject.plan, Vec::new());
    for node in subject.nodes() {
        if !subject.written.instances(node).any(|rule| is_left_recursive(&subject.written, rule)) {
            rules.push(unchanged(subject, node));
            continue;
        }
        let before = rules.len();
        rules.extend(own_functions(plan, node).flat_map(|function| unfactored(subject, function)));
        if rules.len() == before {
            rules.push(without_function(subject, node));
        }
    }
    rules
}

pub(super) fn factored(subject: &Subject<'_>) -> Vec<Rule> {
    let rule = |(_, rule): (_, &Nonterminal)| {
        let mut productions: Vec<String> =
            ordered(subject, rule).map(|path| subject.textbook.spell(subject.plan, path)).collect();
        // In a grammar of characters, a factored class has a move for each of its atoms, and they are all spelled
        // alike.
        if subject.plan.grammar.vocabulary.ascii_atoms.is_some() {
            productions.dedup();
        }
        Rule { name: rule.name.clone(), productions, note: None }
    };
    subject.nonterminals().into_iter().map(rule).collect()
}

pub(super) fn rewrites(subject: &Subject<'_>) -> Vec<Rewrite> {
    let (plan, grammar) = (subject.plan, &subject.plan.grammar);
    let mut rewrites = Vec::new();
    for &rewrite in &plan.rewrites {
        let (rule, kind, why) = match rewrite {
            plan::Rewrite::Split(rule) => (
                rule,
                "split",
                "whether it is empty shows only later, so both cases are spelled out",
            ),
            plan::Rewrite::Inlined(rule) => {
                (rule, "inlined", "where it ends shows only later, so its alternatives replace it")
            }
            plan::Rewrite::Backtracked(rule) => {
                (rule, "backtracked", "its colliding alternatives are tried in written order")
            }
        };
        if subject.only.is_none_or(|only| only == grammar.rules[rule].owner) {
            let rule = grammar.rules[rule].name.clone();
            rewrites.push(Rewrite { kind, rule, why: why.to_owned() });
        }
    }
    for (function, &id) in subject.textbook.functions.entries() {
        if !subject.shown.contains(id) {
            continue;
        }
        let rule = subject.textbook.nonterminals[id].name.clone();
        let states = plan.states.iter().filter(|state| state.function == function);
        let mut steps = states.flat_map(|state| &state.moves).map(|choice| &choice.step);
        if plan.functions[function].goals.len() > 1 {
            let why = "these can begin alike, so one function parses them and says which it found";
            rewrites.push(Rewrite { kind: "merged", rule, why: why.to_owned() });
        } else if steps.any(|step| matches!(step, Step::Call(call) if call.loops)) {
            let why = "it ends in itself, so it runs as a loop and takes no stack";
            rewrites.push(Rewrite { kind: "looped", rule, why: why.to_owned() });
        }
    }
    rewrites
}

fn ordered<'a>(
    subject: &Subject<'_>,
    rule: &'a Nonterminal,
) -> impl DoubleEndedIterator<Item = &'a Path> {
    subject.written_order(rule).into_iter().map(|at| &rule.paths[at])
}

fn unchanged(subject: &Subject<'_>, node: NodeId) -> Rule {
    let rule = &subject.compiled.file.rules[node.index()];
    let productions = rule.alternatives.iter().map(written::alternative).collect();
    Rule { name: written::head(rule), productions, note: None }
}

fn without_function(subject: &Subject<'_>, node: NodeId) -> Rule {
    let textbook = &subject.textbook;
    let name = |function| textbook.nonterminals[textbook.functions[function]].name.as_str();
    let hosts: Vec<&str> = hosts(subject.plan, node).iter().map(name).collect();
    let note = match hosts[..] {
        [] => "never used".to_owned(),
        _ => format!("becomes a loop inside {}", hosts.join(", ")),
    };
    Rule { productions: Vec::new(), note: Some(note), ..unchanged(subject, node) }
}

fn is_left_recursive(written: &Written, rule: RuleId) -> bool {
    let (mut seen, mut pending) = (BitSet::new(), vec![rule]);
    while let Some(next) = pending.pop() {
        for production in written.grammar.productions_of(next) {
            for &symbol in &production.symbols {
                pending.extend(symbol.rule().filter(|&corner| seen.insert(corner)));
                if !written.analysis.is_nullable(symbol) {
                    break;
                }
            }
        }
    }
    seen.contains(rule)
}

/// The rules of a function as they were before factoring: each tail that is used once is put back into its production.
/// Tails with several uses stay, since copying them could multiply the productions.
fn unfactored(subject: &Subject<'_>, function: FunctionId) -> Vec<Rule> {
    let (plan, textbook) = (subject.plan, &subject.textbook);
    let (all, mut own) = (&textbook.nonterminals, subject.nonterminals());
    own.retain(|(_, rule)| plan.states[rule.state].function == function);
    let mut uses: IdVec<NonterminalId, usize> = vec![0; all.len()].into();
    for path in own.iter().flat_map(|(_, rule)| &rule.paths) {
        let weight = if matches!(path.ending, Ending::Rest(_)) { 1 } else { 2 };
        path.ending.rests().iter().for_each(|&rest| uses[rest] += weight);
    }
    let is_tail = |id: NonterminalId| uses[id] == 1 && !all[id].loops;
    let mut rules = Vec::new();
    for (_, rule) in own.into_iter().filter(|&(id, _)| !is_tail(id)) {
        let mut productions = Vec::new();
        let mut pending: Vec<Path> = ordered(subject, rule).rev().cloned().collect();
        while let Some(path) = pending.pop() {
            match path.ending {
                Ending::Rest(tail) if is_tail(tail) => {
                    pending.extend(ordered(subject, &all[tail]).rev().map(|rest| Path {
                        words: [&path.words[..], &rest.words].concat(),
                        ending: rest.ending.clone(),
                    }));
                }
                _ => productions.push(textbook.spell(plan, &path)),
            }
        }
        rules.push(Rule { name: rule.name.clone(), productions, note: None });
    }
    rules
}
