//! The symbols of a document: its module, and in that its rules, tokens and modes.

use std::ops::Range;

use lsp_types::{
    BaseSymbolInformation, DocumentSymbol, Location, SymbolInformation, SymbolKind, Uri,
};

use super::context::rest_of_declaration;
use super::index::Kind;
use super::requests::Part;

pub fn symbols(part: &Part<'_>) -> Vec<DocumentSymbol> {
    let (text, mut symbols) = (part.index.text(part.source), Vec::<DocumentSymbol>::new());
    for name in part.index.in_source(part.source).filter(|name| name.is_declaration) {
        let kind = match name.symbol.kind {
            Kind::Rule => SymbolKind::Function,
            Kind::Token => SymbolKind::EnumMember,
            Kind::Mode => SymbolKind::Namespace,
            _ => continue,
        };
        let last = rest_of_declaration(text, name.extent.start).last();
        let whole = name.extent.start..last.map_or(0, |(last, _)| last.end()).max(name.extent.end);
        let symbol = symbol(part, name.symbol.name, kind, name.extent.range(), whole);
        match symbols.last_mut() {
            Some(mode)
                if mode.kind == SymbolKind::Namespace && symbol.range.end <= mode.range.end =>
            {
                mode.children.get_or_insert_default().push(symbol);
            }
            _ => symbols.push(symbol),
        }
    }
    let header = &part.index.file.header;
    let Some(name) = header
        .location
        .and_then(|location| location.extent)
        .filter(|extent| extent.source == part.source)
    else {
        return symbols;
    };
    let body = part.index.places.0[part.source].body.clone();
    let module = symbol(part, &header.name.to_string(), SymbolKind::Module, name.range(), body);
    vec![DocumentSymbol { children: Some(symbols), ..module }]
}

fn symbol(
    part: &Part<'_>,
    name: &str,
    kind: SymbolKind,
    selection: Range<usize>,
    whole: Range<usize>,
) -> DocumentSymbol {
    let (whole, selection) = (part.text().range(whole), part.text().range(selection));
    DocumentSymbol::new(name.to_owned(), None, kind, None, None, whole, selection, None)
}

/// The same as a list, for a client that takes no tree.
pub fn flatten(
    symbols: Vec<DocumentSymbol>,
    container: Option<&str>,
    uri: &Uri,
) -> Vec<SymbolInformation> {
    let mut list = Vec::new();
    for DocumentSymbol { name, kind, range, children, .. } in symbols {
        let inner = flatten(children.unwrap_or_default(), Some(&name), uri);
        let base = BaseSymbolInformation::new(name, kind, None, container.map(str::to_owned));
        list.push(SymbolInformation::new(None, Location::new(uri.clone(), range), base));
        list.extend(inner);
    }
    list
}
