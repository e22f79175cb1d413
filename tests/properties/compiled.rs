//! Generated parsers give the model's values, spans and order of actions, and the interpreter's
//! trees and errors.

use std::collections::BTreeMap;

use rd_cli::Interpreter;
use rd_grammar::Compiled;

use crate::batch::{Batch, Observation, REST};
use crate::families::{Family, compile};
use crate::model::Model;
use crate::support::derivation::{Derivation, Evaluator};
use crate::support::dressing::dressed;
use crate::support::grammar::{Grammar, Token, bytes, text};
use crate::support::rng::{Rng, seeds};

const GRAMMARS_IN_A_PROGRAM: usize = 100;

/// The seeds take turns among these.
const FAMILIES: [Family; 12] = {
    use Family::*;
    [Bnf, Ebnf, Operators, Bnf, Ebnf, Table, Bnf, Ebnf, Dangling, Greedy, Guards, Backtrack]
};

struct Case {
    seed: u64,
    family: Family,
    grammar: Grammar,
    compiled: Compiled,
}

#[test]
fn the_macro_agrees_with_the_model_and_the_interpreter() {
    let cases: Vec<_> = seeds(60).map(Case::new).collect();
    let (mut faults, mut values) = (BTreeMap::new(), 0);
    for cases in cases.chunks(GRAMMARS_IN_A_PROGRAM) {
        let mut cases: Vec<_> = cases.iter().collect();
        let batch = loop {
            let texts = cases.iter().map(|it| (it.grammar.to_string(), it.seed % 5 < 2));
            match Batch::compile(&texts.collect::<Vec<_>>()) {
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
            let grammar = dressed(&family.grammar(attempt), attempt);
            let mut outcome = compile(&grammar);
            rd_grammar::generate(&mut outcome)?;
            let compiled = outcome.into_result().ok()?;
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
        format!("\nRD_SEED={}\n{}{fault}\n", self.seed, self.grammar)
    }

    /// How many inputs gave the right value.
    fn check(&self, run: impl Fn(&[Vec<Token>]) -> Vec<Observation>) -> Result<usize, String> {
        let mut model = Model::new(&self.grammar, self.family);
        let interpreter = Interpreter::new(&self.compiled).ok();
        let inputs = model.inputs(&mut Rng::new(self.seed), 40, 15);
        let mut values = 0;
        for (input, seen) in inputs.iter().zip(run(&inputs)) {
            let checks = [
                self.check_parse(&mut model, input, &seen.parse),
                self.check_prefix(&mut model, input, &seen.prefix),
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
        let Some(verdict) = model.verdict(input)? else { return Ok(()) };
        let wanted: Vec<_> = verdict.trees.iter().map(|it| self.outcome(it, input, None)).collect();
        if wanted.iter().any(|it| it == seen) || !verdict.must_accept && is_error(seen) {
            return Ok(());
        }
        Err(format!("it gives {seen}, not one of {wanted:?}"))
    }

    /// `.prefix` takes all of a sentence that a foreign character follows. Before a token of the
    /// grammar it may fail or stop short, but its value is that of what it took.
    fn check_prefix(
        &self,
        model: &mut Model<'_>,
        input: &[Token],
        seen: &str,
    ) -> Result<(), String> {
        let src = text(input) + REST;
        for length in (0..=model.viable(input)).rev() {
            let Some(verdict) = model.verdict(&input[..length])? else { return Ok(()) };
            let rest = Some(&src[bytes(input, 0..length).end..]);
            let wanted: Vec<_> =
                verdict.trees.iter().map(|it| self.outcome(it, input, rest)).collect();
            // A guard sees beyond the prefix, and the model does not.
            if wanted.iter().any(|it| it == seen) || !model.is_exact() && seen != "panic" {
                return Ok(());
            }
            if verdict.must_accept && length == input.len() {
                return Err(format!(".prefix gives {seen}, not one of {wanted:?}"));
            }
        }
        let has_failed = is_error(seen) || seen.starts_with("Lexical");
        if has_failed { Ok(()) } else { Err(format!(".prefix gives {seen}")) }
    }

    /// What the program prints for a parse with this tree.
    fn outcome(&self, tree: &Derivation<'_>, input: &[Token], rest: Option<&str>) -> String {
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
    seen.starts_with("Syntax") || seen.starts_with("Action")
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
