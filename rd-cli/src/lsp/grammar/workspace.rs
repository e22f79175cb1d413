//! From the editor's buffers and the disk to grammars as written.

use std::cell::Cell;
use std::ops::Range;
use std::path::{Path, PathBuf};

use lsp_types::{Location, Uri};
use rd_grammar::source::{Extent, Source};
use rd_grammar::syntax::{self, Files, Parsed};
use rd_runtime::input::Input;
use serde::{Deserialize, Serialize};

use super::context::{Context, in_context};
use super::lexemes::{Kind, lexemes};
use crate::include_base;
use crate::lsp::editor::Editor;
use crate::lsp::text::{Encoding, Text};
use crate::lsp::{uri, worker};

/// The most faulty brackets and literals of one text that are blanked. Each costs a reading.
const MAX_REPAIRS: usize = 16;

/// An open document, with all that reading its grammars depends on.
#[derive(Deserialize, Serialize)]
pub struct Subject {
    pub buffer: Buffer,
    /// If it is a fragment, the files whose grammars include it.
    pub includers: Vec<PathBuf>,
    /// The open documents that may hold grammars. They count, and not what is saved of them.
    pub open: Vec<Buffer>,
    pub encoding: Encoding,
}

/// The text of a file that may hold grammars.
#[derive(Clone, Deserialize, Serialize)]
pub struct Buffer {
    pub uri: Uri,
    pub path: Option<PathBuf>,
    is_rust: bool,
    /// With LF for each line end. The compiler then keeps its offsets, and positions stay the same.
    pub text: String,
    /// What ended its first line before that.
    line_end: String,
}

/// A grammar as written, and the files that it stands in.
pub struct Grammar {
    pub parsed: Parsed,
    pub places: Places,
    /// Whether faulty text was blanked to read it.
    pub is_repaired: bool,
}

/// One file for each source of a grammar.
pub struct Places(pub Vec<File>);

pub struct File {
    pub uri: Uri,
    pub text: Text,
    /// The part that belongs to the grammar.
    pub body: Range<usize>,
    /// What should end a line that an edit adds.
    pub line_end: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// To find its faults, in a worker.
    Check,
    /// To answer a request in spite of them.
    Navigate,
}

impl Subject {
    /// The document must be open.
    pub fn new(editor: &Editor, uri: &Uri) -> Self {
        let buffer = |uri: &Uri| {
            let document = &editor.documents[uri];
            Buffer::new(
                uri.clone(),
                document.path.clone(),
                document.is_rust,
                document.text.as_str(),
            )
        };
        let relevant = (editor.documents.iter()).filter(|(_, document)| {
            !document.is_rust || document.text.as_str().contains("grammar")
        });
        let open = relevant.map(|(uri, _)| buffer(uri)).collect();
        Self { buffer: buffer(uri), includers: Vec::new(), open, encoding: editor.encoding }
    }

    /// The grammars that the document is part of.
    pub fn grammars(&self, purpose: Purpose) -> Vec<Grammar> {
        let includers = self.includers.iter().filter_map(|path| self.load(path, purpose));
        let mut grammars: Vec<_> = includers.flat_map(|root| self.read(&root, purpose)).collect();
        grammars.retain(|grammar| grammar.places.source(&self.buffer.uri).is_some());
        if grammars.is_empty() { self.read(&self.buffer, purpose) } else { grammars }
    }

    /// A file as the editor has it, or else as it is saved.
    pub fn load(&self, path: &Path, purpose: Purpose) -> Option<Buffer> {
        self.opened(path, purpose).cloned().or_else(|| {
            let is_rust = path.extension().is_some_and(|extension| extension == "rs");
            let text = Input::read(path).ok()?.text;
            Some(Buffer::new(uri::from_path(path), Some(path.to_owned()), is_rust, &text))
        })
    }

    fn opened(&self, path: &Path, purpose: Purpose) -> Option<&Buffer> {
        if purpose == Purpose::Check {
            worker::will_read(path);
        }
        self.open.iter().find(|buffer| buffer.path.as_deref() == Some(path))
    }

    /// The grammars that begin in a file.
    pub fn read(&self, root: &Buffer, purpose: Purpose) -> Vec<Grammar> {
        root.bodies().into_iter().map(|body| self.read_body(root, body, purpose)).collect()
    }

