//! From a file in any notation to a grammar that has been through the macro's pipeline.

use std::io::ErrorKind;
use std::path::Path;

use rd_cli::import::{Format, Printed};
use rd_cli::include_base;
use rd_grammar::diagnostics::Diagnostic;
use rd_grammar::source::Source;
use rd_grammar::syntax::{self, Files, Parsed};
use rd_grammar::{Compiled, Outcome, Stage};
use rd_runtime::input::Input;

use crate::arguments::{GrammarFile, Notation};
use crate::console::{Console, Stop};
use crate::render;
use crate::status::Status;

/// Is told of each file that a grammar depends on, before the file is read or found missing.
pub type Watcher<'a> = &'a dyn Fn(&Path);

/// A grammar, faulty or not.
pub struct Loaded {
    pub outcome: Outcome,
    imported: Option<Imported>,
}

/// Another tool's grammar: its text in our notation, and the files that it came from.
pub struct Imported {
    pub printed: Printed,
    sources: Vec<Source>,
}

impl Imported {
    /// The text, as the pipeline reads it.
    pub fn parse(&self, path: &Path) -> Parsed {
        let name = format!("<rd import {}>", path.display());
        syntax::parse_text(Source::new(&name, &self.printed.text), Path::new(""))
    }

    /// `file:line:column` of the declaration that a diagnostic is about.
    fn origin(&self, diagnostic: &Diagnostic) -> Option<String> {
        let place = self.printed.origin(diagnostic.labels.first()?.location.extent?.start)?;
        Some(self.sources[place.source].place(place.start))
    }
}

impl Loaded {
    pub fn say(&self, diagnostic: &Diagnostic, console: &mut Console) {
        let origin = self.imported.as_ref().and_then(|imported| imported.origin(diagnostic));
        let status = if diagnostic.is_error() { Status::Wrong } else { Status::Fine };
        console.say(status, &render::diagnostic(diagnostic, &self.outcome.sources, origin));
    }

    pub fn say_errors(&self, console: &mut Console) {
        self.outcome
            .diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
            .for_each(|diagnostic| self.say(diagnostic, console));
    }

    /// The parser. If there is none, the errors are reported.
    pub fn compiled(&self, console: &mut Console) -> Result<&Compiled, Stop> {
        self.say_errors(console);
        self.outcome.compiled().ok_or(Stop)
    }

    /// The plan, even if it has conflicts. The errors are reported.
    pub fn planned(&self, console: &mut Console) -> Result<&Compiled, Stop> {
        self.say_errors(console);
        match &self.outcome.stage {
            Stage::Planned(compiled) => Ok(compiled),
            _ => Err(Stop),
        }
    }
}

fn read(path: &Path, console: &mut Console) -> Result<Input, Stop> {
    Input::read(path).map_err(|error| console.fail(Status::Unusable, error))
}

/// Reads an input. One that `is_verbatim` is not converted from UTF-16.
pub fn input(path: &Path, is_verbatim: bool, console: &mut Console) -> Result<Input, Stop> {
    let input = if is_verbatim { Input::read_utf8(path) } else { Input::read(path) };
    input.map_err(|error| console.fail(Status::Unusable, error))
}

/// The text as a source. If its lines end in `\r` alone, they are given `\n`, since a `//` comment would otherwise run
/// to the end of the file.
fn source(Input { name, text, .. }: &Input) -> Source {
    let text = if text.contains('\n') { text.clone() } else { text.replace('\r', "\n") };
    // Reading has removed one byte-order mark, and `Source::new` removes one too. Adding one back keeps a second mark
    // in the file an error, as it is for rustc and `include`.
    Source::new(name, &format!("\u{feff}{text}"))
}

/// The one grammar of a file, with `entry` among its entries.
pub fn one(file: &GrammarFile, entry: Option<&str>, console: &mut Console) -> Result<Loaded, Stop> {
    watched(file, entry, &|_| {}, console)
}

/// As [`one`], for a caller that reloads the grammar.
pub fn watched(
    file: &GrammarFile,
    entry: Option<&str>,
    watcher: Watcher<'_>,
    console: &mut Console,
) -> Result<Loaded, Stop> {
    let mut found = find(file, entry, watcher, console)?;
    if found.parsed.len() > 1 {
        let (path, names) = (file.path.display(), module_names(&found.parsed));
        return Err(console.fail(
            Status::Unusable,
            format!("{path} has several grammars; pick one with --module: {names}"),
        ));
    }
    let mut parsed = found.parsed.pop().ok_or(Stop)?;
    if let Some(entry) = entry {
        make_entry(&mut parsed, entry)
            .map_err(|message| console.fail(Status::Unusable, message))?;
    }
    Ok(Loaded { outcome: rd_grammar::compile(parsed), imported: found.imported })
}

