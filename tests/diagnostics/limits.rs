//! Huge grammars get an answer: no overflow of the stack, and no wait without end.

use std::path::Path;

use crate::depth::nest;
use crate::{check, summary};

fn codes(text: &str) -> Vec<&'static str> {
    check(text).diagnostics.iter().map(|it| it.code.name()).collect()
}

#[test]
fn ten_thousand_brackets_are_refused() {
    for text in [
        format!("a ::= {};", nest("(", "\"x\"", ")", 10_000)),
        format!("a ::= {};", nest("[", "\"x\"", "]", 10_000)),
        format!("a ::= \"x\" => {};", nest("{", "1", "}", 10_000)),
        format!("a ::= {}; list<X> ::= X;", nest("list<", "\"x\"", ">", 10_000)),
    ] {
        let outcome = check(&text);
        let messages: Vec<&str> = outcome.diagnostics.iter().map(|it| &*it.message).collect();
        assert_eq!(messages, ["brackets are nested more than 64 deep"]);

        let tokens = format!("mod example; {text}").parse().unwrap();
        let expansion = rd_grammar::expand(tokens, Path::new("")).to_string();
        assert_eq!(expansion.matches("compile_error").count(), 1);
        assert!(expansion.contains("[limit] brackets are nested more than 64 deep"));
    }
}

#[test]
fn the_deepest_brackets_that_are_allowed_compile() {
    assert_eq!(codes(&format!("a ::= {};", nest("(\"y\" ", "\"x\"", ")", 64))), [""; 0]);
}

#[test]
fn long_runs_are_refused_or_taken() {
    assert_eq!(codes(&format!("a ::= \"x\"{};", "?".repeat(10_000))), ["limit"]);
    assert_eq!(codes(&format!("a: {} ::= ;", nest("Vec<", "u8", ">", 10_000))).len(), 1);
    let deep = nest("(", "x", ")", 10_000);
    assert_eq!(codes(&format!("token T = r\"{deep}\"; a ::= T;")), ["bad_pattern"]);
    assert_eq!(codes("token T = r\"[ab]*a[ab]{30}\"; a ::= T;"), ["limit"]);
}

#[test]
fn a_long_chain_of_rules_has_one_fault() {
    let chain: String = (0..3000).map(|at| format!("r{at} ::= \"x\" r{};\n", at + 1)).collect();
    assert_eq!(summary(&check(&format!("{chain} r3000 ::= \"x\" r3000;"))), ["never_ends r3000"]);
    assert_eq!(summary(&check(&format!("{chain} r3000 ::= r0;"))), ["never_ends r0"]);
}

/// The shortest input of `r0` has 2^40 tokens.
#[test]
fn a_conflict_with_no_short_example_is_still_reported() {
    let doubling: String = (0..40).map(|at| format!("r{at} ::= r{0} r{0};\n", at + 1)).collect();
    let outcome = check(&format!("s ::= r0 e; e ::= e \"+\" e | \"n\"; {doubling} r40 ::= \"x\";"));
    assert_eq!(summary(&outcome), ["conflict e"]);
}

#[test]
fn many_conflicts_are_cut_short() {
    let start: Vec<String> = (0..30).map(|at| format!("\"{at}\" r{at}")).collect();
    let thirty_of = |body: &str| {
        let rules: String = (0..30).map(|at| body.replace('@', &at.to_string())).collect();
        check(&format!("s ::= {}; {rules}", start.join(" | "))).diagnostics
    };
    let found = thirty_of(r#"r@ ::= r@ "+@" r@ | "x";"#);
    assert_eq!(found.len(), 10);
    assert!(found[9].notes.last().unwrap().starts_with("more choices are open"));

    let found = thirty_of(r#"r@ ::= "if" r@ ["else" r@] | "x";"#);
    assert_eq!(found.len(), 1);
    assert!(format!("{:?}", found[0].help).contains("put `#[ordered]` before the `mod` line"));
}
