//! Finds rules that never end, and rules that can go round without taking a token.
//!
//! ```text
//! a ::= "(" a ")";     never ends: no finite input matches it
//! b ::= ("x"?)*;       repeats something that can be empty
//! c ::= c "y"? | "z";  can be just another `c`, so "z" has endlessly many trees
//! ```

use rd_bnf::analyse::{Analysis, Guards, Shortest};
use rd_bnf::grammar::{Grammar, ProductionId, RuleId, RuleKind, Symbol};
use rd_bnf::util::{BitSet, CollectVec, Concat, IdVec, PushAll, cycles};
use rd_notation::diagnostics::{Code, Diagnostic, list};
use rd_notation::lower::Lowered;
use rd_notation::source::Location;

/// The most further places that one message points at: enough to show a short cycle, without burying the message under
/// a long one.
const MAX_LABELS: usize = 3;

pub(super) fn check(lowered: &Lowered) -> Vec<Diagnostic> {
    let grammar = &lowered.grammar;
    let shortest = Shortest::new(grammar, &|_| 1);
    let ends = |rule: RuleId| shortest.length(Symbol::Rule(rule)).is_some();
    let endless: BitSet<RuleId> = grammar.rules.ids().filter(|&rule| !ends(rule)).collect();
    let mut found = never_ending(lowered, &endless);
    let nullable = Analysis::new(grammar, Guards::Empty);
    let repetitions = empty_repetitions(lowered, &nullable, &mut found);
    found.push_all(going_round(lowered, &nullable, &endless, &repetitions));
    found
}

/// Reports only the cycles of rules that need each other. With `a ::= b; b ::= "(" b ")";` neither rule ends, but `a`
/// would if `b` did, so only `b` is at fault.
fn never_ending(lowered: &Lowered, endless: &BitSet<RuleId>) -> Vec<Diagnostic> {
    let grammar = &lowered.grammar;
    let needs = |rule: RuleId| {
        let used = grammar.productions_of(rule).concat_map(|production| &production.symbols);
        used.filter_map(|symbol| symbol.rule())
            .filter(|&callee| endless.contains(callee))
            .collect_vec()
    };
    let mut found = Vec::new();
    for members in cycles(&grammar.rules.ids().map(needs).collect()) {
        let stuck = still_endless(grammar, members);
        let written = written_among(grammar, &stuck);
        let Some((&first, others)) = written.split_first() else { continue };
        let name = &grammar.rules[first].name;
        let message = format!("`{name}` never ends, so no input matches it");
        let mut fault = Diagnostic::new(Code::NeverEnds, lowered.origins.rules[first], message);
        let (why, way_out) = if others.is_empty() {
            (format!("each alternative of `{name}` needs another `{name}`"), format!("`{name}`"))
        } else {
            let all = names(grammar, &written);
            (format!("each alternative of {all} needs one of them again"), "them".to_owned())
        };
        for &other in others.iter().take(MAX_LABELS) {
            let text = format!("`{}` is defined here", grammar.rules[other].name);
            fault = fault.label(lowered.origins.rules[other], text);
        }
        found.push(fault.note(why).help(format!("add an alternative that does without {way_out}")));
    }
    found
}

/// Those of `members` that would not end even if all other rules did.
fn still_endless(grammar: &Grammar, members: Vec<RuleId>) -> BitSet<RuleId> {
    let mut stuck: BitSet<RuleId> = members.iter().copied().collect();
    loop {
        let before = stuck.len();
        for &rule in &members {
            let is_free = |symbol: &Symbol| match *symbol {
                Symbol::Rule(used) => !stuck.contains(used),
                Symbol::Token(token) => !grammar.vocabulary.tokens[token].is_error_node(),
                Symbol::Guard(_) => true,
            };
            if grammar.productions_of(rule).any(|production| production.symbols.iter().all(is_free))
            {
                stuck.remove(rule);
            }
        }
        if stuck.len() == before {
            return stuck;
        }
    }
}

