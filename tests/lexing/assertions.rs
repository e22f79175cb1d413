//! Anchors, trailing context, and closers that are regular expressions.

use crate::compiler::{compile, refusals};
use crate::tables::{assert_sampled, read, texts, tokens};
use crate::{assert_twins, grammar_and_text, shown};

grammar_and_text! { SHELL:
    #[tree]
    mod shell;

    skip r"\s+|^#[^\n]*";
    token HERE = fenced(r"<<([A-Z]+)$", r"^[ \t]*$1$");
    token LABEL = r"^[a-z]+:";
    token CALL = r"[a-z]+(?=\()";
    token NAME = r"[a-z]+";
    token FLOAT = r"[0-9]+\.(?!\.)";
    token INT = r"[0-9]+\b";
    token SHIFT = r"<<[A-Z]*";
    token MORE = r"\\$";

    all ::= (HERE | LABEL | CALL "(" | NAME | FLOAT | INT | SHIFT | MORE | "if" | ":" | ".." | "#" | "é")*;
}

#[test]
fn a_here_document_ends_at_a_line_that_is_only_its_name() {
    let compiled = compile(SHELL);
    for document in [
        "<<END\nENDING = 1\nEND",
        "<<END\nEND",
        "<<END\r\n the END\r\nEND.\r\n \tEND",
        "<<A\nAA\né A\nA",
    ] {
        for (rest, after) in [("", ""), ("\n", ""), ("\r\nx", "|x")] {
            let (src, expected) = (format!("{document}{rest}"), format!("{document}{after}"));
            assert_eq!(read(&compiled, &src).unwrap(), expected);
            assert_eq!(texts(&shell::all_parser().tree(&src)), expected);
        }
    }
    assert_eq!(read(&compiled, "<<END x").unwrap(), "<<END|x");
    assert!(shell::all("<<END\nENDING").unwrap_err().is_incomplete());
}

#[test]
fn a_closer_is_the_first_to_be_complete_and_then_as_long_as_it_goes() {
    let compiled = compile(
        r#"mod m; token RULE = fenced("<", r"-{2,}|a.*b"); #[ignore_case] token TAG = fenced(r"\[(\w+)\]", r"\[/\s*$1\s*\]");
        token TWICE = fenced(r"(x+)(y*):", r"\b$1 +$2$1\b"); s ::= (RULE | TAG | TWICE | "!")*;"#,
    );
    assert_eq!(read(&compiled, "< a b --- b!").unwrap(), "< a b --- b|!");
    assert_eq!(
        read(&compiled, "< - ---! [b] [/ bb] [/ B ]!").unwrap(),
        "< - ---|!|[b] [/ bb] [/ B ]|!"
    );
    assert_eq!(
        read(&compiled, "xxy: xxx yxx xx  yxx! x: x x").unwrap(),
        "xxy: xxx yxx xx  yxx|!|x: x x"
    );
}

#[test]
fn anchors_and_lookahead_choose_the_token() {
    let compiled = compile(SHELL);
    let names = |src| tokens(&compiled, src).iter().map(|it| it.0).collect::<Vec<_>>().join(" ");
    assert_eq!(names("\u{feff}a: b: #\n# c\r\nd:"), r##"LABEL NAME ":" "#" LABEL"##);
    assert_eq!(names("f( g (if("), r#"CALL "(" NAME "(" "if" "(""#);
    assert_eq!(names("1..2. 3"), r#"INT ".." FLOAT INT"#);
    assert_eq!(names("\\\n\\\r\n\\"), "MORE MORE MORE");
    for src in ["1x", "1é", "\\ ", "\\\r"] {
        assert!(shown(shell::all(src)).is_err(), "{src:?}");
    }
    // A keyword is one even where the pattern for names does not match.
    assert_eq!(read(&compile(r#"mod m; s ::= r"\B[-+]+" | "x" "+";"#), "x+").unwrap(), "x|+");
}

#[test]
fn a_prefix_still_looks_ahead_past_its_end() {
    rd_runtime::grammar! {
        mod calls;
        token CALL = r"[a-z]+(?=\()";
        pub call: &'src str ::= name:CALL ("!" "!")? => { name };
        pub brackets ::= "(" | call "!";
    }
    assert_eq!(calls::call_parser().prefix("f(x)"), Ok(("f", "(x)")));
    assert!(calls::brackets("f!").is_err());
}

#[test]
fn generated_code_and_tables_agree() {
    let pieces =
        ["a", "if", ":", "(", "1", ".", "..", " ", "\n", "\r\n", "#", "\\", "<<A", "A", "é"];
    assert_twins!(SHELL, shell::all_parser(), pieces);
    assert_sampled(&compile(SHELL));
}

#[test]
fn an_assertion_that_the_automaton_cannot_test_is_refused() {
    let many = "(a$|b$|c$)?".repeat(9);
    for pattern in [
        r"a\bb",
        "a(?=b)c",
        "(?!a)b",
        "$a",
        "(a$)+",
        "a(?=b+)",
        "a(?=b(?!c))",
        "(?<=a)b",
        r"\Aa",
        "a(?=",
        &many,
    ] {
        assert_eq!(
            refusals(&format!("mod m; s ::= r\"{pattern}\";")),
            ["bad_pattern"],
            "{pattern}"
        );
    }
    for pattern in ["$", "(?=a)", r"^a*\b"] {
        assert_eq!(
            refusals(&format!("mod m; s ::= r\"{pattern}\";")),
            ["empty_token"],
            "{pattern}"
        );
    }
    for fence in [r#"fenced("a", r"$1")"#, r#"fenced(r"(a)", r"b$1|c")"#, r#"nested("a", r"b")"#] {
        assert_eq!(
            refusals(&format!("mod m; skip {fence}; s ::= \"x\";")),
            ["bad_pattern"],
            "{fence}"
        );
    }
}
