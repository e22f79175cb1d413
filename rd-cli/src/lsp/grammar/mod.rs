//! The server for grammars.
//!
//! Each open grammar is checked by a worker of its own, which an edit replaces. Requests need only
//! the grammar as written, so the server answers them itself, whatever the workers are doing.

mod check;
mod colours;
mod completion;
mod context;
mod hover;
mod index;
mod lexemes;
mod outline;
mod references;
mod requests;
mod search;
mod workspace;

use std::collections::HashMap;
use std::path::PathBuf;
use std::thread;

use lsp_types::{
    CodeActionKind, CodeActionRequest, Diagnostic, DiagnosticSeverity, ErrorCodes, LspErrorCodes,
    LspRequestMethod, Uri,
};
use serde_json::{Value, json};

pub use check::{Finding, check_as_worker};

use super::editor::{Answer, Editor, answer, error, lsp_error};
use super::server::{Question, Service};
use super::watch::Stamp;
use super::worker::{Launcher, Report, Worker, WorkerId};
use workspace::Subject;

/// That of the main thread on Linux, on which the other commands read a grammar.
const STACK_BYTES: usize = 8 << 20;

#[derive(Default)]
pub struct Grammars {
    checks: HashMap<Uri, Check>,
    /// For each open file with no `mod` line, the files whose grammars include it. Finding them
    /// reads a whole crate, so it is not done for each edit.
    includers: HashMap<Uri, Vec<PathBuf>>,
    /// The requests for code actions that came before the findings of their document.
    waiting: Vec<Question>,
}

/// The check of one state of a document and of the files that it includes.
#[derive(Default)]
struct Check {
    worker: Option<Worker>,
    files: Vec<Stamp>,
    /// There are none until the worker has reported.
    findings: Option<Vec<Finding>>,
}

impl Service for Grammars {
    fn features() -> Vec<(LspRequestMethod<'static>, &'static str, Value)> {
        let mut features = requests::features();
        let kinds = json!({ "codeActionKinds": [CodeActionKind::QuickFix] });
        features.push((LspRequestMethod::TextDocumentCodeAction, "codeActionProvider", kinds));
        features
    }

    fn changed(&mut self, editor: &mut Editor, uri: &Uri) {
        let path = super::uri::to_path(uri);
        self.restart(|checked, check| {
            // Until its first findings, a check may not have told of all the files that it reads.
            checked == uri
                || check.findings.is_none()
                || check.files.iter().any(|file| Some(file.path()) == path.as_deref())
        });
        for question in self.waiting.extract_if(.., |question| question.uri == *uri) {
            let error = lsp_error(LspErrorCodes::ContentModified, "the document has changed");
            editor.respond(&question.id, Err(error));
        }
    }

    fn opened_or_saved(&mut self, editor: &Editor) {
        for (uri, before) in std::mem::take(&mut self.includers) {
            if editor.documents.contains_key(&uri) && self.subject(editor, &uri).includers != before
            {
                self.restart(|checked, _| *checked == uri);
            }
        }
    }

    fn ask(&mut self, editor: &mut Editor, question: Question) {
        if question.method == LspRequestMethod::TextDocumentCodeAction.as_str() {
            return match self.checks.get(&question.uri) {
                Some(Check { findings: Some(findings), .. }) => {
                    editor.respond(&question.id, fixes(findings, question.params));
                }
                _ => self.waiting.push(question),
            };
        }
        let Question { id, uri, method, params } = question;
        let subject = self.subject(editor, &uri);
        let nests =
            editor.supports("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport");
        let answer = apart(|| requests::respond(&subject, &method, params, nests));
        let failed = || Err(error(ErrorCodes::InternalError, format!("{method} failed")));
        editor.respond(&id, answer.unwrap_or_else(failed));
    }