/// Every grammar of a file.
pub fn all(file: &GrammarFile, console: &mut Console) -> Result<Vec<Loaded>, Stop> {
    let Found { parsed, mut imported } = find(file, None, &|_| {}, console)?;
    let compile =
        |parsed| Loaded { outcome: rd_grammar::compile(parsed), imported: imported.take() };
    Ok(parsed.into_iter().map(compile).collect())
}

/// Another tool's grammar. What it loses is reported.
pub fn import(
    path: &Path,
    format: Format,
    entry: Option<&str>,
    watcher: Watcher<'_>,
    console: &mut Console,
) -> Result<Imported, Stop> {
    let input = read(path, console)?;
    let read_beside = |name: &str| {
        let path = path.with_file_name(name);
        watcher(&path);
        Input::read(path)
    };
    let neighbours = |name: &str| match read_beside(name) {
        Ok(input) => Ok(Some(source(&input))),
        Err(error) if error.io_error().is_some_and(|cause| cause.kind() == ErrorKind::NotFound) => {
            Ok(None)
        }
        Err(error) => Err(error.to_string()),
    };
    let import = rd_cli::import::import(format, source(&input), entry, &neighbours);
    let printed = import.result.map_err(|fault| {
        console.say(Status::Wrong, &render::remark(Status::Wrong, &fault, &import.sources));
        Stop
    })?;
    for loss in &import.losses {
        console.say(Status::Fine, &render::remark(Status::Fine, loss, &import.sources));
    }
    Ok(Imported { printed, sources: import.sources })
}

struct Found {
    /// At least one.
    parsed: Vec<Parsed>,
    imported: Option<Imported>,
}

fn find(
    file: &GrammarFile,
    entry: Option<&str>,
    watcher: Watcher<'_>,
    console: &mut Console,
) -> Result<Found, Stop> {
    let (path, notation) =
        (&file.path, Notation::of(&file.path, file.from).unwrap_or(Notation::Rd));
    watcher(path);
    if let Some(format) = notation.foreign() {
        let imported = import(path, format, entry, watcher, console)?;
        return Ok(Found { parsed: vec![imported.parse(path)], imported: Some(imported) });
    }
    let input = read(path, console)?;
    let (name, source, base) = (&input.name, source(&input), include_base(path));
    let overlay = |included: &Path| {
        watcher(included);
        None
    };
    let files = Files { base: &base, overlay: &overlay };
    let mut parsed = match notation {
        Notation::Rust => syntax::parse_rust_with(source, files),
        _ => vec![syntax::parse_text_with(source, files)],
    };
    if parsed.is_empty() {
        return Err(
            console.fail(Status::Wrong, format!("there is no `grammar! {{ … }}` in {name}"))
        );
    }
    if let Some(module) = &file.module {
        let names = module_names(&parsed);
        parsed
            .retain(|grammar| grammar.file.as_ref().is_none_or(|file| file.header.name == module));
        parsed.truncate(1);
        if parsed.is_empty() {
            return Err(console.fail(
                Status::Unusable,
                format!("{name} has no grammar `{module}`; it has {names}"),
            ));
        }
    }
    Ok(Found { parsed, imported: None })
}

fn module_names(parsed: &[Parsed]) -> String {
    let files = parsed.iter().filter_map(|grammar| grammar.file.as_ref());
    files.map(|file| file.header.name.to_string()).collect::<Vec<_>>().join(", ")
}

/// Makes sure that `name` is an entry. If it is not `pub`, it becomes the only entry: the input may end after an entry,
/// which could cause conflicts in the rules that use it.
pub fn make_entry(parsed: &mut Parsed, name: &str) -> Result<(), String> {
    let is_faulty = parsed.diagnostics.iter().any(Diagnostic::is_error);
    let Some(file) = parsed.file.as_mut().filter(|_| !is_faulty) else { return Ok(()) };
    let Some(rule) = file.rules.iter().find(|rule| rule.name.value == name) else {
        return Err(format!("the grammar has no rule `{name}`"));
    };
    if !rule.parameters.is_empty() {
        return Err(format!("`{name}` has parameters, so parsing cannot start at it"));
    }
    if !rule.public {
        file.rules.iter_mut().for_each(|rule| rule.public = rule.name.value == name);
    }
    Ok(())
}
