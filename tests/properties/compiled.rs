//! Generated parsers give the model's values, spans and order of actions, and the interpreter's
//! trees and errors.

use std::collections::BTreeMap;

use rd_cli::Interpreter;
use rd_grammar::Compiled;

use crate::batch::{Batch, Observation};
use crate::families::{Family, compile};
use crate::inputs::inputs;
use crate::model::{Model, Parse, Verdict};
use crate::support::derivation::Evaluator;
use crate::support::grammar::{FOREIGN, Grammar, Token, text};
use crate::support::rng::{Rng, seeds};

const GRAMMARS_IN_A_PROGRAM: usize = 100;

/// The seeds take turns among these.
const FAMILIES: &[Family] = {
    use Family::*;
    &[
        Bnf,
        Ebnf,
        Ordered,
        Operators,
        Guards,
        Ordered,
        Bnf,
        Ebnf,
        Table,
        OrderedGuards,
        Dangling,
        Ordered,
        Greedy,
        Backtrack,
        OrderedRules,
        SoftAndSplit,
        Bnf,
        Ebnf,
        Ordered,
        PaddedGreedy,
        PaddedBacktrack,
        OrderedSoftAndSplit,
        Ordered,
    ]
};

struct Case {
    seed: u64,
    family: Family,
    grammar: Grammar,
    compiled: Compiled,
}

#[test]
fn the_macro_agrees_with_the_model_and_the_interpreter() {
    let cases: Vec<_> = seeds(2 * FAMILIES.len() as u64).map(Case::new).collect();
    let (mut faults, mut values) = (BTreeMap::new(), 0);
    for cases in cases.chunks(GRAMMARS_IN_A_PROGRAM) {
        let mut cases: Vec<_> = cases.iter().collect();
        let batch = loop {
            let texts = cases.iter().map(|it| (&it.grammar, it.seed % 5 < 2));
            match Batch::compile("families", &texts.collect::<Vec<_>>()) {
                Ok(batch) => break batch,
                Err(messages) => messages.into_iter().for_each(|(index, message)| {
                    faults.entry(cases[index].seed).or_insert(cases[index].report(&message));
                }),
            }
            cases.retain(|case| !faults.contains_key(&case.seed));
        };
        for (index, case) in cases.into_iter().enumerate() {
            match case.check(|inputs| batch.run(inputs.iter().map(|it| (index, text(it))))) {
                Ok(count) => values += count,
                Err(fault) => drop(faults.insert(case.seed, case.report(&fault))),
            }
        }
    }
    println!("{} grammars gave {values} right values", cases.len());
    let mut reports: Vec<_> = faults.into_values().collect();
    reports.sort_by_key(String::len);
    let shortest = &reports[..reports.len().min(12)];
    assert!(reports.is_empty(), "{} failed. The smallest:\n{}", reports.len(), shortest.concat());
    assert!(values > cases.len());
}

impl Case {
    /// The most intricate of a few grammars that rd accepts.
    fn new(seed: u64) -> Self {
        let family = FAMILIES[seed as usize % FAMILIES.len()];
        let accepted = (seed << 16..(seed + 1) << 16).filter_map(|attempt| {
            let grammar = family.finish(&family.grammar(attempt), attempt);
            let mut outcome = compile(&grammar);
            rd_grammar::generate(&mut outcome)?;
            let is_judged = family.is_judged(&grammar, &outcome);
            let compiled = outcome.into_result().ok().filter(|_| is_judged)?;
            Some(Self { seed, family, grammar, compiled })
        });
        let intricacy = |case: &Self| {
            let plan = &case.compiled.plan;
            (plan.rewrites.len().min(2), plan.states.len())
        };
        let few = if matches!(family, Family::Bnf | Family::Ebnf) { 3 } else { 1 };
        accepted.take(few).max_by_key(intricacy).expect("rd accepts some grammars of each family")
    }

    fn report(&self, fault: &str) -> String {
        let Self { seed, family, grammar, .. } = self;
        format!("\nRD_SEED={seed}, {family:?}\n{}{fault}\n", grammar.notation("random"))
    }

