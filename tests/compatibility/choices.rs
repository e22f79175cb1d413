//! The forms for choices and operators. Later releases must compile this and pass it as it is.

use rd_runtime::{ErrorKind, grammar};

grammar! {
    #[ordered]
    #[allow(ungrouped_operators, loses_input)]
    mod whole;
    pub s: u8 ::= "x"+ "!" => { 1 } | "x" "x"* ("!" | "?") => { 2 } | "y" !"z" &("a" | "b") ("a" | "b" | "z") => { 3 };
}

grammar! {
    mod operators;
    precedence { right "="; right "?"; left "and"; nonassoc "between" "is"; left "+"; prefix "not"; }
    pub e: String ::= binary<"+"> | binary<"and"> | binary<"="> | binary<"is">
        | l:e "is" "not" r:e => { format!("({l} is-not {r})") }
        | x:e "between" l:e "and" h:e => { format!("({x} in {l} {h})") }
        | #[level("=")] c:e "?" a:e ":" b:e => { format!("({c} ? {a} : {b})") }
        | "not" x:e => { format!("(not {x})") }
        | name;
    binary<O>: String ::= l:e o:O r:e => { format!("({l} {o} {r})") };
    #[ordered]
    name: String ::= n:r"[a-z]" => { n.into() } | r"[a-z]" => { "second".into() };
}

#[test]
fn ordered_choice() {
    assert_eq!(["x x !", "x x ?", "y a"].map(|src| whole::s(src).unwrap()), [1, 2, 3]);
    let error = whole::s_parser().read_ahead_limit(0).parse(&("x ".repeat(50) + "?")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooComplex);
}

#[test]
fn operators_in_any_place() {
    assert_eq!(operators::e("a between b and c and d + e").unwrap(), "((a in b c) and (d + e))");
    assert_eq!(operators::e("a is not b ? c : d = e").unwrap(), "((a is-not b) ? c : (d = e))");
}
