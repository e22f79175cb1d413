//! The worker that finds the faults of a document's grammars.

use std::collections::HashMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use lsp_types::{
    CodeAction, CodeActionKind, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag,
    Range, TextEdit, Uri, WorkspaceEdit,
};
use rd_grammar::diagnostics::{Code, Diagnostic, Edit};
use rd_grammar::source::{Extent, Source};
use rd_grammar::syntax::Parsed;
use rd_grammar::syntax::ast::Text;
use serde::{Deserialize, Serialize};

use super::STACK_BYTES;
use super::lexemes::lexemes;
use super::workspace::{Grammar, Places, Purpose, Subject};
use crate::lsp::worker::{self, Report};

/// After this long, the faults of notation and names are reported without waiting for the plan.
/// Reporting them at once would make the conflicts of every grammar flicker at each keystroke.
const PATIENCE: Duration = Duration::from_millis(200);

/// A diagnostic, and the code action that mends it.
#[derive(Deserialize, PartialEq, Serialize)]
pub struct Finding {
    pub diagnostic: lsp_types::Diagnostic,
    pub fix: Option<CodeAction>,
}

/// The worker of [`serve_grammars`](crate::lsp::serve_grammars). It checks one document.
pub fn check_as_worker() {
    let Ok(subject) = worker::jobs::<Subject>().recv() else { return };
    let mut is_whole = true;
    let mut findings = thread::scope(|scope| {
        let (_running, finished) = mpsc::channel::<()>();
        let subject = &subject;
        let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
            if finished.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                let findings = find(subject, |parsed| rd_grammar::lower_only(parsed).1);
                worker::report(&Report::Findings { findings, is_final: false });
            }
        });
        find(subject, |mut parsed| {
            is_whole &= !put_off_lost_input(&mut parsed);
            all_passes(parsed)
        })
    });
    if !is_whole {
        worker::report(&Report::Findings { findings, is_final: false });
        findings = find(&subject, all_passes);
    }
    worker::report(&Report::Findings { findings, is_final: true });
}

fn all_passes(parsed: Parsed) -> Vec<Diagnostic> {
    let mut outcome = rd_grammar::compile(parsed);
    rd_grammar::generate(&mut outcome);
    outcome.diagnostics
}

/// Allows the warning `loses_input`, and says whether the grammar could get it. The search for a
/// lost sentence can take several times as long as all other passes, which should not wait for it.
fn put_off_lost_input(parsed: &mut Parsed) -> bool {
    let Some(file) = &mut parsed.file else { return false };
    let (value, location) = (Code::LosesInput.name().to_owned(), file.start());
    file.header.allow.push(Text { value, span: location.first, location });
    file.rules.iter().any(|rule| rule.greedy.or(rule.backtrack).is_some())
}

fn find(subject: &Subject, mut passes: impl FnMut(Parsed) -> Vec<Diagnostic>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for Grammar { parsed, places, .. } in subject.grammars(Purpose::Check) {
        let Some(own) = places.source(&subject.buffer.uri) else { continue };
        let (sources, earlier) = (parsed.sources.clone(), findings.len());
        for fault in passes(parsed) {
            let finding = range(&fault, &places, own, &sources).map(|range| {
                let diagnostic = convert(&fault, range, &places, own);
                Finding { fix: fix(&fault, &diagnostic, &places), diagnostic }
            });
            // Two grammars that include one file find the same faults in it.
            findings.extend(finding.filter(|finding| !findings[..earlier].contains(finding)));
        }
    }
    findings
}

/// Where the document, which is source number `own`, shows a fault.
fn range(fault: &Diagnostic, places: &Places, own: usize, sources: &[Source]) -> Option<Range> {
    let start = Extent { source: 0, start: 0, end: 0 };
    let main = fault.labels[0].location.extent.unwrap_or(start);
    if main.source == own {
        return Some(places.locate(main).range);
    }
    if own != 0 || !fault.is_error() {
        return None;
    }
    // An error in an included file stops this grammar too, so it shows on the `include`.
    let (root, path) = (&places.0[0], format!("{:?}", sources[main.source].name));
    let lexemes: Vec<_> = lexemes(root.text.as_str(), root.body.clone()).collect();
    let includes =
        || lexemes.windows(2).filter(|pair| pair[0].text == "include").map(|pair| pair[1]);
    let literal = includes().find(|literal| literal.text == path).or_else(|| includes().next());
    Some(
        literal
            .map_or_else(|| places.locate(start).range, |lexeme| root.text.range(lexeme.range())),
    )
}

fn convert(fault: &Diagnostic, range: Range, places: &Places, own: usize) -> lsp_types::Diagnostic {
    let mut lines = vec![fault.message.clone()];
    let mut related = Vec::new();
    for (number, label) in fault.labels.iter().enumerate() {
        match label.location.extent {
            Some(extent) if number > 0 || extent.source != own => {
                let text = if label.text.is_empty() { &fault.message } else { &label.text };
                related
                    .push(DiagnosticRelatedInformation::new(places.locate(extent), text.clone()));
            }
            _ => lines.extend(Some(label.text.clone()).filter(|text| !text.is_empty())),
        }
    }
    // The lines of a note may be aligned, as the two readings of a conflict are.
    let indented = |text: &str| text.replace('\n', "\n      ");
    lines.extend(fault.notes.iter().map(|note| format!("note: {}", indented(note))));
    lines.extend(fault.help.iter().map(|help| format!("help: {}", indented(help))));
    let is_unused = fault.code.name().starts_with("unused_");
    lsp_types::Diagnostic {
        range,
        severity: Some(match fault.is_error() {
            true => DiagnosticSeverity::Error,
            false => DiagnosticSeverity::Warning,
        }),
        code: Some(fault.code.name().to_owned().into()),
        source: Some("rd".to_owned()),
        message: lines.join("\n").into(),
        tags: is_unused.then(|| vec![DiagnosticTag::Unnecessary]),
        related_information: Some(related).filter(|related| !related.is_empty()),
        ..lsp_types::Diagnostic::default()
    }
}

fn fix(fault: &Diagnostic, shown: &lsp_types::Diagnostic, places: &Places) -> Option<CodeAction> {
    let mut changes: HashMap<Uri, Vec<TextEdit>> = HashMap::new();
    for edit in &fault.edits {
        let (extent, text) = match edit {
            Edit::Insert(place, text) => {
                (place.extent.map(|extent| Extent { end: extent.start, ..extent }), text)
            }
            Edit::Append(place, text) => {
                (place.extent.map(|extent| Extent { start: extent.end, ..extent }), text)
            }
            Edit::Replace(place, text) => (place.extent, text),
        };
        let location = places.locate(extent?);
        let text = text.replace('\n', &places.0[extent?.source].line_end);
        changes.entry(location.uri).or_default().push(TextEdit::new(location.range, text));
    }
    let is_short = |text: &str| !text.trim().is_empty() && !text.trim().contains('\n');
    let title = match &fault.edits[..] {
        [] => return None,
        [Edit::Insert(_, text) | Edit::Append(_, text)] if is_short(text) => {
            format!("Insert `{}`", text.trim())
        }
        [Edit::Replace(_, text)] if is_short(text) => format!("Change to `{}`", text.trim()),
        _ => fault.help.as_ref()?.lines().next()?.trim_end_matches(':').to_owned(),
    };
    Some(CodeAction {
        title,
        kind: Some(CodeActionKind::QuickFix),
        diagnostics: Some(vec![shown.clone()]),
        is_preferred: Some(true),
        edit: Some(WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() }),
        ..CodeAction::default()
    })
}
