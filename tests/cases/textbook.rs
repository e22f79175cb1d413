//! The grammars of a first course on compilers.

use rd_runtime::grammar;

use crate::compiler::refusals;
use crate::complaint;

#[test]
fn right_recursion_leans_right() {
    grammar! {
        #[ll1] mod calc;
        token NUM = r"[0-9]+";
        Expr: String -> term:Term rest:Rest => { format!("({term}{rest})") };
        Rest: String -> empty => { String::new() }
                      | "+" e:Expr => { format!(" + {e}") }
                      | "-" e:Expr => { format!(" - {e}") };
        Term: &'src str -> NUM;
    }
    assert_eq!(calc::Expr("8-3+2").unwrap(), "(8 - (3 + (2)))");
}

#[test]
fn the_expression_grammar_is_ll1_once_rewritten() {
    grammar! { #[ll1] mod g; E -> E "+" T | T; T -> T "*" F | F; F -> "(" E ")" | "id"; }
    g::E("id + (id * id + id) * id").unwrap();
    assert_eq!(complaint(g::E("")), r#"1:1 "(" "id""#);
    assert_eq!(complaint(g::E("id id")), r#"1:4 "*" "+" end of input"#);
    assert_eq!(complaint(g::E("(id")), r#"1:4 ")" "*" "+""#);
}

#[test]
fn a_simple_grammar_takes_just_its_sentences() {
    grammar! { #[ll1] mod g; S -> "a" A B | "b" B; A -> "a" A | "b"; B -> "b"; }
    for sentence in ["bb", "abb", "aaabb"] {
        g::S(sentence).unwrap();
    }
    assert_eq!(complaint(g::S("ab")), r#"1:3 "b""#);
    assert_eq!(complaint(g::S("abbb")), "1:4 end of input");
    assert_eq!(complaint(g::S("")), r#"1:1 "a" "b""#);
}

#[test]
fn factoring_replaces_backtracking() {
    grammar! { #[ll1] mod g; S: u8 -> "c" A "d"; A: u8 -> "a" "b" => { 1 } | "a" => { 2 }; }
    assert_eq!((g::S("cabd"), g::S("cad")), (Ok(1), Ok(2)));
    assert_eq!(complaint(g::S("cac")), r#"1:3 "b" "d""#);
}

#[test]
fn a_rule_that_never_ends_is_refused() {
    assert_eq!(refusals(r#"mod g; A -> A "x" | A;"#), ["never_ends"]);
}
