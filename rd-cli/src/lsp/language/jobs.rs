//! The worker that holds a parser.

use lsp_types::{
    CompletionRequest, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity,
    FoldingRangeRequest, Location, LspRequestMethod, SelectionRangeRequest, SemanticTokensRequest,
    Uri,
};
use rd_grammar::Compiled;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::classes::Classes;
use super::{completion, ranges};
use crate::Parser;
use crate::lsp::editor::{Answer, answer, unknown_method};
use crate::lsp::text::{Encoding, Text};
use crate::lsp::worker::{self, Report};

#[derive(Deserialize, Serialize)]
pub struct Job {
    pub uri: Uri,
    pub text: String,
    pub encoding: Encoding,
    /// A method and its parameters. Without one, the job is to find the errors.
    pub request: Option<(String, Value)>,
}

/// The worker of [`serve_language`](crate::lsp::serve_language). `load` is to load the grammar
/// and, if it can, to pass it and its parser to the function that it is given, which serves until
/// the server ends the process.
pub fn parse_as_worker<T>(load: impl FnOnce(&dyn Fn(&Compiled, Parser<'_>)) -> T) -> T {
    // The jobs are awaited from the start, so that loading does not outlive the server.
    let jobs = worker::jobs();
    load(&|compiled, parser| {
        let classes = Classes::new(&compiled.plan.grammar.vocabulary);
        worker::report(&Report::Ready);
        for Job { uri, text, encoding, request } in &jobs {
            let text = Text::new(text, encoding);
            worker::report(&match request {
                Some((method, params)) => {
                    Report::Answer(respond(parser, &classes, &text, &method, params))
                }
                None => {
                    let errors = parser.errors(text.as_str());
                    Report::Errors(errors.iter().map(|error| convert(error, &uri, &text)).collect())
                }
            });
        }
    })
}

fn respond(
    parser: Parser<'_>,
    classes: &Classes<'_>,
    text: &Text,
    method: &str,
    params: Value,
) -> Answer {
    let tree = parser.tree(text.as_str());
    match LspRequestMethod::from(method) {
        LspRequestMethod::TextDocumentCompletion => answer::<CompletionRequest>(params, |params| {
            let offset = text.offset(params.text_document_position_params.position);
            Ok(Some(completion::keywords(parser, classes, &tree, text, offset).into()))
        }),
        LspRequestMethod::TextDocumentSemanticTokensFull => {
            answer::<SemanticTokensRequest>(params, |_| Ok(Some(classes.encode(&tree, text))))
        }
        LspRequestMethod::TextDocumentFoldingRange => {
            answer::<FoldingRangeRequest>(params, |_| Ok(Some(ranges::folds(&tree, text))))
        }
        LspRequestMethod::TextDocumentSelectionRange => {
            answer::<SelectionRangeRequest>(params, |params| {
                let select = |position| ranges::selection(&tree, text, text.offset(position));
                Ok(Some(params.positions.into_iter().map(select).collect()))
            })
        }
        _ => Err(unknown_method(method)),
    }
}

fn convert(error: &rd_runtime::Error, uri: &Uri, text: &Text) -> Diagnostic {
    let help = error.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    let related = error.related().map(|(span, note)| {
        let location = Location::new(uri.clone(), text.range(span.into()));
        vec![DiagnosticRelatedInformation::new(location, note.to_owned())]
    });
    Diagnostic {
        range: text.range(error.span().into()),
        severity: Some(DiagnosticSeverity::Error),
        source: Some("rd".to_owned()),
        message: format!("{}{help}", error.message()).into(),
        related_information: related,
        ..Diagnostic::default()
    }
}
