//! Puts the tokens of each included file in place of its `include`.

use std::path::{Path, PathBuf};

use proc_macro2::Delimiter;
use rd_bnf::util::{PushAll, Reduce};
use rd_common::encoding::{Undecodable, decode};

use super::ast::Location;
use super::token::{Kind, MAX_DEPTH, Token};
use super::{Parsed, scan};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Source;

/// Where included files come from.
#[derive(Clone, Copy)]
pub struct Files<'a> {
    /// The folder that their paths start at.
    pub base: &'a Path,
    /// Gives the text of a file that an editor holds unsaved. The disk is read only if this gives none.
    pub overlay: &'a dyn Fn(&Path) -> Option<String>,
}

impl<'a> Files<'a> {
    pub(super) fn on_disk(base: &'a Path) -> Self {
        Self { base, overlay: &|_| None }
    }
}

pub(super) struct Includes<'a> {
    files: Files<'a>,
    parsed: &'a mut Parsed,
    /// Every file that was read.
    pub paths: Vec<PathBuf>,
    /// The files that are being read, outermost first.
    open: Vec<PathBuf>,
    /// Whether some declarations are missing.
    pub failed: bool,
}

impl<'a> Includes<'a> {
    pub fn new(files: Files<'a>, parsed: &'a mut Parsed) -> Self {
        Self { files, parsed, paths: Vec::new(), open: Vec::new(), failed: false }
    }

    pub fn expand(&mut self, tokens: Vec<Token>) -> Vec<Token> {
        let mut output: Vec<Token> = Vec::new();
        for token in tokens {
            if token.is(';')
                && let [before @ .., word, path] = output.as_slice()
                && let Kind::Literal(name) | Kind::Regex(name) = &path.kind
                && word.word() == Some("include")
                && ends_declaration(before)
            {
                let included = self.read(name, path.location);
                output.truncate(output.len() - 2);
                self.failed |= included.is_none();
                output.push_all(included.unwrap_or_default());
            } else {
                output.push(token);
            }
        }
        output
    }

    /// The tokens of an included file, or none if it cannot be read. If two files include a third, the second `include`
    /// gives no tokens, so that nothing is declared twice.
    fn read(&mut self, name: &str, location: Location) -> Option<Vec<Token>> {
        let path = self.files.base.join(name);
        let path = path.canonicalize().unwrap_or(path);
        let mut refuse = |message: String| {
            self.parsed.diagnostics.push(Diagnostic::new(Code::Include, location, message));
        };
        if self.open.contains(&path) {
            refuse(format!("{name:?} includes itself"));
            return Some(Vec::new());
        }
        if self.paths.contains(&path) {
            return Some(Vec::new());
        }
        if self.open.len() == MAX_DEPTH {
            refuse(format!("files are included more than {MAX_DEPTH} deep"));
            return None;
        }
        let text = (self.files.overlay)(&path).map_or_else(|| read_text(&path), Ok);
        let text = text.map_err(|why| refuse(format!("cannot include {name:?}: {why}")));
        let source = Source::new(name, &text.ok()?);
        let Parsed { sources, diagnostics, .. } = &mut *self.parsed;
        // The file's tokens get the span of the path in `include "path";`. Macro hygiene then lets its actions see the
        // same names as actions written in the macro itself.
        let tokens = scan::scan(&source.text, sources.len(), location.first, diagnostics);
        sources.push(source);
        self.paths.push(path.clone());
        self.open.push(path);
        let tokens = tokens.map(|tokens| self.expand(tokens));
        self.open.pop();
        tokens
    }
}

/// Whether a declaration may begin after these tokens. It may not inside a rule: in `line ::= include "x";`, the word
/// and the string are two items.
fn ends_declaration(tokens: &[Token]) -> bool {
    let current = tokens.rsplit(|token| token.is(';')).next().unwrap_or_default();
    let is_attribute_or_block = |token: &Token| {
        token.inside(Delimiter::Brace).or(token.inside(Delimiter::Bracket)).is_some()
    };
    let has_arrow = |pair: &[Token]| {
        (pair[0].is(':') && pair[1].is('=')) || (pair[0].is('-') && pair[1].is('>'))
    };
    current.last().is_none_or(is_attribute_or_block) && !current.windows(2).any(has_arrow)
}

fn read_text(path: &Path) -> Result<String, String> {
    match std::fs::metadata(path) {
        Ok(found) if !found.is_file() => return Err("it is not a file".to_owned()),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
            return Err(
                "there is no such file (paths start at the folder of Cargo.toml)".to_owned()
            );
        }
        _ => {}
    }
    let bytes = std::fs::read(path).map_err(|error| error.to_string())?;
    let (before, cause) = match decode(bytes) {
        Ok(text) => match text.split_once('\0') {
            Some((before, _)) => {
                (before.to_owned(), "it holds zero bytes, as UTF-16 does".to_owned())
            }
            None => return Ok(text),
        },
        Err(Undecodable { before, cause }) => (before, cause),
    };
    Err(format!("line {}: {cause}; save it as UTF-8", before.split('\n').tally()))
}
