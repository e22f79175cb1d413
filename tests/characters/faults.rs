//! What is refused, and with which code.

use crate::compiler::{refusals, try_compile};

#[test]
fn each_misuse_has_one_error() {
    let cases = [
        (r#"token N = r"[0-9]+"; s ::= N;"#, "characters"),
        (r#"skip " "; s ::= "a";"#, "characters"),
        (r#"line_end ";" after "a"; s ::= "a" ";";"#, "characters"),
        (r#"#[leaf] s ::= "a" => { 1 };"#, "characters"),
        (r#"s ::= r"a*?";"#, "bad_pattern"),
        (r#"s ::= r"\ba";"#, "bad_pattern"),
        (r#"s ::= r"[a";"#, "bad_pattern"),
        (r#"s ::= r"[^\s\S]";"#, "bad_pattern"),
        (r#"s ::= r"a{1001}";"#, "bad_pattern"),
        (r#"s ::= r"(a*)*";"#, "empty_repetition"),
        (r#"s ::= "a" "";"#, "empty_token"),
        (r#"s ::= t - "a"; t ::= "a" t?;"#, "bad_exception"),
        (r#"s ::= "(" (s - "a") | "a";"#, "bad_exception"),
        (r#"s ::= r"[a-z]" - (!"b" "a");"#, "bad_exception"),
        (r#"s ::= t<"a">; t<X> ::= X - "b";"#, "bad_exception"),
        (r#"s ::= "a" - r"[a-z]";"#, "bad_exception"),
        (r#"s ::= "a" - "z";"#, "foreign_notation"),
        (r#"s ::= r"[ab]*a[ab]{12}" - "a";"#, "limit"),
        (r#"s ::= r"((a{1000}){1000}){1000}" - "a";"#, "limit"),
        (r#"s: u8 ::= missing;"#, "undefined_name"),
        (r#"s ::= "a"{0};"#, "syntax"),
        (r#"s ::= "a"{3,2};"#, "syntax"),
        (r#"s ::= "a"{,2};"#, "syntax"),
        (r#"s ::= "a"{99999999999};"#, "limit"),
    ];
    for (rules, code) in cases {
        assert_eq!(refusals(&format!("#[characters] mod m; {rules}")), [code], "{rules}");
    }
}

#[test]
fn leaves_and_exceptions_need_the_header() {
    assert_eq!(refusals(r#"mod m; #[leaf] s ::= "a";"#), ["characters"]);
    let faults = try_compile(r#"mod m; s ::= a - b; a ::= "a"; b ::= "b";"#).diagnostics;
    assert!(faults[0].help.iter().any(|help| help.contains("#[characters]")), "{faults:?}");
}

#[test]
fn a_conflict_shows_its_input_as_one_would_type_it() {
    let faults = try_compile(r#"#[characters] mod m; s ::= r"[a-z]+" | "if";"#).diagnostics;
    assert_eq!(faults[0].message, "the input `if` can be read in two ways");
}
