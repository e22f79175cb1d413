//! Hands each request about a grammar to the module that answers it.

use lsp_types::{
    CompletionRequest, Definition, DefinitionRequest, DocumentHighlight, DocumentHighlightRequest,
    DocumentSymbolRequest, HoverRequest, LspRequestMethod, Position, PrepareRenameRequest,
    ReferencesRequest, RenameRequest, SemanticTokensRequest,
};
use serde_json::{Value, json};

use super::index::{Index, Occurrence};
use super::workspace::{Grammar, Purpose, Subject};
use super::{colours, completion, hover, outline, references};
use crate::lsp::editor::{Answer, answer, unknown_method};
use crate::lsp::semantic_tokens;
use crate::lsp::text::Text;

pub fn features() -> Vec<(LspRequestMethod<'static>, &'static str, Value)> {
    use LspRequestMethod::*;
    let rename = json!({ "prepareProvider": true });
    vec![
        (TextDocumentCompletion, "completionProvider", json!({})),
        (TextDocumentDefinition, "definitionProvider", json!(true)),
        (TextDocumentDocumentHighlight, "documentHighlightProvider", json!(true)),
        (TextDocumentDocumentSymbol, "documentSymbolProvider", json!(true)),
        (TextDocumentHover, "hoverProvider", json!(true)),
        (TextDocumentPrepareRename, "renameProvider", rename.clone()),
        (TextDocumentReferences, "referencesProvider", json!(true)),
        (TextDocumentRename, "renameProvider", rename),
        semantic_tokens::feature(),
    ]
}

/// The document, as a part of one grammar.
pub struct Part<'g> {
    pub index: Index<'g>,
    /// The number of the document among the grammar's sources.
    pub source: usize,
}

impl<'g> Part<'g> {
    pub fn text(&self) -> &'g Text {
        &self.index.places.0[self.source].text
    }
}

/// `nests` says whether the client takes symbols as a tree.
pub fn respond(subject: &Subject, method: &str, params: Value, nests: bool) -> Answer {
    use LspRequestMethod::*;
    let grammars = subject.grammars(Purpose::Navigate);
    let parts = parts(subject, &grammars);
    let name_at = |position| name_at(&parts, position);
    match LspRequestMethod::from(method) {
        TextDocumentCompletion => answer::<CompletionRequest>(params, |params| {
            let found = part_at(&parts, params.text_document_position_params.position);
            Ok(found.map(|(part, offset)| completion::items(part, offset).into()))
        }),
        TextDocumentDefinition => answer::<DefinitionRequest>(params, |params| {
            Ok(name_at(params.text_document_position_params.position).map(|(part, name)| {
                let declarations =
                    part.index.of(name.symbol).filter(|occurrence| occurrence.is_declaration);
                let locations =
                    declarations.map(|declaration| part.index.places.locate(declaration.extent));
                Definition::LocationList(locations.collect()).into()
            }))
        }),
        TextDocumentDocumentHighlight => answer::<DocumentHighlightRequest>(params, |params| {
            Ok(name_at(params.text_document_position_params.position).map(|(part, name)| {
                let same = part
                    .index
                    .in_source(part.source)
                    .filter(|occurrence| occurrence.symbol == name.symbol);
                same.map(|occurrence| {
                    DocumentHighlight::new(part.text().range(occurrence.extent.range()), None)
                })
                .collect()
            }))
        }),
        TextDocumentDocumentSymbol => answer::<DocumentSymbolRequest>(params, |_| {
            let symbols = parts.iter().flat_map(outline::symbols).collect::<Vec<_>>();
            Ok(Some(match nests {
                true => symbols.into(),
                false => outline::flatten(symbols, None, &subject.buffer.uri).into(),
            }))
        }),
        TextDocumentHover => answer::<HoverRequest>(params, |params| {
            let found = name_at(params.text_document_position_params.position);
            Ok(found.and_then(|(part, name)| hover::describe(part, name)))
        }),
        TextDocumentPrepareRename => answer::<PrepareRenameRequest>(params, |params| {
            let found = name_at(params.text_document_position_params.position);
            found.map(|(part, name)| Ok(references::prepare_rename(part, name)?.into())).transpose()
        }),
        TextDocumentReferences => answer::<ReferencesRequest>(params, |params| {
            let with_declarations = params.context.include_declaration;
            let found = name_at(params.text_document_position_params.position);
            Ok(found.map(|(part, name)| references::find(subject, part, name, with_declarations)))
        }),
        TextDocumentRename => answer::<RenameRequest>(params, |params| {
            let found = name_at(params.text_document_position_params.position);
            let rename = |(part, name)| references::rename(subject, part, name, &params.new_name);
            found.map(rename).transpose()
        }),
        TextDocumentSemanticTokensFull => {
            answer::<SemanticTokensRequest>(params, |_| Ok(Some(colours::encode(subject, &parts))))
        }
        _ => Err(unknown_method(method)),
    }
}

/// A Rust file has a part for each `grammar!`. An included file has one, however many include it.
fn parts<'g>(subject: &Subject, grammars: &'g [Grammar]) -> Vec<Part<'g>> {
    let part = |grammar: &'g Grammar| {
        Some(Part {
            source: grammar.places.source(&subject.buffer.uri)?,
            index: Index::new(grammar)?,
        })
    };
    let mut parts: Vec<_> = grammars.iter().filter_map(part).collect();
    parts.dedup_by_key(|part| part.index.places.0[part.source].body.clone());
    parts
}

fn part_at<'p, 'g>(parts: &'p [Part<'g>], position: Position) -> Option<(&'p Part<'g>, usize)> {
    parts.iter().find_map(|part| {
        let (offset, body) = (part.text().offset(position), &part.index.places.0[part.source].body);
        (body.start..=body.end).contains(&offset).then_some((part, offset))
    })
}

fn name_at<'p, 'g>(
    parts: &'p [Part<'g>],
    position: Position,
) -> Option<(&'p Part<'g>, Occurrence<'g>)> {
    let (part, offset) = part_at(parts, position)?;
    Some((part, part.index.at(part.source, offset)?))
}
