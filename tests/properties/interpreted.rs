//! The plan of each accepted grammar, run by the interpreter, does what the model says.

use std::collections::BTreeSet;
use std::panic::{self, AssertUnwindSafe};

use rd_cli::Interpreter;
use rd_grammar::Compiled;
use rd_grammar::grammar::AlternativeId;
use rd_grammar::lower::Value;

use crate::families::{Family, compile};
use crate::model::Model;
use crate::support::dressing::dressed;
use crate::support::grammar::{Grammar, Token, text};
use crate::support::rng::{Rng, seeds};
use crate::support::shrink::shrink;

/// After so many different failures, a test stops.
const MOST_FAILURES: usize = 8;

#[test]
fn bnf() {
    check_family(Family::Bnf, 300, 60);
}

#[test]
fn ebnf() {
    check_family(Family::Ebnf, 300, 55);
}

#[test]
fn no_ambiguous_grammar_is_accepted() {
    check_family(Family::Unscreened, 50, 20);
}

#[test]
fn operators() {
    check_family(Family::Operators, 30, 100);
}

#[test]
fn tables_on_any_grammar() {
    check_family(Family::Table, 50, 35);
}

#[test]
fn the_dangling_else() {
    check_family(Family::Dangling, 40, 75);
}

#[test]
fn greedy() {
    check_family(Family::Greedy, 40, 60);
}

#[test]
fn guards() {
    check_family(Family::Guards, 80, 20);
}

#[test]
fn backtrack() {
    check_family(Family::Backtrack, 40, 70);
}

/// Checks the family's grammars, of which rd must accept at least `percent` in a hundred.
fn check_family(family: Family, usual: u64, percent: u64) {
    let (mut accepted, mut sentences, mut failures) = (0, 0, BTreeSet::new());
    let (mut tried, mut report) = (0, String::new());
    for seed in seeds(usual) {
        tried += 1;
        let bare = family.grammar(seed);
        let fault = |it: &Grammar| check(it, family, seed).err();
        match check(&dressed(&bare, seed), family, seed) {
            Ok(None) => {}
            Ok(Some(count)) => (accepted, sentences) = (accepted + 1, sentences + count),
            Err(_) => {
                let small = match fault(&bare) {
                    Some(_) => shrink(bare, |it| fault(it).is_some()),
                    None => dressed(&shrink(bare, |it| fault(&dressed(it, seed)).is_some()), seed),
                };
                if failures.insert(small.to_string()) {
                    report += &format!("\nRD_SEED={seed}\n{small}{}\n", fault(&small).unwrap());
                }
            }
        }
        if failures.len() == MOST_FAILURES {
            break;
        }
    }
    println!("{family:?}: {accepted} of {tried} grammars accepted, {sentences} sentences parsed");
    assert!(failures.is_empty(), "{family:?}:\n{report}");
    assert!(tried < usual || accepted * 100 >= tried * percent, "too few grammars were accepted");
}

/// How many inputs were parsed to the right tree, if the grammar is accepted.
pub fn check(grammar: &Grammar, family: Family, seed: u64) -> Result<Option<usize>, String> {
    let run = AssertUnwindSafe(|| {
        let outcome = compile(grammar);
        let compiled = outcome.compiled().filter(|_| !grammar.tokens().is_empty());
        let Some(compiled) = compiled else { return Ok(None) };
        let Ok(interpreter) = Interpreter::new(compiled) else { return Ok(None) };
        let mut model = Model::new(grammar, family);
        let mut sentences = 0;
        for input in model.inputs(&mut Rng::new(seed), 12, 8) {
            let parsed = check_input(compiled, &interpreter, &mut model, &input);
            sentences += usize::from(parsed.map_err(|it| format!("`{}`: {it}", text(&input)))?);
        }
        Ok(Some(sentences))
    });
    panic::catch_unwind(run).unwrap_or_else(|_| Err("a panic".into()))
}

/// Whether the input was parsed.
fn check_input(
    compiled: &Compiled,
    interpreter: &Interpreter<'_>,
    model: &mut Model<'_>,
    input: &[Token],
) -> Result<bool, String> {
    let Some(verdict) = model.verdict(input)? else { return Ok(false) };
    let (parser, src) = (interpreter.first(), text(input));
    let wanted: Vec<_> = verdict.trees.iter().map(|it| (it.tree(), it.actions())).collect();
    match parser.reductions(&src) {
        Err(error) if verdict.must_accept => Err(format!("{error}, but it is {wanted:?}")),
        Err(error) => model.check_error(input, &error).map(|()| false),
        Ok(reductions) => {
            let actions = reductions.into_iter().filter_map(|it| action_id(compiled, it));
            let found = (parser.tree(&src).to_string(), actions.collect());
            if wanted.contains(&found) {
                return Ok(true);
            }
            Err(format!("the tree and actions are {found:?}, not one of {wanted:?}"))
        }
    }
}

/// The number in the alternative's `act(log, 7, …)`.
fn action_id(compiled: &Compiled, alternative: AlternativeId) -> Option<usize> {
    let Value::Action(action) = &compiled.lowered.code.values[alternative] else { return None };
    action.block.to_string().split(',').nth(1)?.trim().parse().ok()
}
