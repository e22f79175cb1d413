//! The commands that take a grammar and print one result.

use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;
use rd_cli::sample::Sampler;

use crate::arguments::{Arguments, GrammarFile, Notation, ReportFormat, SampleOptions};
use crate::console::{Console, Stop};
use crate::load;
use crate::status::Status;

pub fn check(file: &GrammarFile, console: &mut Console) -> Result<(), Stop> {
    for mut loaded in load::all(file, console)? {
        rd_grammar::generate(&mut loaded.outcome);
        loaded.outcome.diagnostics.iter().for_each(|diagnostic| loaded.say(diagnostic, console));
    }
    Ok(())
}

pub fn explain(
    file: &GrammarFile,
    rule: Option<&str>,
    format: ReportFormat,
    console: &mut Console,
) -> Result<(), Stop> {
    let loaded = load::one(file, None, console)?;
    let explanation = rd_cli::explain::explain(loaded.planned(console)?, rule);
    let explanation = explanation.map_err(|error| console.fail(Status::Unusable, error))?;
    match format {
        ReportFormat::Text => console.print(explanation),
        ReportFormat::Json => console.print(explanation.to_json() + "\n"),
    }
}

pub fn sample(options: &SampleOptions, console: &mut Console) -> Result<(), Stop> {
    let rule = options.rule.as_deref();
    let loaded = load::one(&options.grammar, rule, console)?;
    let sampler = Sampler::new(loaded.planned(console)?, rule, options.seed);
    let mut sampler = sampler.map_err(|error| console.fail(Status::Unusable, error))?;
    if !sampler.is_checked() {
        console.warn(
            "this grammar cannot be run here, so the sentences are not checked by parsing them",
        );
    }
    let print = |sentence: String, console: &mut Console| {
        let end = if sentence.contains('\n') { "\n\n" } else { "\n" };
        console.print(sentence + end)
    };
    if let Some(count) = options.count {
        return (0..count).try_for_each(|_| {
            print(sampler.sentence().map_err(|error| console.fail(Status::Wrong, error))?, console)
        });
    }
    for sentence in sampler.cover().map_err(|error| console.fail(Status::Wrong, error))? {
        print(sentence, console)?;
    }
    for alternative in sampler.unused() {
        console.warn(&format!("no sentence was found that uses {alternative}"));
    }
    Ok(())
}

pub fn diagram(file: &GrammarFile, console: &mut Console) -> Result<(), Stop> {
    let loaded = load::one(file, None, console)?;
    let page = rd_cli::diagram::diagram(loaded.planned(console)?);
    console.print(page)
}

pub fn expand(file: &GrammarFile, console: &mut Console) -> Result<(), Stop> {
    let mut loaded = load::one(file, None, console)?;
    let module = rd_grammar::generate(&mut loaded.outcome);
    loaded.say_errors(console);
    match syn::parse2(module.ok_or(Stop)?) {
        Ok(file) => console.print(prettyplease::unparse(&file)),
        Err(error) => {
            Err(console.fail(Status::Wrong, format!("an action or a type is not Rust: {error}")))
        }
    }
}

pub fn import(
    path: &Path,
    from: Option<Notation>,
    entry: Option<&str>,
    console: &mut Console,
) -> Result<(), Stop> {
    let Some(format) = Notation::of(path, from).and_then(Notation::foreign) else {
        let path = path.display();
        let message = format!(
            "{path} is no .bnf, .ebnf, .abnf, .y or .g4 file; say what it holds with --from bnf, ebnf, abnf, yacc or antlr"
        );
        return Err(console.fail(Status::Unusable, message));
    };
    let imported = load::import(path, format, entry, &|_| {}, console)?;
    if let Some(entry) = entry {
        let found = load::make_entry(&mut imported.parse(path), entry);
        found.map_err(|message| console.fail(Status::Unusable, message))?;
    }
    console.print(imported.printed.text)
}

pub fn completions(shell: Shell, console: &mut Console) -> Result<(), Stop> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "rd", &mut script);
    console.print(String::from_utf8_lossy(&script))
}
