//! What both servers share: the event loop, the life of a session, and the open documents.

use std::process::Command;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;
use std::{io, thread};

use lsp_types::json_rpc::{Error, Id, RequestObject};
use lsp_types::{
    CancelParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, ErrorCodes, LanguageKind,
    LspErrorCodes, LspNotificationMethod, LspRequestMethod, MessageType, Range,
    TextDocumentSyncKind, Uri, VersionedTextDocumentIdentifier,
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::editor::{Document, Editor, error, lsp_error, parse_params, unknown_method};
use super::text::{Encoding, Text};
use super::worker::{Launcher, Report, WorkerId};
use super::{transport, uri};

/// How often an idle server looks at the files that it watches: too short to wait for, and a few
/// calls of `stat` each time.
const POLL_INTERVAL: Duration = Duration::from_millis(200);

pub enum Event {
    Message(Result<Value, String>),
    EndOfInput,
    Report(WorkerId, Report),
}

/// A request about an open document.
pub struct Question {
    pub id: Id,
    pub uri: Uri,
    pub method: String,
    pub params: Value,
}

/// What sets the two servers apart.
pub trait Service {
    /// The requests that it answers, each with its key among the capabilities and the value there.
    fn features() -> Vec<(LspRequestMethod<'static>, &'static str, Value)>;

    /// A document was opened, edited or closed.
    fn changed(&mut self, editor: &mut Editor, uri: &Uri);

    /// A document was opened or saved.
    fn opened_or_saved(&mut self, _editor: &Editor) {}

    /// It may respond later.
    fn ask(&mut self, editor: &mut Editor, question: Question);

    fn report(&mut self, editor: &mut Editor, worker: WorkerId, report: Report);

    /// Starts the work that is due. It is called once no event waits, so that a burst of edits
    /// makes one job.
    fn schedule(&mut self, editor: &mut Editor, launcher: &mut Launcher);
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Uninitialized,
    Running,
    ShutDown,
}

struct Server<S> {
    service: S,
    editor: Editor,
    phase: Phase,
    has_exited: bool,
}

/// Says whether the client asked for the shutdown.
pub fn run(service: impl Service, worker: Command) -> bool {
    let (sender, events) = mpsc::channel();
    let mut launcher = Launcher::new(worker, sender.clone());
    thread::spawn(move || read_messages(&sender));
    let (editor, phase) = (Editor::default(), Phase::Uninitialized);
    let mut server = Server { service, editor, phase, has_exited: false };
    loop {
        for event in events.recv_timeout(POLL_INTERVAL).into_iter().chain(events.try_iter()) {
            server.handle(event);
            if server.has_exited || server.editor.is_gone {
                return server.phase == Phase::ShutDown;
            }
        }
        if server.phase == Phase::Running {
            server.service.schedule(&mut server.editor, &mut launcher);
        }
    }
}

fn read_messages(events: &Sender<Event>) {
    let mut input = io::stdin().lock();
    while let Some(message) = transport::read(&mut input) {
        let _ = events.send(Event::Message(message));
    }
    let _ = events.send(Event::EndOfInput);
}

impl<S: Service> Server<S> {
    fn handle(&mut self, event: Event) {
        match event {
            Event::Message(Ok(message)) => self.message(message),
            Event::Message(Err(fault)) => {
                self.editor.refuse(&Id::Null, &error(ErrorCodes::ParseError, fault));
            }
            Event::EndOfInput => self.has_exited = true,
            Event::Report(worker, report) if self.phase == Phase::Running => {
                self.service.report(&mut self.editor, worker, report);
            }
            Event::Report(..) => {}
        }
    }

    fn message(&mut self, message: Value) {
        let has = |key| message.get(key).is_some();
        if !has("method") && (has("result") || has("error")) {
            return;
        }
        let id = Id::deserialize(&message["id"]).unwrap_or(Id::Null);
        let parts = serde_json::from_value(message).map(RequestObject::into_parts);
        let Some((method, id, params)) = parts.ok().filter(|(method, ..)| !method.is_empty())
        else {
            let message = "a message is no request, response or notification of JSON-RPC 2.0";
            return self.editor.refuse(&id, &error(ErrorCodes::InvalidRequest, message));
        };
        let params = params.unwrap_or_default();
        match id {
            Some(id) if !self.editor.awaited.insert(id.clone()) => {
                self.editor.refuse(&id, &error(ErrorCodes::InvalidRequest, "this id is in use"));
            }
            Some(id) => {
                if let Err(error) = self.request(&id, method, params) {
                    self.editor.respond(&id, Err(error));
                }
            }
            None => {
                if let Err(Error { message, .. }) = self.notification(&method, params) {
                    self.editor.show(MessageType::Error, format!("rd ignored {method}: {message}"));
                }
            }
        }
    }

    fn request(&mut self, id: &Id, method: String, params: Value) -> Result<(), Error> {
        match (self.phase, LspRequestMethod::from(&*method)) {
            (Phase::Uninitialized, LspRequestMethod::Initialize) => self.initialize(id, &params),
            (Phase::Uninitialized, _) => {
                return Err(error(
                    ErrorCodes::ServerNotInitialized,
                    "`initialize` must come first",
                ));
            }
            (Phase::ShutDown, _) | (_, LspRequestMethod::Initialize) => {
                return Err(error(ErrorCodes::InvalidRequest, format!("too late for `{method}`")));
            }
            (_, LspRequestMethod::Shutdown) => {
                for other in self.editor.awaited.clone().iter().filter(|&other| other != id) {
                    self.cancel(other);
                }
                self.phase = Phase::ShutDown;
                self.editor.respond(id, Ok(Value::Null));
            }
            (_, known) if S::features().iter().any(|feature| feature.0 == known) => {
                let uri = parse_params(params["textDocument"]["uri"].clone())?;
                self.document(&uri)?;
                self.service
                    .ask(&mut self.editor, Question { id: id.clone(), uri, method, params });
            }
            _ => return Err(unknown_method(&method)),
        }
        Ok(())
    }

    fn initialize(&mut self, id: &Id, params: &Value) {
        self.editor.capabilities = params["capabilities"].clone();
        // The client lists them in the order of its preference.
        let offered = self.editor.capabilities["general"]["positionEncodings"].as_array();
        let known = offered.into_iter().flatten().find_map(|name| Encoding::deserialize(name).ok());
        self.editor.encoding = known.unwrap_or_default();
        let change = TextDocumentSyncKind::Incremental;
        let mut capabilities = json!({
            "positionEncoding": self.editor.encoding,
            "textDocumentSync": { "openClose": true, "change": change, "save": true },
        });
        for (_, key, value) in S::features() {
            capabilities[key] = value;
        }
        let server = json!({ "name": "rd", "version": env!("CARGO_PKG_VERSION") });
        self.editor.respond(id, Ok(json!({ "capabilities": capabilities, "serverInfo": server })));
        self.phase = Phase::Running;
    }

    fn cancel(&mut self, id: &Id) {
        self.editor.respond(id, Err(lsp_error(LspErrorCodes::RequestCancelled, "cancelled")));
    }

    fn notification(&mut self, method: &str, params: Value) -> Result<(), Error> {
        match LspNotificationMethod::from(method) {
            LspNotificationMethod::Exit => self.has_exited = true,
            _ if self.phase != Phase::Running => {}
            LspNotificationMethod::CancelRequest => {
                self.cancel(&parse_params::<CancelParams>(params)?.id.into());
            }
            LspNotificationMethod::TextDocumentDidOpen => self.open(parse_params(params)?),
            LspNotificationMethod::TextDocumentDidChange => self.change(parse_params(params)?)?,
            LspNotificationMethod::TextDocumentDidSave => {
                self.service.opened_or_saved(&self.editor)
            }
            LspNotificationMethod::TextDocumentDidClose => {
                let uri = parse_params::<DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.editor.documents.remove(&uri);
                self.editor.publish(&uri, Vec::new());
                self.service.changed(&mut self.editor, &uri);
            }
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, params: DidOpenTextDocumentParams) {
        let item = params.text_document;
        let document = Document {
            text: Text::new(item.text, self.editor.encoding),
            version: item.version,
            path: uri::to_path(&item.uri),
            is_rust: item.language_id == LanguageKind::Rust || item.uri.0.ends_with(".rs"),
        };
        self.editor.documents.insert(item.uri.clone(), document);
        self.service.changed(&mut self.editor, &item.uri);
        self.service.opened_or_saved(&self.editor);
    }

    fn change(&mut self, Changes { text_document, content_changes }: Changes) -> Result<(), Error> {
        let mut ranges = content_changes.iter().filter_map(|change| change.range);
        if ranges.any(|range| range.end < range.start) {
            return Err(error(ErrorCodes::InvalidParams, "a range ends before it starts"));
        }
        let (uri, encoding) = (text_document.text_document_identifier.uri, self.editor.encoding);
        let document = self.document(&uri)?;
        document.version = text_document.version;
        for Change { range, text } in content_changes {
            document.text = match range {
                Some(range) => document.text.replaced(range, &text),
                None => Text::new(text, encoding),
            };
        }
        self.service.changed(&mut self.editor, &uri);
        Ok(())
    }

    fn document(&mut self, uri: &Uri) -> Result<&mut Document, Error> {
        let document = self.editor.documents.get_mut(uri);
        document.ok_or_else(|| error(ErrorCodes::InvalidParams, format!("{uri} is not open")))
    }
}

/// The parameters of `didChange`. With the protocol crate's type, a change with a malformed range
/// would be read as one without a range, and replace the whole document.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Changes {
    text_document: VersionedTextDocumentIdentifier,
    content_changes: Vec<Change>,
}

#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}
