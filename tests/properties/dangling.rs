//! The one use of `#[greedy]` that loses no sentence: an `else` goes to the nearest `if`.

use rd_grammar::diagnostics::Code;

use crate::families::compile;
use crate::support::annotated::undangled;
use crate::support::derivation::Derivation;
use crate::support::grammar::{Alternative, Grammar, Item};

/// Whether the grammar needs `#[greedy]` for its dangling `else` alone. A rule that comes back
/// through others, or a second time in its own left recursion, may have to end where it could go on.
pub fn is_only_choice(grammar: &Grammar) -> bool {
    let comes_back = |rule: usize| {
        let mut others = grammar.reached_from(rule).into_iter().filter(|&other| other != rule);
        let own = Item::Rule(rule);
        let has_twice = |items: &[Item]| items.first() == Some(&own) && items[1..].contains(&own);
        others.any(|other| grammar.reached_from(other).contains(&rule))
            || grammar.rules[rule].alternatives.iter().any(|it| has_twice(&it.items))
    };
    !(0..grammar.rules.len()).any(|rule| grammar.rules[rule].greedy && comes_back(rule))
        && compile(&undangled(grammar)).compiled().is_some()
        && !needs_more_lookahead(grammar)
}

/// A rule may owe its parser to being written out in its callers. Once it ends in itself, as after `"x"`,
/// no rewrite does that, and `#[greedy]` has a second choice to make, which is no ambiguity.
fn needs_more_lookahead(grammar: &Grammar) -> bool {
    let mut without_else = undangled(grammar);
    for (index, rule) in without_else.rules.iter_mut().enumerate() {
        if grammar.rules[index].greedy {
            rule.alternatives.push(Alternative::new(vec![Item::Token('x'), Item::Rule(index)]));
        }
    }
    let outcome = compile(&without_else);
    outcome.diagnostics.iter().any(|it| it.code == Code::Conflict)
}

/// The trees in which uses of greedy rules end latest.
pub fn nearest<'g>(grammar: &Grammar, mut trees: Vec<Derivation<'g>>) -> Vec<Derivation<'g>> {
    let endings_before_each_token = |tree: &Derivation<'_>| {
        let mut endings = vec![0; tree.length() + 1];
        for used in tree.uses() {
            let is_greedy = used.choice.rule.is_some_and(|rule| grammar.rules[rule].greedy);
            endings[used.places.end] += usize::from(is_greedy);
        }
        endings
    };
    let least = trees.iter().map(endings_before_each_token).min();
    trees.retain(|tree| Some(endings_before_each_token(tree)) == least);
    trees
}
