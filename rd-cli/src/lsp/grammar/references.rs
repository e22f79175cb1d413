//! Finding and renaming a name, across all the grammars that share a file with it.

use std::collections::{HashMap, HashSet};

use lsp_types::json_rpc::Error;
use lsp_types::{Location, LspErrorCodes, Range, TextEdit, Uri, WorkspaceEdit};
use unicode_ident::is_xid_start;

use super::index::{Index, Kind, MAIN_MODE, Occurrence, Symbol};
use super::requests::Part;
use super::search;
use super::workspace::{Grammar, Subject};
use crate::lsp::editor::lsp_error;
use crate::lsp::text::is_in_word;

/// In a rule these words have a meaning of their own, which a rule of that name would change.
const SPECIAL_WORDS: [&str; 4] = ["empty", "ε", "mut", "_"];

/// A symbol, and the grammar that it belongs to.
type Meaning<'i, 'g> = (&'i Index<'g>, Symbol<'g>);

pub fn find(
    subject: &Subject,
    part: &Part<'_>,
    name: Occurrence<'_>,
    with_declarations: bool,
) -> Vec<Location> {
    let others = neighbours(subject, part);
    let others: Vec<_> = others.iter().filter_map(Index::new).collect();
    locations(&meanings((&part.index, name.symbol), &others), with_declarations)
}

pub fn prepare_rename(part: &Part<'_>, name: Occurrence<'_>) -> Result<Range, Error> {
    let Symbol { kind, name: word } = name.symbol;
    if kind == Kind::Literal {
        return Err(refusal("a literal has no name to change"));
    }
    if !part.index.of(name.symbol).any(|occurrence| occurrence.is_declaration) {
        return Err(refusal(format!("this grammar does not declare `{word}`")));
    }
    if is_built_in(kind, word) {
        return Err(refusal(format!("`{word}` is the mode in which lexing starts")));
    }
    Ok(part.text().range(name.extent.range()))
}

pub fn rename(
    subject: &Subject,
    part: &Part<'_>,
    name: Occurrence<'_>,
    new_name: &str,
) -> Result<WorkspaceEdit, Error> {
    prepare_rename(part, name)?;
    let word = new_name.strip_prefix("r#").unwrap_or(new_name);
    let is_word = word.starts_with(|first| is_xid_start(first) || first == '_')
        && word.chars().all(is_in_word);
    if !is_word || SPECIAL_WORDS.contains(&word) {
        return Err(refusal(format!("`{new_name}` cannot be a name")));
    }
    let others = neighbours(subject, part);
    let others: Vec<_> = others.iter().filter_map(Index::new).collect();
    let meanings = meanings((&part.index, name.symbol), &others);
    for &(index, symbol) in &meanings {
        let module = &index.file.header.name;
        if !is_whole(index) {
            return Err(refusal(format!(
                "a syntax error in `{module}` may hide uses; mend it first"
            )));
        }
        let mut symbols = index.occurrences.iter().map(|occurrence| occurrence.symbol);
        let is_taken = |other: Symbol<'_>| {
            other != symbol && other.name == word && clash(symbol.kind, other.kind)
        };
        if symbols.any(is_taken) || is_built_in(symbol.kind, word) {
            return Err(refusal(format!("`{word}` is already in use in `{module}`")));
        }
    }
    let mut changes: HashMap<Uri, Vec<TextEdit>> = HashMap::new();
    for Location { uri, range } in locations(&meanings, true) {
        changes.entry(uri).or_default().push(TextEdit::new(range, word.to_owned()));
    }
    Ok(WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() })
}

fn refusal(message: impl Into<String>) -> Error {
    lsp_error(LspErrorCodes::RequestFailed, message)
}

fn is_whole(Index { grammar, file, .. }: &Index<'_>) -> bool {
    let has_gaps = file.partial || !file.unreadable.is_empty() || grammar.is_repaired;
    !has_gaps && file.rules.iter().all(|rule| !rule.broken)
}

/// Whether every grammar has a symbol of this kind and name, without declaring it.
fn is_built_in(kind: Kind, name: &str) -> bool {
    kind == Kind::Mode && name == MAIN_MODE
}

/// Whether symbols of these kinds could be taken for each other, if they had one name.
fn clash(one: Kind, other: Kind) -> bool {
    match (one, other) {
        (Kind::Parameter(_), Kind::Parameter(_)) | (Kind::Mode, _) | (_, Kind::Mode) => {
            one == other
        }
        _ => other != Kind::Literal,
    }
}

/// The grammars that may share a file with this one.
fn neighbours(subject: &Subject, part: &Part<'_>) -> Vec<Grammar> {
    if part.index.file.includes.is_empty() {
        return Vec::new();
    }
    search::roots(subject).flat_map(|(_, grammars)| grammars).collect()
}

/// A symbol, and the same in each grammar that has one of its places, and so on from there.
fn meanings<'i, 'g>(first: Meaning<'i, 'g>, others: &'i [Index<'g>]) -> Vec<Meaning<'i, 'g>> {
    let (mut meanings, mut others) = (vec![first], others.iter().collect::<Vec<_>>());
    let mut done = 0;
    while let Some(&(index, symbol)) = meanings.get(done) {
        let places: HashSet<_> =
            index.of(symbol).map(|occurrence| index.places.locate(occurrence.extent)).collect();
        others.retain(|&other| {
            let mut namesakes =
                other.occurrences.iter().filter(|occurrence| occurrence.symbol.name == symbol.name);
            let shared =
                namesakes.find(|namesake| places.contains(&other.places.locate(namesake.extent)));
            meanings.extend(shared.map(|occurrence| (other, occurrence.symbol)));
            shared.is_none()
        });
        done += 1;
    }
    meanings
}

fn locations(meanings: &[Meaning<'_, '_>], with_declarations: bool) -> Vec<Location> {
    let (mut locations, mut seen) = (Vec::new(), HashSet::new());
    for &(index, symbol) in meanings {
        let wanted =
            index.of(symbol).filter(|occurrence| with_declarations || !occurrence.is_declaration);
        let found = wanted.map(|occurrence| index.places.locate(occurrence.extent));
        locations.extend(found.filter(|location| seen.insert(location.clone())));
    }
    locations
}