    /// How many inputs gave the right value.
    fn check(&self, run: impl Fn(&[Vec<Token>]) -> Vec<Observation>) -> Result<usize, String> {
        let mut model = Model::new(&self.grammar, self.family);
        let interpreter = Interpreter::new(&self.compiled).ok();
        let mut inputs = inputs(&self.grammar, &mut Rng::new(self.seed), 40, 15);
        inputs.extend(inputs.clone().into_iter().map(|it| [it, vec![FOREIGN]].concat()));
        let mut values = 0;
        for (input, seen) in inputs.iter().zip(run(&inputs)) {
            let checks = [
                self.check_parse(&mut model, input, &seen.parse),
                self.check_prefix(&mut model, input, &seen),
                interpreter.as_ref().map_or(Ok(()), |it| compare(it, &text(input), &seen)),
            ];
            let checked: Result<(), _> = checks.into_iter().collect();
            checked.map_err(|fault| format!("`{}`: {fault}", text(input)))?;
            values += usize::from(seen.parse.starts_with("Ok"));
        }
        Ok(values)
    }

    fn check_parse(
        &self,
        model: &mut Model<'_>,
        input: &[Token],
        seen: &str,
    ) -> Result<(), String> {
        let (parses, may_fail) = match model.parse(input)? {
            Verdict::Accept(parses) => (parses, false),
            Verdict::Reject(_) => (Vec::new(), true),
            Verdict::Open(parses) => (parses, true),
            Verdict::Unknown => return Ok(()),
        };
        let wanted: Vec<_> = parses.iter().map(|it| self.outcome(it, None)).collect();
        if wanted.iter().any(|it| it == seen) || may_fail && is_error(seen) {
            return Ok(());
        }
        Err(format!("it gives {seen}, not one of {wanted:?}"))
    }

    fn check_prefix(
        &self,
        model: &mut Model<'_>,
        input: &[Token],
        seen: &Observation,
    ) -> Result<(), String> {
        // With a Rust condition too, the error may stand elsewhere than the model's.
        let is_exact =
            !model.has_nested_guards() && !self.grammar.guards().iter().any(|guard| guard.in_rust);
        let has_failed_action = |it: &str| it.starts_with("Action");
        let wanted = match model.prefix(input)? {
            Verdict::Accept(parses) if is_exact || parses[0].tokens == input => {
                let rest = &text(input)[text(&parses[0].tokens).len()..];
                parses.iter().map(|it| self.outcome(it, Some(rest))).collect()
            }
            Verdict::Reject(_) if is_exact => {
                let either = has_failed_action(&seen.parse) || has_failed_action(&seen.prefix);
                if either && is_error(&seen.prefix) {
                    return Ok(());
                }
                vec![seen.parse.clone()]
            }
            _ if seen.prefix == "panic" => Vec::new(),
            _ => return Ok(()),
        };
        if wanted.contains(&seen.prefix) {
            return Ok(());
        }
        Err(format!(".prefix gives {}, not one of {wanted:?}", seen.prefix))
    }

    /// What the program prints for a parse with this tree.
    fn outcome(&self, Parse { tokens: input, tree }: &Parse<'_>, rest: Option<&str>) -> String {
        let mut evaluator = Evaluator { grammar: &self.grammar, input, log: Vec::new() };
        match (evaluator.evaluate(tree), rest, evaluator.log) {
            (Ok(value), None, log) => format!("Ok {value:?} {log:?}"),
            (Ok(value), Some(rest), log) => format!("Ok {:?} {log:?}", (value, rest)),
            (Err(span), _, log) if span.is_empty() => format!("Action nowhere {log:?}"),
            (Err(span), _, log) => format!("Action {span:?} {log:?}"),
        }
    }
}

/// An action may fail before a later mistake in the syntax is seen.
fn is_error(seen: &str) -> bool {
    ["Syntax", "Lexical", "Action"].iter().any(|kind| seen.starts_with(kind))
}

fn compare(interpreter: &Interpreter<'_>, src: &str, seen: &Observation) -> Result<(), String> {
    let parser = interpreter.first();
    let wanted = match parser.parse(src) {
        Ok(()) => "Ok".into(),
        Err(error) => format!("{error:?} {:?} {:?}", error.span(), error.expected()),
    };
    if !seen.parse.starts_with(&wanted) && !seen.parse.starts_with("Action") {
        return Err(format!("it gives {}, and the interpreter {wanted}", seen.parse));
    }
    match seen.tree.as_ref().map(|tree| (tree, parser.tree(src).to_string())) {
        Some((tree, wanted)) if *tree != wanted => {
            Err(format!("its tree is {tree}, and the interpreter's {wanted}"))
        }
        _ => Ok(()),
    }
}