    fn read_body(&self, root: &Buffer, body: Range<usize>, purpose: Purpose) -> Grammar {
        let is_repaired = Cell::new(false);
        let prepare = |mut text: String| {
            is_repaired
                .set((purpose == Purpose::Navigate && repair(&mut text)) || is_repaired.get());
            text
        };
        // The Rust around a grammar is left out, so that its faults do not matter here.
        let own = prepare(" ".repeat(body.start) + &root.text[body.clone()]);
        let base = root.path.as_deref().map(include_base).unwrap_or_default();
        let overlay = |path: &Path| Some(prepare(self.opened(path, purpose)?.text.clone()));
        let files = Files { base: &base, overlay: &overlay };
        let parsed = syntax::parse_text_with(Source::new("", &own), files);

        let text = |text: &str| Text::new(text.to_owned(), self.encoding);
        let (uri, line_end) = (root.uri.clone(), root.line_end.clone());
        let mut files = vec![File { uri, text: text(&root.text), body, line_end }];
        let paths = parsed.file.iter().flat_map(|file| &file.includes);
        for (path, source) in paths.zip(&parsed.sources[1..]) {
            let (uri, text) = match self.opened(path, Purpose::Navigate) {
                Some(buffer) => (buffer.uri.clone(), text(&buffer.text)),
                None => (uri::from_path(path), text(&source.text)),
            };
            let saved = self.load(path, Purpose::Navigate);
            let line_end = saved.map_or_else(|| root.line_end.clone(), |buffer| buffer.line_end);
            files.push(File { uri, body: 0..text.as_str().len(), text, line_end });
        }
        Grammar { parsed, places: Places(files), is_repaired: is_repaired.get() }
    }
}

impl Buffer {
    fn new(uri: Uri, path: Option<PathBuf>, is_rust: bool, text: &str) -> Self {
        let line_end = match text.find(['\r', '\n']).map(|at| &text.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        };
        let mut text = text.replace("\r\n", "\n").replace('\r', "\n");
        if text.starts_with('\u{feff}') {
            // An em space is as wide as a byte-order mark in every encoding.
            text.replace_range(..'\u{feff}'.len_utf8(), "\u{2003}");
        }
        Self { uri, path, is_rust, text, line_end: line_end.to_owned() }
    }

    /// The whole of a `.rd` file, or what stands between the brackets of each `grammar!`.
    pub fn bodies(&self) -> Vec<Range<usize>> {
        let whole = 0..self.text.len();
        if !self.is_rust {
            return vec![whole];
        }
        let mut code = lexemes(&self.text, whole).filter(|lexeme| lexeme.kind != Kind::Comment);
        let (mut bodies, mut previous, mut defines_macro) = (Vec::new(), ["", ""], false);
        while let Some(opener) = code.next() {
            defines_macro |= opener.text == "macro_rules";
            let is_invocation = previous == ["grammar", "!"];
            previous = [previous[1], opener.text];
            let closer = match opener.text {
                "{" if is_invocation => "}",
                "(" if is_invocation => ")",
                "[" if is_invocation => "]",
                _ => continue,
            };
            let (mut depth, mut has_metavariable) = (1, false);
            let end = code.find(|lexeme| {
                depth += i64::from(lexeme.text == opener.text) - i64::from(lexeme.text == closer);
                has_metavariable |= lexeme.text == "$";
                depth == 0
            });
            // In the body of another macro, it is no grammar until that macro is expanded.
            if !(defines_macro && has_metavariable) {
                bodies.push(opener.end()..end.map_or(self.text.len(), |closer| closer.start));
            }
        }
        bodies
    }

    /// Whether it lacks a `mod` line, as a file does that is meant to be included.
    pub fn is_fragment(&self) -> bool {
        let mut lexemes = in_context(&self.text, 0..self.text.len());
        !self.is_rust
            && !lexemes.any(|placed| placed.0.text == "mod" && placed.1 == Context::Declaration)
    }
}

impl Places {
    /// The number of a document among the sources.
    pub fn source(&self, uri: &Uri) -> Option<usize> {
        self.0.iter().position(|file| file.uri == *uri)
    }

    pub fn locate(&self, extent: Extent) -> Location {
        let File { uri, text, body, .. } = &self.0[extent.source];
        // A fault of an empty grammar stands at offset 0, which in a Rust file is outside it.
        let range = extent.start.max(body.start)..extent.end.max(body.start);
        Location::new(uri.clone(), text.range(range))
    }
}

/// Blanks the brackets and quotes that keep a text from being read at all. Says if there were any.
fn repair(text: &mut String) -> bool {
    let nothing = Files { base: Path::new(""), overlay: &|_| Some(String::new()) };
    for repairs in 0..MAX_REPAIRS {
        let parsed = syntax::parse_text_with(Source::new("", text), nothing);
        // Of a closer and the opener that it does not match, the opener is last.
        let culprit = parsed.diagnostics.first().and_then(|fault| fault.labels.last());
        match culprit.and_then(|label| label.location.extent).filter(|_| parsed.file.is_none()) {
            Some(extent) => text.replace_range(extent.range(), &" ".repeat(extent.range().len())),
            None => return repairs > 0,
        }
    }
    true
}
