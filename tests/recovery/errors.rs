//! The first error: its place, its list and its notes.

use rd_runtime::{ErrorKind, grammar};

use crate::lua;

grammar! {
    mod peeking;
    pub three ::= first "x" "x" "a" | second "x" "x" "b" | second "x" "y";
    first ::= "n";
    second ::= "n";
    pub shared ::= "a" item "x" | "b" item "y";
    item ::= "n" ["!"];
}

#[test]
fn the_error_stands_at_the_first_token_that_fits_in_no_way() {
    let error = |src| peeking::three(src).unwrap_err().to_string();
    assert_eq!(error("n x x n"), r#"1:7: expected "a" or "b", found "n""#);
    assert_eq!(error("n x a"), r#"1:5: expected "x" or "y", found "a""#);
    assert_eq!(error("n"), r#"1:2: expected "x", found end of input"#);
}

#[test]
fn the_list_holds_what_follows_here_and_not_elsewhere() {
    assert_eq!(peeking::shared("a n y").unwrap_err().expected(), [r#""x""#, r#""!""#]);
    assert_eq!(peeking::shared("b n x").unwrap_err().expected(), [r#""y""#, r#""!""#]);
}

grammar! {
    mod named;
    token NUM = r"[0-9]+";
    list ::= "[" sum ** "," "]";
    #[name("a sum")]
    sum ::= sum "+" term | term;
    #[name("a term")]
    term ::= NUM | "(" sum ")";
}

#[test]
fn the_outermost_named_rule_stands_for_the_tokens_that_begin_it() {
    let error = |src| named::list(src).unwrap_err();
    assert_eq!(error("[ +").message(), r#"expected a sum or "]", found "+""#);
    assert_eq!(error("[ +").expected(), ["NUM", r#""]""#, r#""(""#]);
    assert_eq!(error("[1 + ]").message(), r#"expected a term, found "]""#);
    assert_eq!(error("[1 1]").message(), r#"expected ",", "]" or "+", found "1""#);
}

grammar! {
    mod stand_ins;
    token NAME = r"[a-z]+";
    soft "type";
    split ">>";
    item ::= "type" NAME "=" ty ";" | NAME ">>" NAME;
    ty ::= NAME ["<" ty ">"];
}

#[test]
fn tokens_that_fit_only_as_names_or_in_parts_are_not_listed() {
    let error = |src| stand_ins::item(src).unwrap_err().to_string();
    assert_eq!(error("type a = ;"), r#"1:10: expected NAME, found ";""#);
    assert_eq!(error(";"), r#"1:1: expected NAME or "type", found ";""#);
    assert_eq!(error("type a = b<c<d;"), r#"1:15: expected "<" or ">", found ";""#);
    assert_eq!(error("type a = b<c>>;"), r#"1:14: expected ";", found ">""#);
}

#[test]
fn an_error_is_incomplete_only_if_more_input_could_mend_it() {
    for src in ["if x then", "f(1,", "x = 'abc", "x = [[", "if x the"] {
        assert!(lua::chunk(src).unwrap_err().is_incomplete(), "{src}");
    }
    for src in ["x = )", "if x the ", "end", "x = 1 $"] {
        assert!(!lua::chunk(src).unwrap_err().is_incomplete(), "{src}");
    }
}

#[test]
fn an_unclosed_bracket_points_at_its_opener() {
    let opener = |src| lua::chunk(src).unwrap_err().related().map(|(span, _)| span.start);
    assert_eq!(opener("x = f(g(1), 2"), Some(5));
    assert_eq!(opener("x = { f(1 }"), Some(7));
    assert_eq!(opener("x = f(1\ny = g(2)"), Some(5));
    assert_eq!(opener("x = f(1 2)"), None);
    assert_eq!(opener("x = f(1 +)"), None);
    assert_eq!(opener("x = f(1))"), None);
}

#[test]
fn a_near_miss_of_a_keyword_that_fits_is_suggested() {
    let help = |src| lua::chunk(src).unwrap_err().help().map(str::to_owned);
    assert_eq!(help("if x thne y() end").unwrap(), r#"did you mean "then"?"#);
    assert_eq!(help("whlie x do end").unwrap(), r#"did you mean "while" instead of "whlie"?"#);
    assert_eq!(help("if x whlie y() end"), None);
}

#[test]
fn a_prefix_fails_as_a_whole_input_does() {
    let error = named::list_parser().prefix("[1 + ] rest").unwrap_err();
    assert_eq!((error.kind(), error.span().start), (ErrorKind::Syntax, 5));
    assert_eq!(error, named::list("[1 + ] rest").unwrap_err());
}

#[test]
fn an_opener_from_before_earlier_repairs_is_still_pointed_at() {
    let src = "[(1 1), (2 + + 2), 3";
    let (_, errors) = named::list_parser().recover(src);
    let openers: Vec<_> = errors.iter().map(|it| it.related().map(|it| it.0.start)).collect();
    assert_eq!(openers, [None, None, Some(0)]);
}
