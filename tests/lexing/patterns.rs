//! Literals, fences, case and hand-written tokens.

use rd_runtime::ErrorKind;

use crate::compiler::{compile, refusals};
use crate::shown;

rd_runtime::grammar! {
    mod words;

    skip r"\s+";
    skip fenced("/*", "*/");
    skip nested("(*", "*)");

    token NAME = r"[a-z]+";
    token RAW = fenced(r##"r(#*)""##, "\"$1");
    token HERE = fenced(r"<<([A-Z]+)\n", "\n$1");
    token DOLLARS = fenced(r"\$([a-z]*)\$", "$$$1$$");
    #[ignore_case]
    token SCRIPT = fenced("<script>", "</script>");
    #[ignore_case]
    token BEGIN = "begin";

    all: Vec<&'src str> ::= one*;
    one: &'src str ::= NAME | RAW | HERE | DOLLARS | SCRIPT | "if" => { "IF" } | BEGIN => { "BEGIN" };
}

#[test]
fn the_longest_match_wins_and_then_the_literal() {
    assert_eq!(words::all("iffy if i").unwrap(), ["iffy", "IF", "i"]);
    assert_eq!(words::all("BeGiN begin beginning").unwrap(), ["BEGIN", "BEGIN", "beginning"]);
}

#[test]
fn a_fence_ends_at_its_first_closer_and_nesting_at_the_balancing_one() {
    assert_eq!(words::all("a /* /* */ b /*/ c **/ d").unwrap(), ["a", "b", "d"]);
    assert_eq!(words::all("a (* (* é *) b (*) *) *) c").unwrap(), ["a", "c"]);
}

#[test]
fn a_closer_repeats_the_groups_of_its_opener() {
    for token in [r###"r##"a"#b"##"###, r#"r"""#, "<<END\nEN\n END\nEND", "$a$ $$ $b$ $a$", "$$a$$"]
    {
        assert_eq!(words::all(&format!("{token} r")).unwrap(), [token, "r"]);
    }
    assert_eq!(words::all("<SCRIPT>a</b></Script>x").unwrap(), ["<SCRIPT>a</b></Script>", "x"]);
}

#[test]
fn a_token_that_matches_nothing_does_not_compile() {
    assert_eq!(refusals(r#"mod m; token X = r"x*"; s ::= X;"#), ["empty_token"]);
    assert_eq!(refusals(r#"mod m; token X = r"x+"; s ::= X;"#), [""; 0]);
}

#[test]
fn no_skip_skips_nothing() {
    rd_runtime::grammar! {
        #[no_skip] mod csv;
        rows: Vec<Vec<&'src str>> ::= (r"[a-z]+" ++ ",") ++ "\n";
    }
    assert_eq!(csv::rows("\u{feff}a,b\nc").unwrap(), [vec!["a", "b"], vec!["c"]]);
    assert_eq!(shown(csv::rows("a, b")).unwrap_err(), "1:3: unexpected character ' '");
}

#[test]
fn a_grammar_that_knows_only_lf_reads_crlf() {
    rd_runtime::grammar! {
        mod lines;
        skip r" +";
        all: Vec<&'src str> ::= (r"[a-z]+" "\n")*;
    }
    assert_eq!(lines::all("a \r\nb\r\n").unwrap(), ["a", "b"]);
    assert_eq!(
        shown(lines::all("a\rb")).unwrap_err(),
        "1:2: unexpected character U+000D (a carriage return)"
    );
}

/// `3:abc`, as in Bencode.
fn counted(matched: &str, _: &str) -> Option<usize> {
    matched.trim_end_matches(':').parse().ok()
}

rd_runtime::grammar! {
    mod bencode;

    #[name("a string")]
    token STRING = r"[0-9]+:" => counted;

    list: Vec<&'src str> ::= one*;
    one: &'src str ::= &(STRING "!") STRING "!" => { "loud" } | STRING;
}

#[test]
fn a_function_says_how_much_more_a_token_takes() {
    assert_eq!(bencode::list("3:a 1 0: 2:é 1:!!").unwrap(), ["3:a 1", "0:", "2:é", "loud"]);
    let short = bencode::list("1:a 5:abc").unwrap_err();
    assert_eq!((short.to_string(), short.is_incomplete()), ("1:5: unfinished string".into(), true));
    let refused = bencode::list("99999999999999999999999:").unwrap_err();
    assert_eq!((refused.message(), refused.kind()), ("malformed string", ErrorKind::Lexical));
    let cut = bencode::list("1:é").unwrap_err();
    assert_eq!(cut.message(), "this string would end in the middle of a character");
}

#[test]
fn the_interpreter_names_the_token_that_needs_rust() {
    let compiled = compile(r#"mod m; token S = r"[0-9]+:" => counted; s ::= S;"#);
    let refusal = rd_cli::Interpreter::new(&compiled).unwrap_err().to_string();
    assert!(refusal.ends_with("a Rust function reads S"), "{refusal}");
}
