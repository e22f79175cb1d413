//! The formats of `rd parse`.

use rd_cli::trees;
use serde_json::{Value, json};

use crate::depth::with_stack;

rd_runtime::grammar! {
    #[tree] mod sums;
    token TEXT = r#""[^"]*""#;
    sum ::= sum "+" right:TEXT | TEXT;
}

#[test]
fn json_nests_as_the_tree_does() {
    let text = trees::json(&sums::sum_parser().tree("\"}\" + \"\\\n\""));
    let first = json!({ "token": "TEXT", "span": [0, 3], "text": "\"}\"" });
    let children = json!([
        { "rule": "sum", "span": [0, 3], "children": [first] },
        { "token": "\"+\"", "span": [4, 5], "text": "+" },
        { "token": "TEXT", "label": "right", "span": [6, 10], "text": "\"\\\n\"" },
    ]);
    let tree = json!({ "rule": "sum", "span": [0, 10], "children": children });
    assert_eq!(
        serde_json::from_str::<Value>(&text).unwrap(),
        json!({ "tree": tree, "errors": [] })
    );
}

#[test]
fn json_holds_errors_and_repairs() {
    let text = trees::json(&sums::sum_parser().tree("\"\" +"));
    let data: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(data["errors"][0]["column"], 5);
    assert!(text.contains(r#""missing":true"#) || text.contains(r#""skipped":true"#), "{text}");
}

#[test]
fn dot_has_an_edge_for_each_child_and_escapes_its_labels() {
    let text = trees::dot(&sums::sum_parser().tree(r#""a" + "\N&lt;""#));
    let lines: Vec<&str> = text.lines().skip(4).map(str::trim).collect();
    let expected = [
        r#"n0 [label="sum"];"#,
        r#"n1 [label="sum"];"#,
        r#"n0 -> n1;"#,
        r#"n2 [label="\"\\\"a\\\"\"", shape=box];"#,
        r#"n1 -> n2;"#,
        r#"n4 [label="\"+\"", shape=box];"#,
        r#"n0 -> n4;"#,
        r#"n5 [label="\"\\\"\\\\N&amp;lt;\\\"\"", shape=box];"#,
        r#"n0 -> n5 [label="right"];"#,
        "}",
    ];
    assert_eq!(lines, expected);
}

#[test]
fn no_format_recurses() {
    const DEPTH: usize = 10_000;
    with_stack(128, || {
        let src = "\"\"+".repeat(DEPTH - 1) + "\"\"";
        let tree = sums::sum_parser().tree(&src);
        for format in [trees::pretty, trees::json, trees::dot] {
            assert_eq!(format(&tree).matches("sum").count(), DEPTH);
        }
    });
}
