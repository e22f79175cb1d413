//! The warning `loses_input` shows a sentence that is really lost.

use rd_cli::Interpreter;
use rd_grammar::diagnostics::Diagnostic;

use crate::failures::{catching_panics, for_each_seed};
use crate::families::{Family, compile};
use crate::support::conflicting;
use crate::support::earley::Earley;
use crate::support::grammar::{Grammar, text};
use crate::support::rng::Rng;
use crate::support::shrink::shrink;

/// A sentence is short if it is among those that so many beginnings of sentences hold.
const BEGINNINGS: usize = 200;
const LONGEST: usize = 8;

#[derive(Debug, Default)]
struct Tally {
    accepted: usize,
    warned: usize,
    /// Parsers with no warning that reject a short sentence.
    silent: usize,
}

#[test]
fn under_greedy() {
    check_family(Family::Greedy);
}

#[test]
fn under_backtrack() {
    check_family(Family::Backtrack);
}

fn check_family(family: Family) {
    let mut tally = Tally::default();
    let tried = for_each_seed(40, |seed| {
        let grammar = grammar(family, seed);
        let fault = |it: &Grammar| check(it, &mut Tally::default()).err();
        check(&grammar, &mut tally).map_err(|_| {
            let small = shrink(grammar, |it| fault(it).is_some());
            (small.to_string(), fault(&small).unwrap())
        })
    });
    println!("loses_input, of {tried} grammars of {family:?}: {tally:?}");
    assert!(tried < 40 || tally.warned > 0 && tally.silent * 50 <= tally.warned, "{tally:?}");
}

/// Every second grammar is a tangle with the attribute on all its rules.
fn grammar(family: Family, seed: u64) -> Grammar {
    if seed.is_multiple_of(2) {
        return family.grammar_with_one_entry(seed);
    }
    let mut grammar = conflicting::grammar(&mut Rng::new(seed));
    for rule in &mut grammar.rules {
        (rule.greedy, rule.backtrack) = (family == Family::Greedy, family == Family::Backtrack);
    }
    grammar
}

fn check(grammar: &Grammar, tally: &mut Tally) -> Result<(), String> {
    catching_panics(|| {
        let outcome = compile(grammar);
        let Some(compiled) = outcome.compiled() else { return Ok(()) };
        let interpreter = Interpreter::new(compiled).unwrap();
        let (parser, mut earley) = (interpreter.first(), Earley::new(grammar));
        let warnings = outcome.diagnostics.iter().filter(|it| it.code.name() == "loses_input");
        let warnings: Vec<_> = warnings.collect();
        for Diagnostic { message, .. } in &warnings {
            let shown = message.split('`').nth(1).filter(|_| !message.contains("empty input"));
            let tokens: Vec<_> = shown.unwrap_or("").chars().filter(|&it| it != ' ').collect();
            if earley.read(&tokens) < tokens.len() || !earley.accepts() {
                return Err(format!("{message}, but that is no sentence"));
            }
            if parser.parse(&text(&tokens)).is_ok() {
                return Err(format!("{message}, but the parser takes it"));
            }
        }
        tally.accepted += 1;
        tally.warned += usize::from(!warnings.is_empty());
        if warnings.is_empty() {
            let mut sentences = earley.shortest_sentences(BEGINNINGS, LONGEST).into_iter();
            if let Some(lost) = sentences.find(|it| parser.parse(&text(it)).is_err()) {
                println!("{grammar}loses `{}` with no warning\n", text(&lost));
                tally.silent += 1;
            }
        }
        Ok(())
    })
}