    fn report(&mut self, editor: &mut Editor, worker: WorkerId, report: Report) {
        let is_its = |check: &Check| check.worker.as_ref().is_some_and(|own| own.id == worker);
        let Some((uri, check)) = self.checks.iter_mut().find(|(_, check)| is_its(check)) else {
            return;
        };
        let findings = match report {
            Report::Reads(stamp) => return check.files.push(stamp),
            Report::Findings { findings, is_final } => {
                check.worker.take_if(|_| is_final);
                findings
            }
            Report::Ended(messages) => {
                check.worker = None;
                failure(&messages)
            }
            _ => return,
        };
        let uri = uri.clone();
        self.publish(editor, &uri, findings);
    }

    fn schedule(&mut self, editor: &mut Editor, launcher: &mut Launcher) {
        self.restart(|_, check| check.files.iter().any(Stamp::is_stale));
        let due = editor.documents.keys().filter(|uri| !self.checks.contains_key(uri));
        for uri in due.cloned().collect::<Vec<_>>() {
            self.checks.insert(uri.clone(), Check::default());
            let subject = self.subject(editor, &uri);
            if subject.buffer.bodies().is_empty() {
                self.publish(editor, &uri, Vec::new());
                continue;
            }
            match launcher.launch().and_then(|worker| worker.send(&subject).map(|()| worker)) {
                Ok(worker) => self.checks.entry(uri).or_default().worker = Some(worker),
                Err(error) => self.publish(editor, &uri, failure(&error.to_string())),
            }
        }
    }
}

impl Grammars {
    fn subject(&mut self, editor: &Editor, uri: &Uri) -> Subject {
        let mut subject = Subject::new(editor, uri);
        if subject.buffer.is_fragment() {
            let find = || apart(|| search::includers(&subject)).unwrap_or_default();
            subject.includers = self.includers.entry(uri.clone()).or_insert_with(find).clone();
        }
        subject
    }

    /// Drops checks, which kills their workers. [`Service::schedule`] starts them anew.
    fn restart(&mut self, is_stale: impl Fn(&Uri, &Check) -> bool) {
        self.checks.retain(|uri, check| !is_stale(uri, check));
    }

    fn publish(&mut self, editor: &mut Editor, uri: &Uri, findings: Vec<Finding>) {
        editor.publish(uri, findings.iter().map(|finding| finding.diagnostic.clone()).collect());
        for question in self.waiting.extract_if(.., |question| question.uri == *uri) {
            editor.respond(&question.id, fixes(&findings, question.params));
        }
        self.checks.entry(uri.clone()).or_default().findings = Some(findings);
    }
}

/// Runs work that reads grammars on a thread of its own. `proc_macro2` keeps the text of every
/// token until its thread ends, and a panic there costs one answer and not the session.
fn apart<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    thread::scope(|scope| {
        thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok()?.join().ok()
    })
}

fn fixes(findings: &[Finding], params: Value) -> Answer {
    answer::<CodeActionRequest>(params, |params| {
        let is_wanted = |kinds: &Vec<_>| kinds.contains(&CodeActionKind::QuickFix);
        if !params.context.only.as_ref().is_none_or(is_wanted) {
            return Ok(None);
        }
        // Editors mark the line of a fault, and the cursor is seldom on its very token.
        let lines = params.range.start.line..=params.range.end.line;
        let is_near = |finding: &&Finding| {
            let range = finding.diagnostic.range;
            range.start.line <= *lines.end() && *lines.start() <= range.end.line
        };
        let fixes = findings.iter().filter(is_near).filter_map(|finding| finding.fix.clone());
        Ok(Some(fixes.map(Into::into).collect()))
    })
}

/// Silence would say that the grammar is sound.
fn failure(cause: &str) -> Vec<Finding> {
    let diagnostic = Diagnostic {
        severity: Some(DiagnosticSeverity::Error),
        source: Some("rd".to_owned()),
        message: format!("rd could not finish checking this grammar. {cause}").into(),
        ..Diagnostic::default()
    };
    vec![Finding { diagnostic, fix: None }]
}
