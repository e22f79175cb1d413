//! What `rd sample` and `rd explain` say of a grammar is true of its language.

use rd_cli::explain::explain;
use rd_cli::sample::Sampler;
use rd_grammar::Stage;
use serde_json::{Value, json};

use crate::families::{Family, compile};
use crate::support::earley::{Earley, short_strings};
use crate::support::grammar::{Grammar, Token, name};
use crate::support::rng::seeds;

fn is_sentence(grammar: &Grammar, tokens: &[Token]) -> bool {
    let mut earley = Earley::new(grammar);
    earley.read(tokens) == tokens.len() && earley.accepts()
}

#[test]
fn samples_are_sentences_and_leave_no_alternative_out() {
    let mut checked = 0;
    for seed in seeds(40) {
        let grammar = Family::Ebnf.grammar_with_one_entry(seed);
        let outcome = compile(&grammar);
        let Some(compiled) = outcome.compiled() else { continue };
        let mut sampler = Sampler::new(compiled, None, seed).unwrap();
        for sentence in sampler.cover().unwrap() {
            let tokens: Vec<Token> = sentence.chars().filter(|&it| it != ' ').collect();
            assert!(is_sentence(&grammar, &tokens), "RD_SEED={seed}\n{grammar}{sentence}");
            checked += 1;
        }
        assert_eq!(sampler.unused(), [""; 0], "RD_SEED={seed}\n{grammar}");
    }
    assert!(checked > 0);
}

#[test]
fn a_table_that_is_called_ll1_parses_the_language() {
    let mut checked = 0;
    for seed in seeds(40) {
        let grammar = Family::Bnf.grammar_with_one_entry(seed);
        let Stage::Planned(compiled) = compile(&grammar).stage else { continue };
        let data: Value = explain(&compiled, None).unwrap().to_json().parse().unwrap();
        if data["ll1"] == true {
            for tokens in short_strings(&grammar.tokens(), 200) {
                let (theirs, ours) = (is_sentence(&grammar, &tokens), predict(&data, &tokens));
                assert_eq!(ours, theirs, "RD_SEED={seed}\n{grammar}{tokens:?}");
            }
            checked += 1;
        }
    }
    assert!(checked > 0);
}

/// The textbook's table-driven parser.
fn predict(data: &Value, tokens: &[Token]) -> bool {
    let rows = data["table"].as_array().unwrap();
    let mut input: Vec<String> = tokens.iter().rev().map(|&token| name(token)).collect();
    let mut stack = vec![rows[0]["rule"].as_str().unwrap()];
    while let Some(top) = stack.pop() {
        let next = json!(input.last().map_or("$", String::as_str));
        if let Some(row) = rows.iter().find(|row| row["rule"] == top) {
            let mut cells = row["cells"].as_array().unwrap().iter();
            let Some(cell) = cells.find(|it| it["tokens"].as_array().unwrap().contains(&next))
            else {
                return false;
            };
            let production = cell["productions"][0].as_str().unwrap();
            stack.extend(production.rsplit(' ').filter(|&word| word != "ε"));
        } else if input.pop().is_none_or(|token| token != top) {
            return false;
        }
    }
    input.is_empty()
}

#[test]
fn annotated_grammars_and_those_with_conflicts_are_explained_and_drawn() {
    let families = [Family::Operators, Family::Greedy, Family::Guards, Family::Backtrack];
    let mut checked = 0;
    for (seed, family) in seeds(24).zip(families.into_iter().cycle()) {
        let Stage::Planned(compiled) = compile(&family.grammar(seed)).stage else { continue };
        let text = explain(&compiled, None).unwrap().to_string();
        assert_eq!(text.contains("CONFLICT"), !compiled.plan.conflicts.is_empty(), "{text}");
        let page = rd_cli::diagram::diagram(&compiled);
        assert_eq!(page.matches("<svg").count(), compiled.file.rules.len());
        checked += 1;
    }
    assert!(checked > 0);
}
