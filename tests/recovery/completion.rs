//! The tokens that may stand at an offset.

use rd_runtime::grammar;

grammar! {
    mod script;
    token NAME = r"[a-zé]+";
    script ::= statement*;
    statement ::= "while" NAME "do" statement* "done" | NAME ("=" | "<=") NAME ";";
}

/// Completes at the `|`.
fn at_bar(marked: &str) -> String {
    let src = marked.replace('|', "");
    script::script_parser().complete(&src, marked.find('|').unwrap()).join(" ")
}

#[test]
fn between_tokens_it_is_what_may_follow_whatever_does() {
    assert_eq!(at_bar("|"), r#"NAME "while" end of input"#);
    assert_eq!(at_bar("while a do | ; ; $"), r#"NAME "while" "done""#);
    assert_eq!(at_bar("a =|"), "NAME");
    assert_eq!(at_bar("a |= b;"), r#""=" "<=""#);
}

#[test]
fn inside_a_token_it_is_what_may_stand_in_its_place() {
    assert_eq!(at_bar("while a do wh|ile"), r#"NAME "while" "done""#);
    assert_eq!(at_bar("a <|= b;"), r#""=" "<=""#);
}

#[test]
fn the_end_of_a_word_offers_what_the_word_may_become() {
    assert_eq!(at_bar("while a d|"), r#""do""#);
    assert_eq!(at_bar("whi|"), r#""while" "=" "<=""#);
    assert_eq!(at_bar("a <|"), r#""=" "<=""#);
}

#[test]
fn earlier_errors_are_mended_first() {
    assert_eq!(at_bar("while a b = c; d = $ e; |"), r#"NAME "while" "done""#);
    assert_eq!(at_bar("a = = b; while c |"), r#""do""#);
}

#[test]
fn any_offset_will_do() {
    assert_eq!(script::script_parser().complete("a = é", 5), ["NAME"]);
    assert_eq!(script::script_parser().complete("a = ", usize::MAX), ["NAME"]);
}
