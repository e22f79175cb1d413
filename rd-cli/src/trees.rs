//! The formats in which `rd parse` prints a tree. None shows trivia, and none recurses.

use rd_runtime::tree::{Element, TokenRole, Visit};
use rd_runtime::{Error, Span, Tree};
use serde_json::{Value, json};

/// One node or token a line, indented, with its label and span.
#[must_use]
pub fn pretty<R>(tree: &Tree<'_, R>) -> String {
    format!("{tree:#}")
}

/// One line of JSON: an object with the nested `tree` and its `errors`.
#[must_use]
pub fn json<R>(tree: &Tree<'_, R>) -> String {
    let mut out = String::from(r#"{"tree":"#);
    for visit in visits(tree) {
        if !matches!(visit, Visit::Leave(_)) && out.ends_with('}') {
            out.push(',');
        }
        match visit {
            Visit::Enter(node) => out += &(fields("rule", node.into()) + r#","children":["#),
            Visit::Leave(_) => out += "]}",
            Visit::Token(token) => {
                out +=
                    &format!(r#"{},"text":{}"#, fields("token", token.into()), json!(token.text()));
                out += match token.role() {
                    TokenRole::Missing => r#","missing":true}"#,
                    TokenRole::Skipped => r#","skipped":true}"#,
                    _ => "}",
                };
            }
        }
    }
    let errors: Value = tree.errors().iter().map(error).collect();
    out + &format!(r#","errors":{errors}}}"#)
}

/// A Graphviz graph, with labels on its edges and what recovery did in red.
#[must_use]
pub fn dot<R>(tree: &Tree<'_, R>) -> String {
    let mut out = String::from("digraph tree {\n  ordering=out;\n  node [fontname=monospace];\n");
    out += "  edge [fontname=monospace, fontsize=10, arrowhead=none];\n";
    let mut open: Vec<usize> = Vec::new();
    for (id, visit) in visits(tree).enumerate() {
        let (element, text, style): (Element<'_, R>, _, _) = match visit {
            Visit::Leave(_) => {
                open.pop();
                continue;
            }
            Visit::Enter(node) => (node.into(), node.name().to_owned(), ""),
            Visit::Token(token) if token.role() != TokenRole::Matched => {
                (token.into(), token.to_string(), ", shape=box, color=red, fontcolor=red")
            }
            Visit::Token(token) if token.text().is_empty() => {
                (token.into(), token.name().to_owned(), ", shape=box")
            }
            Visit::Token(token) => (token.into(), token.to_string(), ", shape=box"),
        };
        out += &format!("  n{id} [label={}{style}];\n", dot_string(&text));
        if let Some(parent) = open.last() {
            let label = element.label().map(|label| format!(" [label={}]", dot_string(label)));
            out += &format!("  n{parent} -> n{id}{};\n", label.unwrap_or_default());
        }
        open.extend(element.as_node().map(|_| id));
    }
    out + "}"
}

fn visits<'t, R>(tree: &'t Tree<'_, R>) -> impl Iterator<Item = Visit<'t, R>> {
    tree.root().walk().filter(|visit| !matches!(visit, Visit::Token(token) if token.is_trivia()))
}

/// The start of the object of a node or token.
fn fields<R>(kind: &str, element: Element<'_, R>) -> String {
    let label = element.label().map(|label| format!(r#","label":{}"#, json!(label)));
    let (name, Span { start, end }) = (json!(element.name()), element.span());
    format!(r#"{{"{kind}":{name}{},"span":[{start},{end}]"#, label.unwrap_or_default())
}

fn error(error: &Error) -> Value {
    json!({
        "message": error.message(),
        "span": [error.span().start, error.span().end],
        "line": error.line(),
        "column": error.column(),
    })
}

/// Graphviz reads entities in a label, and escapes such as `\N`.
fn dot_string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
