//! From a file in any notation to a grammar that has been through the macro's pipeline.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use rd_cli::import::{Format, Printed};
use rd_grammar::diagnostics::Diagnostic;
use rd_grammar::source::Source;
use rd_grammar::syntax::{self, Parsed};
use rd_grammar::{Compiled, Outcome, Stage};
use rd_runtime::input::Input;

use crate::arguments::{GrammarFile, Notation};
use crate::console::{Console, Stop};
use crate::render;
use crate::status::Status;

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
        let origin = self.imported.as_ref().and_then(|it| it.origin(diagnostic));
        let status = if diagnostic.is_error() { Status::Wrong } else { Status::Fine };
        console.say(status, &render::diagnostic(diagnostic, &self.outcome.sources, origin));
    }

    pub fn say_errors(&self, console: &mut Console) {
        self.outcome
            .diagnostics
            .iter()
            .filter(|it| it.is_error())
            .for_each(|it| self.say(it, console));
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

pub fn read(path: &Path, console: &mut Console) -> Result<Input, Stop> {
    Input::read(path).map_err(|error| console.fail(Status::Unusable, error))
}

/// If lines end in `\r` alone, a `//` comment must not take the rest of the grammar with it.
fn source(Input { name, text, .. }: &Input) -> Source {
    let has_line_feeds = text.contains('\n');
    Source::new(name, &if has_line_feeds { text.clone() } else { text.replace('\r', "\n") })
}

/// The one grammar of a file, with `entry` among its entries.
pub fn one(file: &GrammarFile, entry: Option<&str>, console: &mut Console) -> Result<Loaded, Stop> {
    let mut found = find(file, entry, console)?;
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
    let Found { parsed, mut imported } = find(file, None, console)?;
    let compile =
        |parsed| Loaded { outcome: rd_grammar::compile(parsed), imported: imported.take() };
    Ok(parsed.into_iter().map(compile).collect())
}

/// Another tool's grammar. What it loses is reported.
pub fn import(
    path: &Path,
    format: Format,
    entry: Option<&str>,
    console: &mut Console,
) -> Result<Imported, Stop> {
    let input = read(path, console)?;
    let neighbours = |name: &str| match Input::read(path.with_file_name(name)) {
        Ok(input) => Ok(Some(source(&input))),
        Err(error) if error.io_error().is_some_and(|it| it.kind() == ErrorKind::NotFound) => {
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

fn find(file: &GrammarFile, entry: Option<&str>, console: &mut Console) -> Result<Found, Stop> {
    let (path, notation) =
        (&file.path, Notation::of(&file.path, file.from).unwrap_or(Notation::Rd));
    if let Some(format) = notation.foreign() {
        let imported = import(path, format, entry, console)?;
        return Ok(Found { parsed: vec![imported.parse(path)], imported: Some(imported) });
    }
    let input = read(path, console)?;
    let (name, source, base) = (&input.name, source(&input), include_base(path));
    let mut parsed = match notation {
        Notation::Rust => syntax::parse_rust(source, &base),
        _ => vec![syntax::parse_text(source, &base)],
    };
    if parsed.is_empty() {
        return Err(
            console.fail(Status::Wrong, format!("there is no `grammar! {{ … }}` in {name}"))
        );
    }
    if let Some(module) = &file.module {
        let names = module_names(&parsed);
        parsed.retain(|it| it.file.as_ref().is_none_or(|file| file.header.name == module));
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
    let files = parsed.iter().filter_map(|it| it.file.as_ref());
    files.map(|it| it.header.name.to_string()).collect::<Vec<_>>().join(", ")
}

/// As in the macro, an `include` is relative to the crate's manifest. Outside a crate it is
/// relative to the grammar.
fn include_base(path: &Path) -> PathBuf {
    let folder = path.parent().unwrap_or(path);
    let absolute = std::path::absolute(path).unwrap_or_default();
    let manifest = absolute.ancestors().skip(1).find(|it| it.join("Cargo.toml").is_file());
    manifest.unwrap_or(folder).to_owned()
}

/// A rule that is no entry becomes the only one: beside the others it might cause conflicts.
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
