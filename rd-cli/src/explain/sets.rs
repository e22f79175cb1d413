//! Nullable, FIRST and FOLLOW, of the written rules and of those that rewriting made.

use rd_grammar::analyse::{Analysis, Guards};
use rd_grammar::grammar::{Grammar, Production, Rule, RuleId, RuleKind, Symbol};
use rd_grammar::plan::FunctionId;
use rd_grammar::util::Id;
use rd_grammar::views::{Ending, NonterminalId, Word};

use super::Subject;
use super::report::Sets;
use crate::written;

/// The sets of the rewritten grammar, which are those of the table. A rule that has no function
/// is not in that grammar, and has the sets of the written one.
pub(super) fn sets(subject: &Subject<'_>) -> Vec<Sets> {
    let (plan, written) = (subject.plan, &subject.written);
    let row = |name: &str, analysis: &Analysis, rule: RuleId| Sets {
        rule: name.to_owned(),
        nullable: analysis.nullable.contains(rule),
        first: written::terminals(&plan.grammar, &analysis.first[rule]),
        follow: written::terminals(&plan.grammar, &analysis.follow[rule]),
    };
    let (rewritten, mut rows) = (Analysis::new(&rewritten(subject), Guards::Empty), Vec::new());
    for node in subject.nodes() {
        for rule in written.instances(node) {
            if !plan.functions.iter().any(|function| function.goals == [Symbol::Rule(rule)]) {
                rows.push((node, row(&written.grammar.rules[rule].name, &written.analysis, rule)));
            }
        }
    }
    for (id, rule) in subject.nonterminals() {
        let owner = plan.functions[plan.states[rule.state].function].owner;
        rows.push((subject.only.unwrap_or(owner), row(&rule.name, &rewritten, as_rule(id))));
    }
    rows.sort_by_key(|(node, _)| *node);
    rows.into_iter().map(|(_, row)| row).collect()
}

fn as_rule(id: NonterminalId) -> RuleId {
    RuleId::new(id.index())
}

/// The textbook's productions as a grammar that can be analysed.
fn rewritten(subject: &Subject<'_>) -> Grammar {
    let (plan, textbook) = (subject.plan, &subject.textbook);
    let called = |function: FunctionId| as_rule(textbook.functions[function]);
    let mut grammar = Grammar { entries: plan.grammar.entries.clone(), ..Grammar::default() };
    for (entry, &function) in grammar.entries.iter_mut().zip(&plan.entries) {
        entry.rule = called(function);
    }
    for nonterminal in textbook.nonterminals.iter() {
        let rule = grammar.rules.push(Rule {
            name: String::new(),
            kind: RuleKind::Helper,
            owner: plan.functions[plan.states[nonterminal.state].function].owner,
            productions: Vec::new(),
            greedy: false,
            backtrack: false,
        });
        for path in &nonterminal.paths {
            let symbol = |word: &Word| match *word {
                Word::Leaf(Symbol::Guard(_)) => None,
                Word::Leaf(token) => Some(token),
                Word::Character(token, _) => Some(Symbol::Token(token)),
                Word::Call(function, _) => Some(Symbol::Rule(called(function))),
            };
            let mut start: Vec<Symbol> = path.words.iter().filter_map(symbol).collect();
            if matches!(start[..], [Symbol::Token(token), ..] if plan.grammar.vocabulary.tokens[token].is_error_node())
            {
                continue;
            }
            if let Ending::Merged(function, _) = path.ending {
                start.push(Symbol::Rule(called(function)));
            }
            let rests = path.ending.rests().iter().map(|&rest| Some(Symbol::Rule(as_rule(rest))));
            for rest in rests.chain(matches!(path.ending, Ending::Return).then_some(None)) {
                let symbols = start.iter().copied().chain(rest).collect();
                grammar.add_production(Production::new(rule, symbols, None));
            }
        }
    }
    grammar
}
