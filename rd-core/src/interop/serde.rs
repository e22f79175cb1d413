//! Errors and trees as serde data. Spans and the plain enums derive theirs.

use alloc::vec::Vec;

use serde::{Serialize, Serializer};

use crate::tree::{Element, Node, TokenRole, Visit};
use crate::{Error, ErrorKind, Expected, Span, Tree};

/// As its name.
impl Serialize for Expected {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[derive(Serialize)]
#[serde(rename = "Error")]
struct ErrorData<'a> {
    kind: ErrorKind,
    message: &'a str,
    span: Span,
    line: usize,
    column: usize,
    expected: &'a [Expected],
    incomplete: bool,
    related: Option<Related<'a>>,
    help: Option<&'a str>,
}

#[derive(Serialize)]
struct Related<'a> {
    span: Span,
    note: &'a str,
}

impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let data = ErrorData {
            kind: self.kind(),
            message: self.message(),
            span: self.span(),
            line: self.line(),
            column: self.column(),
            expected: self.expected(),
            incomplete: self.is_incomplete(),
            related: self.related().map(|(span, note)| Related { span, note }),
            help: self.help(),
        };
        data.serialize(serializer)
    }
}

#[derive(Serialize)]
#[serde(rename = "Tree")]
struct TreeData<'a> {
    elements: Vec<ElementData<'a>>,
    errors: &'a [Error],
}

#[derive(Serialize)]
#[serde(rename = "Element")]
struct ElementData<'a> {
    name: &'a str,
    label: Option<&'a str>,
    span: Span,
    parent: Option<usize>,
    token: Option<TokenData<'a>>,
}

#[derive(Serialize)]
#[serde(rename = "Token")]
struct TokenData<'a> {
    role: TokenRole,
    text: &'a str,
}

/// As `elements` and `errors`. Serde nests by recursion, so the elements are a flat list, each
/// node before its children, in which `parent` is a position.
impl<R> Serialize for Tree<'_, R> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        TreeData { elements: flatten(self.root()), errors: self.errors() }.serialize(serializer)
    }
}

fn flatten<R>(root: Node<'_, R>) -> Vec<ElementData<'_>> {
    let (mut elements, mut open) = (Vec::new(), Vec::new());
    for visit in root.walk() {
        let parent = open.last().copied();
        let element = match visit {
            Visit::Enter(node) => {
                open.push(elements.len());
                Element::Node(node)
            }
            Visit::Token(token) => Element::Token(token),
            Visit::Leave(_) => {
                open.pop();
                continue;
            }
        };
        let token =
            element.as_token().map(|token| TokenData { role: token.role(), text: token.text() });
        let (name, label, span) = (element.name(), element.label(), element.span());
        elements.push(ElementData { name, label, span, parent, token });
    }
    elements
}
