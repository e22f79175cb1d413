//! Traces and explanations of a grammar of characters show its terminals as they were written.

use crate::run::Folder;

const OVERLAPPING: &str = r#"#[characters] mod m;
    s ::= r"[a-m]" "1" | r"[k-z]" "2" | "(" r"[a-z]+" ":in" ")" | "[" (r"[a-z]" - "i") "]";"#;

fn rows(output: &str) -> Vec<String> {
    output.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

fn folder() -> Folder {
    Folder::with(&[("g.rd", OVERLAPPING)])
}

#[test]
fn a_trace_matches_each_terminal_in_one_step() {
    let trace = |input| rows(&folder().feed("parse g.rd - --trace", input).ok());
    assert_eq!(
        trace("(kin:in)")[1..],
        [
            r#"(kin:in) $ match "(""#,
            r#"kin:in) $ match r"[a-z]+""#,
            r#":in) $ match ":in""#,
            r#") $ match ")""#,
            "$ accept"
        ]
    );
    assert_eq!(trace("[n]")[2], r#"n] $ match (r"[a-z]" - "i")"#);
    assert_eq!(trace("i1")[1], r#"i1 $ match r"[a-m]""#);
    assert_eq!(trace("k2")[1], r#"k2 $ match (r"[a-m]" & r"[k-z]")"#);
}

#[test]
fn an_explanation_has_no_rule_for_a_terminal_and_cuts_classes_in_their_own_terms() {
    let rows = rows(&folder().rd("explain g.rd").ok());
    let start = rows.iter().position(|row| row == "After factoring").unwrap() + 2;
    let mut rules: Vec<&str> =
        rows[start..].iter().map(String::as_str).take_while(|row| !row.is_empty()).collect();
    rules.sort_unstable();
    assert_eq!(
        rules,
        [
            r#"s -> (r"[a-m]" & r"[k-z]") s'"#,
            r#"s' -> "1" | "2""#,
            r#"| "(" r"[a-z]+" ":in" ")""#,
            r#"| "[" (r"[a-z]" - "i") "]""#,
            r#"| r"[a-m]" "1""#,
            r#"| r"[k-z]" "2""#,
        ]
    );
    assert!(rows.iter().any(|row| row.starts_with(r#"on (r"[k-z]" - r"[a-m]")"#)), "{rows:#?}");
}
