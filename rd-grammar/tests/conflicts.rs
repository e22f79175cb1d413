//! The passes of `conflicts`, from a grammar to the examples that they find and the fixes that they advise.

use std::path::Path;

use rd_grammar::diagnostics::Diagnostic;
use rd_grammar::source::Source;
use rd_grammar::{Example, Outcome, Prediction, syntax};

fn compile(rules: &str) -> Outcome {
    let source = Source::new("test.rd", &format!("mod g; {rules}"));
    rd_grammar::compile(syntax::parse_text(source, Path::new(".")))
}

#[track_caller]
fn only_diagnostic(rules: &str) -> Diagnostic {
    let mut diagnostics = compile(rules).diagnostics;
    assert_eq!(diagnostics.len(), 1, "{diagnostics:#?}");
    diagnostics.remove(0)
}

/// The two readings or inputs that a conflict is shown by.
#[track_caller]
fn examples(rules: &str) -> Vec<String> {
    let diagnostic = only_diagnostic(rules);
    let lines = diagnostic.notes.iter().flat_map(|note| note.lines());
    lines
        .filter(|line| line.starts_with("reading ") || line.starts_with("input "))
        .map(String::from)
        .collect()
}

#[track_caller]
fn advice(rules: &str) -> String {
    only_diagnostic(rules).help.unwrap()
}

const DANGLING_ELSE: &str = r#"stat ::= "if" stat | "if" stat "else" stat | "x";"#;
/// One of two actions has to run five tokens before the evidence.
const LATE_EVIDENCE: &str = r#"s ::= a t t t t "x" | b t t t t "y";
    a ::= "n" => {}; b ::= "n" => {}; t ::= "t" => {};"#;

#[test]
fn the_search_adds_the_caller_that_an_ambiguity_needs() {
    assert_eq!(
        examples(DANGLING_ELSE),
        ["reading 1: if «stat: if x» • else x", "reading 2: if «stat: if x • else x»"]
    );
}

#[test]
fn the_search_takes_the_shortest_way_from_the_entry() {
    let rules = format!(r#"file ::= "a" "b" "c" stat | "[" stat "]"; {DANGLING_ELSE}"#);
    assert_eq!(
        only_diagnostic(&rules).message,
        "the input `[ if if x else x ]` can be read in two ways"
    );
}

#[test]
fn a_conflict_that_is_no_ambiguity_is_shown_by_two_inputs() {
    assert_eq!(
        examples(LATE_EVIDENCE),
        ["input 1: «a: n» • t t t t x", "input 2: «b: n» • t t t t y"]
    );
}

#[test]
fn the_search_keeps_to_the_precedence_table() {
    // `n + n + n` is as short, and its token comes first, but the table has grouped it.
    let rules = r#"precedence { left "+"; } e ::= e "+" e | e "*" e | "n";"#;
    assert!(only_diagnostic(rules).message.contains('*'));
    assert_eq!(
        advice(rules),
        r#"add `left "*";` to the `precedence` table, which has the loosest first"#
    );
}

#[test]
fn brackets_show_groups_only_where_rules_do_not_tell_the_readings_apart() {
    assert_eq!(
        examples(r#"s ::= "a"? "a"*;"#),
        [r#"reading 1: • «"a"?: a» «"a"*:»"#, r#"reading 2: • «"a"?:» «"a"*: a»"#]
    );
}

#[test]
fn greedy_is_advised_where_it_is_proved_to_lose_nothing() {
    assert_eq!(
        advice(DANGLING_ELSE),
        "put `#[greedy]` before `stat`: it then goes on whenever it can, as it does at • in reading 2\n\
         no sentence is lost by that"
    );
}

#[test]
fn ordered_is_advised_where_greedy_would_lose_a_sentence() {
    // `a a a` is ambiguous, and a greedy `list` would reject it.
    let rules = r#"s ::= list list; list ::= "a" "a"*;"#;
    assert_eq!(only_diagnostic(rules).message, "the input `a a a` can be read in two ways");
    assert!(advice(rules).starts_with("put `#[ordered]` before `list`"), "{}", advice(rules));
}

#[test]
fn ordered_is_advised_on_the_rule_in_which_the_readings_part() {
    assert_eq!(
        advice(LATE_EVIDENCE),
        "put `#[ordered]` before `s`: the parser then reads ahead as far as it takes"
    );
    assert_eq!(
        advice(r#"file ::= "[" s "]"; s ::= a | b; a ::= "n"; b ::= "n";"#),
        "put `#[ordered]` before `s`: the first tree that fits then wins, here reading 1"
    );
}

#[test]
fn one_table_is_advised_for_all_operators_in_their_customary_order() {
    assert_eq!(
        advice(r#"e ::= e "^" e | "-" e | e "*" e | e "+" e | e "!" | "n";"#),
        r#"say how the operators group, loosest first (check this order):
precedence {
    left "+";
    left "*";
    prefix "-";
    right "^";
    postfix "!";
}"#
    );
}

#[test]
fn a_sentence_that_greedy_loses_is_found() {
    let warning = only_diagnostic(r#"s ::= list list; #[greedy] list ::= "a" "a"*;"#);
    assert_eq!(warning.message, "the input `a a` is valid, but the parser rejects it");
    assert!(warning.notes[0].ends_with(": a • a"), "{:?}", warning.notes);
}

#[test]
fn a_sentence_that_backtrack_loses_is_found() {
    // `a` matches the first token of `a c c`, and a `"c"` can follow `t`. So `b` is never tried.
    let rules = r#"s ::= t "c"; #[backtrack] t ::= a | b;
        a ::= a "a" | "a"; b ::= b "a" | b "c" | "a";"#;
    assert_eq!(
        only_diagnostic(rules).message,
        "the input `a c c` is valid, but the parser rejects it"
    );
}

#[test]
fn a_prediction_is_shown_with_both_trees_and_the_one_that_wins() {
    let rules = r#"#[ordered] s ::= b | a; a ::= "n" a | "."; b ::= "n" b | ".";"#;
    let compiled = compile(rules).into_result().unwrap();
    let [Prediction { example: Some(Example::Ambiguity { input, trees, winner }), .. }] =
        &rd_grammar::predictions(&compiled, None)[..]
    else {
        panic!("expected one prediction, for an ambiguity");
    };
    assert_eq!(input, "• n .");
    assert_eq!(trees[winner.unwrap()], r#"(s (b "n" (b ".")))"#);
    assert_eq!(trees[1 - winner.unwrap()], r#"(s (a "n" (a ".")))"#);
}

#[test]
fn an_operand_out_of_the_reach_of_the_table_is_found_through_unit_rules() {
    let table = r#"precedence { left "+"; left "*"; }"#;
    let right =
        r#"#[greedy] e ::= e "+" e | product | "n"; product ::= e "*" rest; rest ::= "&"? e;"#;
    assert_eq!(
        only_diagnostic(&format!("{table} {right}")).message,
        "the `precedence` table cannot bound the last `e` of this alternative"
    );
    let left = r#"#[greedy] e ::= e "+" e | left "*" e | "n"; left ::= e | "&";"#;
    let diagnostics = compile(&format!("{table} {left}")).diagnostics;
    let expected = "a `precedence` table cannot reach the first `e` of this alternative";
    assert!(diagnostics.iter().any(|warning| warning.message == expected), "{diagnostics:#?}");
}
