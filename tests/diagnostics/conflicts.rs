//! What is said about the conflicts of random grammars is true, by the independent recogniser.

use std::ops::Range;

use rd_grammar::diagnostics::{Code, Diagnostic};

use crate::check;
use crate::support::earley::{Earley, Trees, short_strings};
use crate::support::grammar::{Grammar, Item, Token, text};
use crate::support::random::{self, Forms};
use crate::support::rng::{Rng, seeds};

/// An example as a message shows it: `a «R1: b • c» d`.
struct Example {
    tokens: Vec<Token>,
    /// The written rules that are in brackets, each with its tokens.
    rules: Vec<(usize, Range<usize>)>,
}

fn read_example(line: &str) -> Example {
    let (mut shown, mut open) = (Example { tokens: Vec::new(), rules: Vec::new() }, Vec::new());
    let mut characters = line.chars();
    while let Some(character) = characters.next() {
        match character {
            '«' => {
                let title: String = characters.by_ref().take_while(|&it| it != ':').collect();
                let name = title.split(',').next().unwrap();
                open.push((
                    name.strip_prefix('R').and_then(|it| it.parse().ok()),
                    shown.tokens.len(),
                ));
            }
            '»' => {
                let (rule, start) = open.pop().expect("brackets balance");
                shown.rules.extend(rule.map(|rule| (rule, start..shown.tokens.len())));
            }
            ' ' | '•' => {}
            token => shown.tokens.push(token),
        }
    }
    assert!(open.is_empty() && line.matches('•').count() == 1, "{line}");
    shown
}

fn both_sides(diagnostic: &Diagnostic, context: &str) -> [Example; 2] {
    let lines: Vec<&str> = diagnostic.notes[0].lines().collect();
    let [_, first, second] = lines[..] else { panic!("no example: {context}") };
    let [first, second] = [first, second].map(|line| line.split_once(": ").unwrap().1);
    assert_ne!(first, second, "{context}");
    [read_example(first), read_example(second)]
}

fn trees_up_to_two(earley: &mut Earley<'_>, tokens: &[Token]) -> usize {
    if earley.read(tokens) < tokens.len() {
        return 0;
    }
    match earley.trees() {
        Trees::None => 0,
        Trees::One(_) => 1,
        Trees::Several => 2,
    }
}

/// Whether a rule matches exactly these tokens.
fn derives(grammar: &Grammar, rule: usize, tokens: &[Token]) -> bool {
    let start = [Item::Rule(rule)];
    let mut earley = Earley::of(grammar, &start);
    earley.read(tokens) == tokens.len() && earley.accepts()
}

/// Calls `judge` with each random grammar that has conflicts, and their diagnostics.
fn with_conflicts(seeds: Range<u64>, mut judge: impl FnMut(&Grammar, &[Diagnostic])) {
    for seed in seeds {
        let rng = &mut Rng::new(seed);
        // Large tangles take long to refuse, and teach no more than small ones.
        let mut small = |forms| loop {
            let grammar = random::grammar(rng, forms);
            if grammar.items().len() <= 14 {
                break grammar;
            }
        };
        let grammar = match seed % 3 {
            0 => small(Forms::Bnf),
            1 => small(Forms::Ebnf),
            _ => random::with_rival(rng).0,
        };
        let mut found = check(&grammar.to_string()).diagnostics;
        found.retain(|it| matches!(it.code, Code::Ambiguity | Code::Conflict));
        if !found.is_empty() {
            judge(&grammar, &found);
        }
    }
}

#[test]
fn what_is_shown_is_true() {
    let mut tally = Tally::default();
    with_conflicts(seeds(120), |grammar, found| {
        tally.examples(grammar, found);
        tally.fixes(grammar, found);
    });
    println!("{tally:?}");
    assert!(tally.ambiguities >= 20 && tally.mended >= 20, "{tally:?}");
    assert!(tally.missed * 50 <= tally.grammars, "{tally:?}");
}

#[test]
fn readings_that_differ_only_in_which_item_is_empty_are_shown() {
    let found = check(r#"mod g; s ::= "b" s s | empty;"#).diagnostics;
    assert_eq!(found[0].message, "the input `b b` can be read in two ways");
    assert!(found[0].notes[0].ends_with("reading 1: b • «s: b»\nreading 2: b • «s:» «s: b»"));
}

#[derive(Debug, Default)]
struct Tally {
    ambiguities: usize,
    /// Conflicts that are shown with two inputs.
    conflicts: usize,
    /// Those among them whose grammar has a short ambiguous input, which would teach more.
    missed: usize,
    grammars: usize,
    /// Grammars that compile once the annotations that were named are added.
    mended: usize,
}

impl Tally {
    fn examples(&mut self, grammar: &Grammar, found: &[Diagnostic]) {
        let mut earley = Earley::new(grammar);
        for diagnostic in found {
            let context = format!("{grammar}{diagnostic:#?}");
            let [first, second] = both_sides(diagnostic, &context);
            let trees = [&first, &second].map(|it| trees_up_to_two(&mut earley, &it.tokens));
            for shown in [&first, &second] {
                for (rule, stretch) in &shown.rules {
                    assert!(derives(grammar, *rule, &shown.tokens[stretch.clone()]), "{context}");
                }
            }
            if diagnostic.code == Code::Ambiguity {
                assert_eq!((&first.tokens, trees), (&second.tokens, [2, 2]), "{context}");
                assert!(diagnostic.message.contains(&text(&first.tokens)), "{context}");
                self.ambiguities += 1;
            } else {
                assert!(!trees.contains(&0), "{context}");
                self.conflicts += 1;
            }
        }
        if found.iter().all(|it| it.code == Code::Conflict) {
            let strings = short_strings(&grammar.tokens(), 200);
            self.missed +=
                usize::from(strings.iter().any(|it| trees_up_to_two(&mut earley, it) == 2));
        }
    }

    /// If every message names an annotation, then following them all makes the grammar compile.
    fn fixes(&mut self, grammar: &Grammar, found: &[Diagnostic]) {
        self.grammars += 1;
        let mut mended = format!("\n{grammar}");
        for diagnostic in found {
            let help = diagnostic.help.as_deref().unwrap();
            let quoted: Vec<&str> = help.split('`').collect();
            match quoted[..] {
                _ if diagnostic.notes.iter().any(|it| it.starts_with("more choices")) => return,
                ["put ", attribute, " before ", rule, ..] => {
                    mended =
                        mended.replace(&format!("\n{rule} "), &format!("{attribute}\n{rule} "));
                }
                _ if help.starts_with("say how") && !help.contains("#[level") => {
                    let table = &help[help.find("precedence {").unwrap()..];
                    mended += table.trim_end_matches('`');
                }
                _ => return,
            }
        }
        let outcome = check(&mended);
        assert!(!outcome.has_errors(), "{mended}{found:#?}{:#?}", outcome.diagnostics);
        self.mended += 1;
    }
}
