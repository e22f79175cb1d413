//! The server for the language of one grammar.
//!
//! One worker holds the parser, and does one job at a time. When the grammar changes a second
//! worker loads it, and takes over only once it is ready. So neither a slow grammar nor a broken
//! one interrupts the work on documents.

mod classes;
mod completion;
mod jobs;
mod ranges;

use std::collections::{HashSet, VecDeque};

use lsp_types::json_rpc::Id;
use lsp_types::{ErrorCodes, LspRequestMethod, MessageType, SemanticTokensRefreshRequest, Uri};
use serde_json::{Value, json};

pub use jobs::parse_as_worker;

use super::editor::{Editor, error};
use super::semantic_tokens;
use super::server::{Question, Service};
use super::watch::Stamp;
use super::worker::{Launcher, Report, Worker, WorkerId};
use jobs::Job;

#[derive(Default)]
pub struct Language {
    /// The worker with the last grammar that loaded.
    parser: Option<Worker>,
    /// The worker that is loading the grammar as it is now.
    loader: Option<Worker>,
    /// The files of the latest attempt to load. There are none if an attempt is due.
    files: Option<Vec<Stamp>>,
    /// Whether the user was told that the latest attempt failed.
    is_broken: bool,
    /// The documents that crashed a parser. They are left alone until they are edited.
    fatal: HashSet<Uri>,
    queue: VecDeque<Task>,
    /// What the parser is working on.
    current: Option<Task>,
}

/// A job, and where its result goes.
struct Task {
    job: Job,
    recipient: Recipient,
}

#[derive(PartialEq)]
enum Recipient {
    Request(Id),
    Diagnostics,
    /// The document has changed since its check began.
    Nobody,
}

impl Service for Language {
    fn features() -> Vec<(LspRequestMethod<'static>, &'static str, Value)> {
        vec![
            (LspRequestMethod::TextDocumentCompletion, "completionProvider", json!({})),
            (LspRequestMethod::TextDocumentFoldingRange, "foldingRangeProvider", json!(true)),
            (LspRequestMethod::TextDocumentSelectionRange, "selectionRangeProvider", json!(true)),
            semantic_tokens::feature(),
        ]
    }

    fn changed(&mut self, editor: &mut Editor, uri: &Uri) {
        let is_its_check =
            |task: &Task| task.job.uri == *uri && task.recipient == Recipient::Diagnostics;
        if let Some(task) = self.current.as_mut().filter(|task| is_its_check(task)) {
            task.recipient = Recipient::Nobody;
        }
        self.queue.retain(|task| !is_its_check(task));
        self.fatal.remove(uri);
        self.enqueue(editor, uri.clone(), None, Recipient::Diagnostics);
    }

    fn ask(&mut self, editor: &mut Editor, Question { id, uri, method, params }: Question) {
        self.enqueue(editor, uri, Some((method, params)), Recipient::Request(id));
    }

    fn report(&mut self, editor: &mut Editor, worker: WorkerId, report: Report) {
        let is_from = |slot: &Option<Worker>| slot.as_ref().is_some_and(|own| own.id == worker);
        if is_from(&self.loader) {
            match report {
                Report::Reads(stamp) => self.files.get_or_insert_default().push(stamp),
                Report::Ready => self.take_over(editor),
                Report::Ended(messages) => self.fail_to_load(editor, &messages),
                _ => {}
            }
        } else if is_from(&self.parser) {
            let task = self.current.take().map(|task| (task.job.uri, task.recipient));
            match (report, task) {
                (Report::Errors(errors), Some((uri, Recipient::Diagnostics))) => {
                    editor.publish(&uri, errors);
                }
                (Report::Answer(answer), Some((_, Recipient::Request(id)))) => {
                    editor.respond(&id, answer);
                }
                (Report::Ended(messages), task) => self.lose_parser(editor, &messages, task),
                _ => {}
            }
        }
    }

    fn schedule(&mut self, editor: &mut Editor, launcher: &mut Launcher) {
        if self.files.as_ref().is_none_or(|files| files.iter().any(Stamp::is_stale)) {
            self.files = Some(Vec::new());
            match launcher.launch() {
                Ok(worker) => self.loader = Some(worker),
                Err(error) => self.fail_to_load(editor, &format!("no process starts: {error}")),
            }
        }
        let awaits_first_grammar = self.parser.is_none() && self.loader.is_some();
        while !awaits_first_grammar
            && self.current.is_none()
            && let Some(task) = self.queue.pop_front()
        {
            let parser = self.parser.as_ref().filter(|_| !self.fatal.contains(&task.job.uri));
            match &task.recipient {
                Recipient::Request(id) if !editor.awaited.contains(id) => {}
                _ if parser.is_some_and(|parser| parser.send(&task.job).is_ok()) => {
                    self.current = Some(task);
                }
                Recipient::Request(id) => editor.respond(id, Ok(Value::Null)),
                _ => {}
            }
        }
    }
}

impl Language {
    /// The job takes the text as it is now, since that is what a request is about.
    fn enqueue(
        &mut self,
        editor: &Editor,
        uri: Uri,
        request: Option<(String, Value)>,
        recipient: Recipient,
    ) {
        if let Some(document) = editor.documents.get(&uri) {
            let (text, encoding) = (document.text.as_str().to_owned(), editor.encoding);
            let job = Job { uri, text, encoding, request };
            self.queue.push_back(Task { job, recipient });
        }
    }

    fn take_over(&mut self, editor: &mut Editor) {
        self.parser = self.loader.take();
        self.queue.extend(self.current.take());
        self.queue.retain(|task| matches!(task.recipient, Recipient::Request(_)));
        for uri in editor.documents.keys() {
            self.enqueue(editor, uri.clone(), None, Recipient::Diagnostics);
        }
        if std::mem::take(&mut self.is_broken) {
            editor.show(MessageType::Info, "rd has loaded the grammar".to_owned());
        }
        if editor.supports("/workspace/semanticTokens/refreshSupport") {
            editor.ask::<SemanticTokensRefreshRequest>();
        }
    }

    fn fail_to_load(&mut self, editor: &mut Editor, messages: &str) {
        (self.loader, self.is_broken) = (None, true);
        let outcome = if self.parser.is_some() { ", and keeps the last that worked" } else { "" };
        editor.show(MessageType::Error, format!("rd cannot use the grammar{outcome}:\n{messages}"));
    }

    fn lose_parser(&mut self, editor: &mut Editor, messages: &str, task: Option<(Uri, Recipient)>) {
        (self.parser, self.files) = (None, None);
        let message = format!("rd's parser stopped, and is started again. {messages}");
        if let Some((_, Recipient::Request(id))) = &task {
            editor.respond(id, Err(error(ErrorCodes::InternalError, &message)));
        }
        self.fatal.extend(task.map(|(uri, _)| uri));
        editor.show(MessageType::Error, message);
    }
}
