//! `rd explain`

use rd_cli::explain::explain;
use serde_json::{Value, json};

use crate::{compile, examples};

const TEXTBOOK: &str = r#"mod g; E -> E "+" T | T; T -> T "*" F | F; F -> "(" E ")" | "id";"#;

/// The text, with one space between the words of each line.
fn text(grammar: &str, rule: Option<&str>) -> String {
    let text = explain(&compile(grammar), rule).unwrap().to_string();
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

fn data(grammar: &str) -> Value {
    serde_json::from_str(&explain(&compile(grammar), None).unwrap().to_json()).unwrap()
}

fn stage(data: &Value, name: &str) -> Vec<String> {
    let line = |rule: &Value| {
        let productions = rule["productions"].as_array().unwrap().iter();
        let productions: Vec<&str> = productions.map(|it| it.as_str().unwrap()).collect();
        format!("{} -> {}", rule["rule"].as_str().unwrap(), productions.join(" | "))
    };
    data[name].as_array().unwrap().iter().map(line).collect()
}

#[track_caller]
fn assert_says(grammar: &str, passages: &[&str]) {
    let text = text(grammar, None);
    for passage in passages {
        assert!(text.contains(passage), "no {passage:?} in:\n{text}");
    }
}

#[test]
fn the_expression_grammar_comes_out_as_in_the_textbook() {
    let expected = r#"As written

  E -> E "+" T | T
  T -> T "*" F | F
  F -> "(" E ")" | "id"

After removal of left recursion

  E  -> T E'
  E' -> "+" T E' | ε
  T  -> F T'
  T' -> "*" F T' | ε
  F  -> "(" E ")" | "id"

After factoring

  Nothing changes: no productions begin alike.

Nullable, FIRST and FOLLOW

  rule  nullable  FIRST     FOLLOW
  E     no        "(" "id"  ")" $
  E'    yes       "+"       ")" $
  T     no        "(" "id"  "+" ")" $
  T'    yes       "*"       "+" ")" $
  F     no        "(" "id"  "+" "*" ")" $

Prediction table

      "+"       "*"       "("        ")"  "id"  $
  E                       T E'            T E'
  E'  "+" T E'                       ε          ε
  T                       F T'            F T'
  T'  ε         "*" F T'             ε          ε
  F                       "(" E ")"       "id"

The grammar is LL(1) after these steps.
"#;
    assert_eq!(explain(&compile(TEXTBOOK), None).unwrap().to_string(), expected);
    assert!(include_str!("../../docs/explain.md").contains(expected));
}

#[test]
fn left_recursion_goes_before_factoring() {
    let data = data(r#"mod g; A -> A "x" "y" | A "x" "z" | "a" "b" | "a" "c";"#);
    assert_eq!(
        stage(&data, "without_left_recursion"),
        [r#"A -> "a" "b" A' | "a" "c" A'"#, r#"A' -> "x" "y" A' | "x" "z" A' | ε"#]
    );
    let factored = [
        r#"A -> "a" A''"#,
        r#"A' -> "x" A''' | ε"#,
        r#"A'' -> "b" A' | "c" A'"#,
        r#"A''' -> "y" A' | "z" A'"#,
    ];
    assert_eq!(stage(&data, "factored"), factored);
    assert_eq!(data["ll1"], true);
}

#[test]
fn factoring_alone() {
    assert_says(
        r#"mod g; S -> "c" A "d"; A -> "a" "b" | "a";"#,
        &[
            "Nothing changes: there is none.",
            "A -> \"a\" A'\nA' -> \"b\" | ε\n",
            "A' yes \"b\" \"d\"\n",
        ],
    );
}

#[test]
fn each_decision_says_what_it_needed() {
    let cases = [
        (r#"s ::= a "x" "y"; a ::= "x"?;"#, "lookahead", r#""x" "x" -> "x""#),
        (r#"#[greedy] s ::= "if" s ("else" s)? | "x";"#, "greedy", "always -> "),
        (r#"s ::= &("a" "b") t | u; t ::= "a" "b"; u ::= "a" "b"?;"#, "guard", r#"if &("a" "b")"#),
        (r#"#[backtrack] s ::= t | u; t ::= "a"; u ::= "a";"#, "backtrack", "if &(t)"),
        (r#"precedence { left "+"; } s ::= s "+" s | "x";"#, "precedence", r#""+" s≥2 s'"#),
        (r#"precedence { nonassoc "<"; } s ::= s "<" s | "x";"#, "precedence", "nonassoc error"),
        (r#"soft "a"; s ::= "a" | r"[a-z]";"#, "keyword", r#"always -> "a""#),
    ];
    for (rules, means, passage) in cases {
        let grammar = format!("mod g; {rules}");
        assert_says(&grammar, &[passage, "[1]", "The grammar has no conflict."]);
        assert_eq!(data(&grammar)["decisions"][0]["means"], means, "{rules}");
    }
}

#[test]
fn further_rewriting_is_listed() {
    let merged = r#"mod g; p ::= s "<" s | "(" p ")"; s ::= "x" | "(" s ")";"#;
    assert_says(merged, &["{p | s} is merged"]);
    assert_eq!(data(merged)["ll1"], false);
    assert_says(r#"mod g; list ::= "x" list | empty;"#, &["list is looped", "is LL(1)"]);
}

#[test]
fn conflicts_are_marked_in_the_table() {
    let grammar = r#"mod g; S -> "if" S | "if" S "else" S | "x";"#;
    assert_says(grammar, &["[1: CONFLICT]", "[1] CONFLICT in S' on \"else\"", "has 1 conflict."]);
    let cell = json!({ "tokens": ["\"else\""], "productions": ["\"else\" S", "ε"], "decision": 0 });
    assert_eq!(data(grammar)["table"][1]["cells"][0], cell);

    let purist = r#"#[ll1] mod g; p ::= s "<" s | "(" p ")"; s ::= "x" | "(" s ")";"#;
    assert_says(purist, &["CONFLICT in p on"]);
}

#[test]
fn one_rule_comes_with_the_rules_made_for_it() {
    let text = text(TEXTBOOK, Some("T"));
    assert!(text.contains("T -> F T'\nT' -> \"*\" F T' | ε\n") && !text.contains('E'), "{text}");
    let error = explain(&compile(TEXTBOOK), Some("X")).unwrap_err();
    assert_eq!(error.to_string(), "the grammar has no rule `X`; it has E, T, F");
}

#[test]
fn a_rule_without_a_function_is_shown_where_it_is_parsed() {
    let grammar = r#"mod g; value ::= call | "x"; call ::= value "(" ")";"#;
    let text = text(grammar, Some("call"));
    assert!(text.contains("call (becomes a loop inside value)"), "{text}");
    assert!(text.contains(r#"value' -> "(" ")" value' | ε"#), "{text}");
}

#[test]
fn a_kpl_statement_is_followed_by_three_tokens() {
    let json = explain(&examples("kpl")[0], Some("statement")).unwrap().to_json();
    let sets = &serde_json::from_str::<Value>(&json).unwrap()["sets"][0];
    assert_eq!(sets["follow"], json!(["\";\"", "\"end\"", "\"else\""]));
    assert_eq!((&sets["rule"], &sets["nullable"]), (&json!("statement"), &json!(true)));
}

#[test]
fn a_trace_applies_only_productions_that_are_listed() {
    let lua = &examples("lua")[0];
    let data = serde_json::from_str::<Value>(&explain(lua, None).unwrap().to_json()).unwrap();
    let is_listed = |name: &str, production: &str| {
        let mut rules = data["factored"].as_array().unwrap().iter().filter(|it| it["rule"] == name);
        rules.any(|rule| rule["productions"].as_array().unwrap().contains(&json!(production)))
    };
    let (src, mut applied) = ("for k, v in f{a = 1} do x.y, z = -k ^ 2 + v, g 'a' end", 0);
    let check = |row: rd_runtime::TraceRow<'_>| {
        if let Some((name, production)) = row.action().split_once(" -> ") {
            assert!(is_listed(name, production), "{row}");
            applied += 1;
        }
    };
    rd_cli::Interpreter::new(lua).unwrap().first().trace(src, check).unwrap();
    assert!(applied > 30);
}

#[test]
fn a_choice_left_to_run_time_is_listed_with_its_input_and_trees() {
    let grammar = r#"mod g; #[ordered] s ::= a | b; a ::= "x"+ "!"; b ::= "x" "x"* "!";"#;
    assert_says(grammar, &["Choices left to run time", "leaves 1 choice to run time"]);
    assert_eq!(
        data(grammar)["predictions"],
        json!([{"rule": "s", "tokens": ["\"x\""], "inputs": ["• x !"], "trees": [r#"(s (a "x" "!"))"#, r#"(s (b "x" "!"))"#], "winner": 0}])
    );
}
