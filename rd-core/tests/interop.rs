//! Errors and trees in the hands of miette, rowan and serde.

use miette::{Diagnostic, NarratableReportHandler, Report};
use rd_runtime::tree::Element;
use rd_runtime::{Span, grammar};
use serde_json::json;

grammar! {
    #[tree]
    mod lists;

    token WORD = r"[a-z]+";
    pub list ::= "(" items:(WORD | list)* ")";
}

#[test]
fn miette_shows_the_place_and_the_opener() {
    let src = "(a\n(b)";
    let error = lists::list(src).unwrap_err();
    let labels: Vec<_> =
        error.labels().unwrap().map(|it| (it.offset(), it.len(), it.primary())).collect();
    assert_eq!(labels, [(6, 0, true), (0, 1, false)]);

    let (report, mut text) = (Report::new(error).with_source_code(src), String::new());
    NarratableReportHandler::new().render_report(&mut text, &*report).unwrap();
    assert!(text.contains("found end of input") && text.contains("snippet line 2: (b)"), "{text}");
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Lists {}

impl rowan::Language for Lists {
    type Kind = u16;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> u16 {
        raw.0
    }

    fn kind_to_raw(kind: u16) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind)
    }
}

#[test]
fn rowan_gets_every_byte_and_node() {
    for src in [" (a (b c) d)\n", "(a $ (b", ""] {
        let tree = lists::list_parser().tree(src);
        let green = tree.to_rowan(|it| rowan::SyntaxKind(matches!(it, Element::Token(_)).into()));
        let root = rowan::SyntaxNode::<Lists>::new_root(green);
        assert_eq!(root.text(), src);
        let theirs = root.descendants().map(|it| std::ops::Range::<usize>::from(it.text_range()));
        assert!(theirs.eq(tree.root().descendants().map(|it| it.span().range())), "{src}");
    }
}

#[test]
fn serde_writes_errors_and_reads_spans() {
    let error = lists::list("() x").unwrap_err();
    let expected = json!({
        "kind": "Syntax",
        "message": "expected end of input, found \"x\"",
        "span": { "start": 3, "end": 4 },
        "line": 1,
        "column": 4,
        "expected": ["end of input"],
        "incomplete": false,
        "related": null,
        "help": null,
    });
    assert_eq!(json!(error), expected);
    assert_eq!(serde_json::from_value::<Span>(json!(error.span())).unwrap(), error.span());
}

#[test]
fn serde_writes_a_tree_as_a_flat_list() {
    let tree = json!(lists::list_parser().tree("(a ())"));
    let elements = tree["elements"].as_array().unwrap();
    let parents: Vec<_> = elements.iter().map(|element| &element["parent"]).collect();
    assert_eq!(json!(parents), json!([null, 0, 0, 0, 0, 4, 4, 0]));
    let word = json!({
        "name": "WORD",
        "label": "items",
        "span": { "start": 1, "end": 2 },
        "parent": 0,
        "token": { "role": "Matched", "text": "a" },
    });
    assert_eq!(elements[2], word);
    assert_eq!(tree["errors"], json!([]));
}