/// Reports each repetition whose element and separator can be empty, and returns the helper rules of those repetitions.
fn empty_repetitions(
    lowered: &Lowered,
    analysis: &Analysis,
    found: &mut Vec<Diagnostic>,
) -> BitSet<RuleId> {
    let grammar = &lowered.grammar;
    let mut lists = BitSet::new();
    for alternative in grammar.alternatives.iter().filter(|alternative| alternative.node.is_none())
    {
        let [Symbol::Rule(list), ref step @ ..] = alternative.symbols[..] else { continue };
        let Some(&element) = step.last().filter(|_| list == alternative.rule) else { continue };
        if !step.iter().all(|&symbol| analysis.is_nullable(symbol)) {
            continue;
        }
        lists.insert(list);
        let name = grammar.spell(element);
        let message = format!("`{name}` can be empty, so repeating it could go on for ever");
        let location = lowered.origins.rules[list];
        let fault = Diagnostic::new(Code::EmptyRepetition, location, message);
        let fault = match element.rule().and_then(|rule| empty_place(lowered, analysis, rule)) {
            Some(location) => fault.label(location, "this is how it can be empty"),
            None => fault,
        };
        found.push(fault.help(
            "repeat something that always takes a token: `x*` for `(x?)*`, and `x+` for an inner `x*`",
        ));
    }
    lists
}

/// The alternative by which a written rule can be empty.
fn empty_place(lowered: &Lowered, analysis: &Analysis, rule: RuleId) -> Option<Location> {
    let mut productions = lowered.grammar.productions_of(rule);
    let empty = productions
        .find(|production| production.symbols.iter().all(|&symbol| analysis.is_nullable(symbol)))?;
    let is_written = lowered.grammar.rules[rule].kind == RuleKind::Written;
    Some(lowered.origins.alternatives[empty.alternative().filter(|_| is_written)?])
}

/// Reports the rules that can be just themselves, with all else empty.
fn going_round(
    lowered: &Lowered,
    analysis: &Analysis,
    endless: &BitSet<RuleId>,
    repetitions: &BitSet<RuleId>,
) -> Vec<Diagnostic> {
    let grammar = &lowered.grammar;
    // The rules that a production can consist of alone, when all its other symbols are empty.
    let alone_in = |id: ProductionId| -> Vec<RuleId> {
        let production = &grammar.productions[id];
        let is_reported = repetitions.contains(production.rule) && production.is_left_recursive();
        let mut solid = production.symbols.iter().filter(|&&symbol| !analysis.is_nullable(symbol));
        match (solid.next(), solid.next()) {
            _ if is_reported || endless.contains(production.rule) => Vec::new(),
            (None, _) => production.symbols.iter().filter_map(|symbol| symbol.rule()).collect_vec(),
            (Some(only), None) => only.rule().into_iter().collect_vec(),
            _ => Vec::new(),
        }
    };
    let edges: IdVec<RuleId, Vec<RuleId>> = (grammar.rules.iter())
        .map(|rule| rule.productions.iter().concat_map(|&id| alone_in(id)).collect_vec())
        .collect();
    let mut found = Vec::new();
    for members in cycles(&edges) {
        let members: BitSet<RuleId> = members.into_iter().collect();
        let written = written_among(grammar, &members);
        let step = |rule: RuleId| {
            let mut productions = grammar.rules[rule].productions.iter().copied();
            let stays =
                |&id: &ProductionId| alone_in(id).iter().any(|&next| members.contains(next));
            productions.find(stays).expect("it is on a cycle")
        };
        let place = |rule| lowered.origins.alternatives[grammar.alternative_of(step(rule))];
        let Some((&first, others)) = written.split_first() else { continue };
        let name = &grammar.rules[first].name;
        let message = format!("`{name}` can be just another `{name}`, with no token in between");
        let mut fault = Diagnostic::new(Code::Cycle, place(first), message);
        for &other in others.iter().take(MAX_LABELS) {
            let text = format!("the way back leads through `{}`", grammar.rules[other].name);
            fault = fault.label(place(other), text);
        }
        if written.iter().any(|&rule| grammar.productions[step(rule)].symbols.len() > 1) {
            fault = fault.note("the items beside it can all be empty");
        }
        let fault = fault.note("so whatever it matches has endlessly many readings");
        found.push(fault.help("remove this alternative, or make it take a token of its own"));
    }
    found
}

fn written_among(grammar: &Grammar, rules: &BitSet<RuleId>) -> Vec<RuleId> {
    rules.iter().filter(|&rule| grammar.rules[rule].kind == RuleKind::Written).collect_vec()
}

fn names(grammar: &Grammar, rules: &[RuleId]) -> String {
    let names: Vec<String> =
        rules.iter().map(|&rule| format!("`{}`", grammar.rules[rule].name)).collect_vec();
    list(&names, "and")
}
