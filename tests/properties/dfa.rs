//! On inputs too long for the other oracles, the lookahead DFA predicts as the search does.

use rd_cli::Interpreter;
use rd_runtime::ErrorKind;

use crate::failures::{catching_panics, for_each_seed};
use crate::families::{Family, compile};
use crate::inputs::disguised;
use crate::support::earley::Earley;
use crate::support::grammar::{Grammar, text};
use crate::support::rng::Rng;

/// The highest limit on reading ahead of which the DFA gets no share.
const SEARCH_ALONE: usize = 31;

#[test]
fn the_dfa_gives_the_trees_and_errors_of_the_search() {
    let (families, mut long) =
        ([Family::Ordered, Family::OrderedGuards, Family::OrderedSoftAndSplit], 0);
    let tried = for_each_seed(60, |seed| {
        let family = families[seed as usize % families.len()];
        let grammar = family.finish(&family.grammar(seed), seed);
        let compared = catching_panics(|| compare(&grammar, &mut Rng::new(seed)));
        long += compared.map_err(|fault| (grammar.notation("random"), fault))?;
        Ok(())
    });
    println!("{long} long inputs compared for {tried} grammars");
    assert!(tried < 60 || long >= tried, "too few long inputs were compared");
}

/// How many of the inputs had 20 tokens or more. One interpreter reads them all, so its DFA grows.
fn compare(grammar: &Grammar, rng: &mut Rng) -> Result<u64, String> {
    let outcome = compile(grammar);
    let predicts = outcome.compiled().filter(|it| !it.plan.predictions.is_empty());
    let Some(Ok(interpreter)) = predicts.map(Interpreter::new) else { return Ok(0) };
    let (earley, mut long) = (Earley::new(grammar), 0);
    for round in 0..16 {
        let sentence = earley.sentence(rng, 4 * round);
        let mut input = disguised(grammar, rng, &sentence);
        if round % 4 == 1 && !input.is_empty() {
            input.remove(rng.below(input.len()));
        }
        let src = text(&input);
        let alone = interpreter.first().read_ahead_limit(SEARCH_ALONE).reductions(&src);
        if alone.as_ref().is_err_and(|error| error.kind() == ErrorKind::TooComplex) {
            continue;
        }
        let found = interpreter.first().reductions(&src);
        if found != alone {
            return Err(format!("`{src}` gives {found:?}, but the search gives {alone:?}"));
        }
        long += u64::from(input.len() >= 20);
    }
    Ok(long)
}
