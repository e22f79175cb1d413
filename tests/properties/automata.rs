//! A grammar of characters has scans, and automata for its predictions. The same rules with a lexer
//! have neither, and are judged by the other tests. Where each token is one character, the two agree.

use rd_cli::Interpreter;
use rd_grammar::Compiled;

use crate::batch::{Batch, Observation};
use crate::families::{Family, compile};
use crate::inputs::inputs;
use crate::support::grammar::{Grammar, text};
use crate::support::rng::{Rng, seeds};

/// The seeds take turns among these.
const FAMILIES: [Family; 5] =
    [Family::Ordered, Family::Ebnf, Family::Ordered, Family::OrderedGuards, Family::Ordered];

/// Some rules with a lexer, and over characters.
struct Twins {
    grammars: [Grammar; 2],
    compiled: [Compiled; 2],
    texts: Vec<String>,
}

impl Twins {
    fn new(seed: u64, has_actions: bool) -> Self {
        let family = FAMILIES[seed as usize % FAMILIES.len()];
        let twins = |attempt: u64| {
            let bare = Some(family.grammar(attempt)).filter(|bare| bare.precedence.is_empty())?;
            let lexed = if has_actions { family.finish(&bare, attempt) } else { bare };
            let is_plain = lexed.tokens().iter().all(|&token| text(&[token]) == token.to_string())
                && lexed.guards().iter().all(|guard| !guard.in_rust);
            is_plain.then_some(())?;
            let grammars = [lexed.clone(), Grammar { characters: true, ..lexed }];
            let accept = |grammar| {
                let mut outcome = compile(grammar);
                rd_grammar::generate(&mut outcome)?;
                outcome.into_result().ok()
            };
            let compiled =
                [accept(&grammars[0])?, accept(&grammars[1]).expect("its twin compiles")];
            let inputs = inputs(&grammars[0], &mut Rng::new(seed), 60, 20);
            Some(Self { grammars, compiled, texts: inputs.iter().map(String::from_iter).collect() })
        };
        (seed << 16..(seed + 1) << 16)
            .find_map(twins)
            .expect("rd accepts some grammars of each family")
    }

    fn report(&self, seed: u64, text: &str) -> String {
        format!("RD_SEED={seed}, on {text:?}\n{}", self.grammars[1].notation("random"))
    }
}

#[test]
fn the_machine_gives_the_same_trees_and_errors_with_automata() {
    let mut sentences = 0;
    for seed in seeds(150) {
        let twins = Twins::new(seed, false);
        let interpreters =
            twins.compiled.each_ref().map(|compiled| Interpreter::new(compiled).unwrap());
        for text in &twins.texts {
            let [lexed, scanned] = interpreters.each_ref().map(|interpreter| {
                let parser = interpreter.first();
                let tree = parser.parse(text).map(|()| parser.tree(text).to_string());
                tree.map_err(|error| error.span().start)
            });
            assert_eq!(scanned, lexed, "{}", twins.report(seed, text));
            sentences += usize::from(lexed.is_ok());
        }
    }
    assert!(sentences > seeds(150).count());
}

#[test]
fn generated_code_gives_the_same_values_prefixes_and_trees_with_automata() {
    let all: Vec<_> = seeds(20).map(|seed| (seed, Twins::new(seed, seed % 2 == 0))).collect();
    let grammars = all.iter().flat_map(|(_, twins)| &twins.grammars).map(|grammar| (grammar, true));
    let batch = Batch::compile("twins", &grammars.collect::<Vec<_>>()).unwrap();
    let mut sentences = 0;
    for (index, (seed, twins)) in all.iter().enumerate() {
        let [lexed, scanned] = [0, 1]
            .map(|twin| batch.run(twins.texts.iter().map(|text| (2 * index + twin, text.clone()))));
        for ((text, lexed), scanned) in twins.texts.iter().zip(lexed).zip(scanned) {
            assert_eq!(successes(&scanned), successes(&lexed), "{}", twins.report(*seed, text));
            sentences += usize::from(lexed.parse.starts_with("Ok"));
        }
    }
    assert!(sentences > all.len());
}

/// The value, the prefix and the tree, of those that there are. Messages name characters differently.
fn successes(seen: &Observation) -> [Option<&str>; 3] {
    assert_ne!(seen.parse, "panic");
    let [parse, prefix] = [&seen.parse, &seen.prefix].map(|outcome| outcome.strip_prefix("Ok"));
    [parse, prefix, parse.and(seen.tree.as_deref())]
}
