//! Errors in grammars with guards and `#[backtrack]`.

use std::cell::Cell;

use rd_runtime::grammar;

use crate::messages;

grammar! {
    mod tried;
    token NAME = r"[a-z]+";
    pub program ::= statement*;
    #[backtrack]
    statement ::= names "=" NAME ";" | values "!" ";" | values ";";
    names ::= NAME | "(" names ++ "," ")";
    values ::= NAME | "1" | "(" values ++ "," ")";

    #[backtrack]
    pub nested ::= "(" nested ")" "+" | "(" nested ")" "-" | "(" nested ")" ["+"] | NAME;
}

#[test]
fn the_attempt_that_got_furthest_places_the_error() {
    let error = tried::program("(a, b, c, d, e, f) = ;").unwrap_err();
    assert_eq!(error.to_string(), r#"1:22: expected NAME, found ";""#);
}

#[test]
fn attempts_that_fail_at_one_token_share_the_list() {
    let expected = |src| tried::program(src).unwrap_err().expected().join(" ");
    assert_eq!(expected("(a, b, c, d, e, f) x"), r#""=" ";" "!""#);
    assert_eq!(expected("(1, b, c, d, e, f) x"), r#"";" "!""#);
}

#[test]
fn recovery_goes_on_inside_the_attempt() {
    let errors = tried::program_parser().recover("(a, b, c, d, e, f) = ; (a b) = c; (1, 1);").1;
    assert_eq!(errors.iter().map(|error| error.column()).collect::<Vec<_>>(), [22, 27]);
}

/// Without the memo these would take 3 to the power of 300 steps.
#[test]
fn nested_attempts_end_on_valid_and_invalid_input() {
    let (open, close) = ("(".repeat(300), ")".repeat(300));
    assert_eq!(tried::nested(&format!("{open}a{close}")), Ok(()));
    assert_eq!(tried::nested(&format!("{open}a")).unwrap_err().expected(), [r#"")""#]);
    assert_eq!(tried::nested_parser().recover(&format!("{open}a b{close}")).1.len(), 1);
}

grammar! {
    mod ahead;
    token NAME = r"[a-z]+";
    pub item ::= &(NAME "=") NAME "=" NAME | NAME NAME* ";";
    pub not_zero ::= !("0") digit;
    digit ::= "0" | "1";
}

#[test]
fn a_guard_is_tested_anew_for_each_token_that_might_stand_there() {
    assert_eq!(ahead::item("a 1").unwrap_err().expected(), ["NAME", r#""=""#, r#"";""#]);
    assert_eq!(ahead::not_zero("0").unwrap_err().expected(), [r#""1""#]);
}

grammar! {
    #[tree]
    mod scan(asked: &Cell<usize>);
    pub items ::= item*;
    item ::= &(counted* "!") "a" | "a" | "!";
    counted ::= &{ asked.set(asked.get() + 1); true } "a";
}

#[test]
fn a_trial_does_not_run_a_loop_again_from_each_of_its_tokens() {
    let asked = Cell::new(0);
    scan::items(&"a ".repeat(1000), &asked).unwrap();
    assert!((1000..4000).contains(&asked.get()), "{}", asked.get());
}

grammar! {
    mod typedefs(types: &mut Vec<String>);
    token NAME = r"[a-z]+";
    program ::= statement*;
    statement ::= "type" name:NAME ";" => { types.push(name.to_owned()) }
                | "forget" ";" => { types.clear() }
                | &{ types.iter().any(|it| it == peek!()) } NAME NAME ";"
                | NAME "=" NAME ";";
}

#[test]
fn conditions_keep_the_outcome_that_they_had_among_the_actions() {
    let src = "type t; t x; forget; t = x; t x;";
    let error = typedefs::program(src, &mut Vec::new()).unwrap_err();
    assert_eq!(error.to_string(), r#"1:31: expected "=", found "x""#);
    assert_eq!(typedefs::program_parser(&mut Vec::new()).recover(src).1, [error]);
    let (value, errors) = typedefs::program_parser(&mut Vec::new()).recover("type t; t x;");
    assert_eq!((value, messages(&errors)), (Some(()), Vec::new()));
}
