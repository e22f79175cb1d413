//! What is said about a grammar that `#[ast]` cannot give types to.

use crate::compiler::try_compile;

/// Each diagnostic, with the text that it points at.
fn said(rules: &str) -> Vec<String> {
    let text = format!("#[ast] mod m<T>; token N = r\"[a-z]\"; {rules}");
    let outcome = try_compile(&text);
    assert!(rd_grammar::generate_outline(outcome.file().unwrap()).is_some());
    let errors = outcome.diagnostics.iter().filter(|it| it.is_error());
    let at =
        |it: &rd_grammar::diagnostics::Diagnostic| it.labels[0].location.extent.unwrap().range();
    errors.map(|it| format!("{} @ {}", it.message, &text[at(it)])).collect()
}

#[test]
fn each_clash_is_named_and_placed() {
    for (rules, expected) in [
        ("s ::= N \"=\" N;", "two fields of `S` would be called `n` @ N"),
        ("s ::= \"a\" n:\"b\" N | N;", "two fields of `S::A` would be called `n` @ N"),
        ("s ::= span:N;", "two fields of `S` would be called `span` @ span"),
        ("s ::= self_:N self; self ::= N;", "two fields of `S` would be called `self` @ self"),
        ("s ::= \"a\" | \"a\" N;", "two variants of `S` would be called `A` @ \"a\" N"),
        ("s ::= N | #[variant(N)] \"a\";", "two variants of `S` would be called `N` @ N"),
        ("a_b ::= x:aB; aB ::= N;", "two types would be called `AB` @ aB"),
        ("s ::= visit; visit ::= N;", "two types would be called `Visit` @ visit"),
        ("s ::= t; t ::= N;", "two types would be called `T` @ t"),
        ("s ::= x:(a:N) s_x; s_x ::= N;", "two types would be called `SX` @ (a:N)"),
        ("s ::= a:l<N> b:l<N+>; l<X> ::= \"(\" X \")\";", "two types would be called `LN` @ l"),
    ] {
        assert_eq!(said(rules), [expected], "{rules}");
    }
}

#[test]
fn a_clash_in_a_rule_with_parameters_is_reported_once() {
    let rules = "s ::= a:two<N> b:two<x>; x ::= \"1\"; two<X> ::= X X;";
    assert_eq!(said(rules), ["two fields of `TwoN` would be called `x` @ X"]);
}

#[test]
fn an_attribute_with_no_type_to_act_on_is_refused() {
    for rules in [
        "s ::= #[variant(A)] N;",
        "s: &'src str ::= #[variant(A)] N | \"b\";",
        "s ::= #[variant(A)] N => { todo!() } | \"b\" | \"c\";",
        "s ::= (#[variant(A)] N | \"b\" => { \"\" });",
    ] {
        assert_eq!(said(rules), ["this `#[variant]` names no variant @ A"], "{rules}");
    }
    assert!(said("#[boxed] s: u8 ::= N => { 0 };")[0].starts_with("`#[boxed]` means nothing"));
    let plain = try_compile("mod m; s ::= #[variant(A)] \"a\" | \"b\";").diagnostics;
    assert_eq!(plain[0].help.as_deref(), Some("put `#[ast]` before the `mod` line"));
}

#[test]
fn a_field_cannot_have_the_type_of_an_action() {
    let expected = "this field needs a type, and its group has none written @ (N => { 1 })";
    assert_eq!(said("s ::= one:(N => { 1 });"), [expected]);
    assert_eq!(said("s ::= (N => { println!() });"), [""; 0]);
}

#[test]
fn a_misspelt_name_causes_no_clash() {
    let expected = ["there is no rule or token `itme` @ itme"];
    assert_eq!(said("s ::= \"a\" itme | itme | item; item ::= N;"), expected);
    assert_eq!(said("s ::= itme N | itme \"b\" | item; item ::= N;"), expected);
}

#[test]
fn a_label_in_a_separator_is_warned_of_unless_an_action_reads_it() {
    let warnings = |rules: &str| {
        let found =
            try_compile(&format!("#[ast] mod m; token N = r\"[a-z]\"; {rules}")).diagnostics;
        found.into_iter().map(|warning| warning.message).collect::<Vec<_>>()
    };
    assert_eq!(warnings("s ::= N ++ (op:('+' | '-'));"), ["this label makes no field"]);
    assert_eq!(warnings("s ::= '(' (N ** (',' gap:';'?)) ')';"), ["this label makes no field"]);
    assert_eq!(warnings("s ::= N ++ (op:'+' => { println!(\"{op}\") });"), [""; 0]);
    assert_eq!(warnings("#[allow(unused_annotation)] s ::= N ++ (op:'+');"), [""; 0]);
}
