//! `rd parse`

use rd_cli::{Interpreter, Parser, trees};
use rd_runtime::input::Input;

use crate::arguments::{ParseOptions, TreeFormat};
use crate::console::{Console, Stop};
use crate::status::Status;
use crate::{load, render};

pub fn run(options: &ParseOptions, console: &mut Console) -> Result<(), Stop> {
    let paths = options.files.iter().chain([&options.grammar.path]);
    if paths.filter(|path| path.as_os_str() == "-").count() > 1 {
        return Err(console.fail(Status::Unusable, "standard input, `-`, can be read only once"));
    }
    let loaded = load::one(&options.grammar, options.rule.as_deref(), console)?;
    let compiled = loaded.compiled(console)?;
    let interpreter = Interpreter::new(compiled);
    let interpreter = interpreter.map_err(|error| console.fail(Status::Unusable, error))?;
    let entry = options.rule.as_ref().and_then(|rule| interpreter.entry(rule));
    let mut parser = entry.unwrap_or_else(|| interpreter.first());
    if let Some(limit) = options.nesting_limit {
        parser = parser.nesting_limit(limit);
    }
    if let Some(limit) = options.read_ahead_limit {
        parser = parser.read_ahead_limit(limit);
    }
    if let Some(count) = options.max_errors {
        parser = parser.max_errors(count);
    }
    // A grammar of characters specifies the file itself, and its specification may refuse UTF-16, as TOML's does.
    let is_verbatim = compiled.file.header.characters.is_some() && !options.allow_utf16;
    for path in &options.files {
        // One unreadable file does not keep the others from being parsed.
        if let Ok(input) = load::input(path, is_verbatim, console) {
            parse(&parser, &input, options, console)?;
        }
    }
    Ok(())
}

fn parse(
    parser: &Parser<'_>,
    input: &Input,
    options: &ParseOptions,
    console: &mut Console,
) -> Result<(), Stop> {
    let mut printed = Ok(());
    let errors = if options.trace {
        let result = parser.trace(&input.text, |row| {
            if printed.is_ok() {
                printed = console.print(format_args!("{row}\n"));
            }
        });
        result.err().into_iter().collect()
    } else if options.quiet {
        parser.errors(&input.text)
    } else {
        let tree = parser.tree(&input.text);
        printed = match options.format {
            TreeFormat::Line => console.print(format_args!("{tree}\n")),
            TreeFormat::Pretty => console.print(trees::pretty(&tree) + "\n"),
            TreeFormat::Json => console.print(trees::json(&tree) + "\n"),
            TreeFormat::Dot => console.print(trees::dot(&tree) + "\n"),
        };
        tree.errors().to_vec()
    };
    for error in &errors {
        console.say(Status::Wrong, &render::parse_error(error, &input.name, &input.text));
    }
    printed
}
