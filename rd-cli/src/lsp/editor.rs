//! The client, as a server sees it: what it can do, what it has open, and what it waits for.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::PathBuf;

use lsp_types::json_rpc::{Error, Id};
use lsp_types::{
    Diagnostic, ErrorCodes, LspErrorCodes, MessageType, Notification,
    PublishDiagnosticsNotification, PublishDiagnosticsParams, Request, ShowMessageNotification,
    ShowMessageParams, Uri,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::text::{Encoding, Text};
use super::transport;

/// The result of a request.
pub type Answer = Result<Value, Error>;

#[derive(Default)]
pub struct Editor {
    /// As the client sent them. Old clients send `[]` for an empty object, which no type accepts.
    pub capabilities: Value,
    pub encoding: Encoding,
    pub documents: HashMap<Uri, Document>,
    /// The requests that have no response yet.
    pub awaited: HashSet<Id>,
    /// Whether the client has stopped reading.
    pub is_gone: bool,
    requests_sent: u64,
}

pub struct Document {
    pub text: Text,
    pub version: i32,
    pub path: Option<PathBuf>,
    pub is_rust: bool,
}

impl Editor {
    /// Whether the capability at this JSON pointer is set.
    pub fn supports(&self, pointer: &str) -> bool {
        self.capabilities.pointer(pointer) == Some(&Value::Bool(true))
    }

    /// Responds to a request, unless its cancellation has had the one response that it gets.
    pub fn respond(&mut self, id: &Id, answer: Answer) {
        if self.awaited.remove(id) {
            match answer {
                Ok(result) => self.send(json!({ "id": id, "result": result })),
                Err(error) => self.refuse(id, &error),
            }
        }
    }

    /// Responds to a message that was not taken as a request.
    pub fn refuse(&mut self, id: &Id, error: &Error) {
        self.send(json!({ "id": id, "error": error }));
    }

    pub fn publish(&mut self, uri: &Uri, diagnostics: Vec<Diagnostic>) {
        let version = self.documents.get(uri).map(|document| document.version);
        let params = PublishDiagnosticsParams { uri: uri.clone(), version, diagnostics };
        self.notify::<PublishDiagnosticsNotification>(&params);
    }

    pub fn show(&mut self, kind: MessageType, message: String) {
        self.notify::<ShowMessageNotification>(&ShowMessageParams { kind, message });
    }

    /// Sends a request whose response does not matter.
    pub fn ask<R: Request<Params = ()>>(&mut self) {
        self.requests_sent += 1;
        self.send(json!({ "id": self.requests_sent, "method": R::METHOD }));
    }

    fn notify<N: Notification>(&mut self, params: &N::Params) {
        self.send(json!({ "method": N::METHOD, "params": params }));
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.is_gone |= transport::write(&mut io::stdout().lock(), &message).is_err();
    }
}

pub fn error(code: ErrorCodes, message: impl Into<String>) -> Error {
    Error { code, message: message.into(), data: None }
}

/// An error with a code that the protocol adds to those of JSON-RPC.
pub fn lsp_error(code: LspErrorCodes, message: impl Into<String>) -> Error {
    error(ErrorCodes::Custom(code.into()), message)
}

pub fn unknown_method(method: &str) -> Error {
    error(ErrorCodes::MethodNotFound, format!("this server has no method `{method}`"))
}

pub fn parse_params<T: DeserializeOwned>(params: Value) -> Result<T, Error> {
    serde_json::from_value(params)
        .map_err(|fault| error(ErrorCodes::InvalidParams, format!("wrong parameters: {fault}")))
}

/// Runs a handler with the types of its request.
pub fn answer<R: Request>(
    params: Value,
    handler: impl FnOnce(R::Params) -> Result<R::Result, Error>,
) -> Answer {
    Ok(json!(handler(parse_params(params)?)?))
}
