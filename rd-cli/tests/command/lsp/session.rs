//! A server in a folder of its own, with places given as pieces of text.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::client::{Client, uri};
use crate::run::Folder;

pub struct Session {
    pub client: Client,
    pub folder: Folder,
    pub capabilities: Value,
    /// The version and the text of each open file.
    open: HashMap<String, (i64, String)>,
}

impl Session {
    pub fn start(arguments: &str, files: &[(&str, &str)]) -> Self {
        let symbols = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
        let refresh = json!({ "semanticTokens": { "refreshSupport": true } });
        Self::with(arguments, files, json!({ "textDocument": symbols, "workspace": refresh }))
    }

    pub fn with(arguments: &str, files: &[(&str, &str)], capabilities: Value) -> Self {
        let folder = Folder::with(files);
        let mut client = Client::spawn(folder.command(arguments));
        let capabilities = client.initialize(capabilities);
        Self { client, folder, capabilities, open: HashMap::new() }
    }

    pub fn uri(&self, file: &str) -> String {
        uri(&self.folder.path().canonicalize().unwrap().join(file))
    }

    /// Opens a file with this text, or changes all its text.
    pub fn set(&mut self, file: &str, text: &str) {
        let (uri, version) = (self.uri(file), self.open.get(file).map_or(0, |it| it.0 + 1));
        match version {
            0 => self.client.open(&uri, text),
            _ => self.client.change(&uri, version, json!([{ "text": text }])),
        }
        self.open.insert(file.to_owned(), (version, text.to_owned()));
    }

    pub fn text(&self, file: &str) -> String {
        let saved = || std::fs::read_to_string(self.folder.path().join(file)).unwrap();
        self.open.get(file).map_or_else(saved, |(_, text)| text.clone())
    }

    #[track_caller]
    pub fn diagnostics(&mut self, file: &str, count: usize) -> Vec<Value> {
        self.client.diagnostics(&self.uri(file), self.open[file].0, count)
    }

    /// The text of the next `window/showMessage`.
    #[track_caller]
    pub fn shown(&mut self) -> String {
        let message = self.client.wait(|it| it["method"] == "window/showMessage");
        message["params"]["message"].as_str().unwrap().to_owned()
    }

    /// A request at the `‸` of `place`, which is a piece of the file. It has the parameters of
    /// every method, and `more`.
    #[track_caller]
    pub fn try_ask(
        &mut self,
        method: &str,
        file: &str,
        place: &str,
        more: Value,
    ) -> Result<Value, Value> {
        let text = self.text(file);
        let offset = text.find(&place.replace('‸', "")).unwrap() + place.find('‸').unwrap_or(0);
        let at = position(&text, offset);
        let mut params = json!({
            "textDocument": { "uri": self.uri(file) },
            "position": at,
            "positions": [at],
            "range": { "start": at, "end": at },
            "context": { "diagnostics": [], "includeDeclaration": true, "triggerKind": 1 },
        });
        params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
        self.client.request(&format!("textDocument/{method}"), params)
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, file: &str, place: &str) -> Value {
        self.try_ask(method, file, place, Value::Null).unwrap()
    }

    /// The labels of the completions at a place.
    #[track_caller]
    pub fn completions(&mut self, file: &str, place: &str) -> Vec<String> {
        list(&self.ask("completion", file, place)).iter().map(|it| string(&it["label"])).collect()
    }

    /// The text that a range covers.
    pub fn covered(&self, file: &str, range: &Value) -> String {
        let text = self.text(file);
        text[offset(&text, &range["start"])..offset(&text, &range["end"])].to_owned()
    }

    /// `file:line text` for each location, with lines from 1.
    pub fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| {
            let (file, range) = (self.file(&string(&location["uri"])), &location["range"]);
            let line = range["start"]["line"].as_u64().unwrap() + 1;
            format!("{file}:{line} {}", self.covered(&file, range))
        };
        list(locations).iter().map(place).collect()
    }

    /// Makes a workspace edit, opening the files that it changes.
    pub fn apply(&mut self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().unwrap() {
            let (file, mut edits) = (self.file(uri), list(edits));
            let mut text = self.text(&file);
            edits.sort_by_key(|edit| offset(&text, &edit["range"]["start"]));
            for edit in edits.iter().rev() {
                let [start, end] = ["start", "end"].map(|it| offset(&text, &edit["range"][it]));
                text.replace_range(start..end, &string(&edit["newText"]));
            }
            self.set(&file, &text);
        }
    }

    /// `type text` for each semantic token, with `*` after the type of a declaration.
    #[track_caller]
    pub fn colours(&mut self, file: &str) -> Vec<String> {
        let data = list(&self.ask("semanticTokens/full", file, "")["data"]);
        let types = &self.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
        let (mut line, mut column) = (0, 0);
        let decode = |token: &[Value]| {
            let [down, right, length, kind, modifiers] =
                std::array::from_fn(|at| token[at].as_u64().unwrap() as usize);
            (line, column) = (line + down, if down == 0 { column + right } else { right });
            let text = self.covered(file, &range((line, column), (line, column + length)));
            format!("{}{} {text}", string(&types[kind]), "*".repeat(modifiers))
        };
        data.chunks(5).map(decode).collect()
    }

    fn file(&self, uri: &str) -> String {
        let escaped = uri.strip_prefix(&self.uri("")).unwrap();
        percent_encoding::percent_decode_str(escaped).decode_utf8().unwrap().into_owned()
    }
}

#[track_caller]
pub fn list(value: &Value) -> Vec<Value> {
    value.as_array().unwrap().clone()
}

#[track_caller]
pub fn string(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

pub fn range(start: (usize, usize), end: (usize, usize)) -> Value {
    let [start, end] =
        [start, end].map(|(line, column)| json!({ "line": line, "character": column }));
    json!({ "start": start, "end": end })
}

/// In UTF-16.
pub fn position(text: &str, offset: usize) -> Value {
    let lines: Vec<&str> = text[..offset].split('\n').collect();
    json!({ "line": lines.len() - 1, "character": lines[lines.len() - 1].encode_utf16().count() })
}

fn offset(text: &str, at: &Value) -> usize {
    let lines = text.split_inclusive('\n').take(at["line"].as_u64().unwrap() as usize);
    let start: usize = lines.map(str::len).sum();
    let units: Vec<u16> =
        text[start..].encode_utf16().take(at["character"].as_u64().unwrap() as usize).collect();
    let before = String::from_utf16(&units).unwrap();
    assert!(!before.contains('\n'), "{at} is past the end of its line");
    start + before.len()
}
