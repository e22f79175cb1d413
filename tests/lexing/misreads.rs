//! No token is swallowed in silence: the default skip, the warnings, and the help of an error.

use crate::compiler::{compile, try_compile};
use crate::tables::{interpret, read};

/// Each diagnostic of a grammar in one line.
pub fn said(grammar: &str) -> Vec<String> {
    let describe = |it: &rd_grammar::diagnostics::Diagnostic| {
        format!(
            "{}: {}; {}; {}",
            it.code.name(),
            it.message,
            it.notes.join("; "),
            it.help.as_deref().unwrap_or_default()
        )
    };
    try_compile(grammar).diagnostics.iter().map(describe).collect()
}

#[track_caller]
pub fn assert_warns(grammar: &str, parts: &[&str]) {
    compile(grammar);
    let said = said(grammar);
    assert!(said.len() == 1 && parts.iter().all(|part| said[0].contains(part)), "{said:#?}");
}

#[track_caller]
pub fn assert_silent(grammar: &str) {
    assert_eq!(said(grammar), [""; 0]);
}

#[test]
fn the_default_skip_leaves_line_ends_to_the_grammar() {
    rd_runtime::grammar! {
        mod lines;
        token N = r"[a-z]+";
        file: Vec<usize> ::= line*;
        line: usize ::= names:N* "\n" => { names.len() };
    }
    for src in ["a b \nc\n", "a b \r\nc\r\n", "  a b\t\n \t c \n  "] {
        assert_eq!(lines::file(src), Ok(vec![2, 1]), "{src:?}");
    }
    assert_eq!(lines::file(" \n \n"), Ok(vec![0, 0]));
}

#[test]
fn the_default_skip_takes_a_character_where_no_token_begins_with_it() {
    let compiled = compile(r#"mod m; text ::= ("a" | "\n\n")*;"#);
    assert_eq!(read(&compiled, "a \n a \n\n\n a").unwrap(), "a|a|\n\n|a");
}

#[test]
fn a_skip_that_swallows_a_line_end_is_reported() {
    let lines = |skips: &str| {
        format!(r#"mod m; {skips} token N = r"[a-z]+"; file ::= line*; line ::= N* "\n";"#)
    };
    assert_warns(
        &lines(r#"skip r"\s+";"#),
        &["swallowed_token", r#"swallows the token `"\n"`"#, r#"" \n""#],
    );
    assert_warns(&lines(r##"skip " "; skip r"#[^\n]*\n";"##), &[r##""#a\n""##]);
    assert_silent(&lines(
        r##"skip r"[ \t]+|#[^\n]*"; skip r"\\[\r\n]+"; skip fenced("/*", "*/");"##,
    ));
    assert_warns(
        &lines(r#"skip r"\s+"; #[contextual] token END = "\n";"#),
        &["swallows the token `END`"],
    );
    assert_silent(&lines(r#"#[contextual] token END = "\n";"#));
    assert_silent(&lines(r#"#[allow(swallowed_token)] skip r"\s+";"#));
}

#[test]
fn a_token_that_matches_where_it_cannot_come_is_reported() {
    for (rules, name) in [
        (r#"token X = r"[^\n]+"; pair ::= N "=" X;"#, r#"`X` swallows `N "="`"#),
        (r#"token X = r"/[^/\n]+/"; e ::= (N | X) ++ "/";"#, r#"`X` swallows `"/" N "/"`"#),
        (r#"token X = r"-?[0-9]+"; e ::= (N | X) ++ "-";"#, r#""-1" is read as `X`"#),
    ] {
        assert_warns(&format!(r#"mod m; token N = r"[a-z]+"; {rules}"#), &[name, "#[contextual]"]);
        assert_silent(&format!(r#"mod m; token N = r"[a-z]+"; #[contextual] {rules}"#));
    }
}

#[test]
fn a_number_that_takes_half_of_a_range_is_reported() {
    let ranges = |float: &str| {
        format!(
            r#"mod m; token N = r"[a-z]+"; token INT = r"[0-9]+"; token FLOAT = r"{float}";
            range ::= e (".." e)?; e ::= (N | INT | FLOAT) ("." N)*;"#
        )
    };
    assert_warns(
        &ranges(r"[0-9]+\.[0-9]*"),
        &[r#""1" and then ".." are read as "1." and ".""#, r"`(?!\.)`"],
    );
    let mended = ranges(r"[0-9]+\.[0-9]*(?!\.)");
    assert_silent(&mended);
    assert_eq!(read(&compile(&mended), "0..n").unwrap(), "0|..|n");
    assert_eq!(read(&compile(&mended), "0. ..1.5").unwrap(), "0.|..|1.5");
}

#[test]
fn a_literal_that_takes_a_letter_from_a_class_is_reported() {
    assert_warns(
        r#"mod m; s ::= r"[a-z]"+ ":" "x";"#,
        &[r#"`"x"` takes its text from `r"[a-z]"`"#, "#[characters]"],
    );
    assert_silent(r#"mod m; s ::= (r"[a-z]" | "x")+ ":" "x";"#);
}

#[test]
fn neighbours_that_need_a_space_in_every_language_are_not() {
    assert_silent(
        r#"mod m; skip r"\s+|//.*"; skip fenced("/*", "*/");
        token N = r"[a-z][a-z0-9-]*"; token NUM = r"[0-9]+(\.[0-9]+)?"; token ASSIGN = r"[-*/]?=";
        s ::= N N ASSIGN e | "return" e; e ::= unary ++ ("-" | "/" | "->");
        unary ::= ("-" | "--" | "*")* (N | NUM);"#,
    );
    // `1.` is a number, and `1` comes before `.`, but never in one place.
    assert_silent(
        r#"mod m; token I = r"[0-9]+"; token F = r"[0-9]+\."; s ::= "a" I ";" | "b" (I "." ";" | F);"#,
    );
}

#[test]
fn nor_are_two_marks_a_dot_beside_a_digit_or_a_class_of_anything() {
    for rules in [
        r#"token OP = r"[@!#]+"; s ::= "@" OP;"#,
        r#"token I = r"[0-9]+"; token F = r"\.[0-9]+"; s ::= (N | I | F) ("." I)*;"#,
        r#"token I = r"[0-9]+"; token F = r"[0-9]+\."; s ::= "go" I "." | F;"#,
        r#"token ANY = r"."; s ::= "end" ANY* N;"#,
    ] {
        assert_silent(
            &format!(r#"mod m; token N = r"[a-z]+"; {rules} pub name ::= N;"#)
                .replace(" s ::=", " pub s ::="),
        );
    }
}

#[test]
fn a_line_end_that_is_not_skipped_is_reported() {
    for (form, rules) in [
        ("`line_end`", r#"line_end ";" after N; file ::= (N ";")*;"#),
        ("`line_break`", r#"file ::= (N (&line_break | ";"))*;"#),
    ] {
        let with = |skips: &str| format!(r#"mod m; {skips} token N = r"[a-z]+"; {rules}"#);
        let blanks = r#"skip r"[ \t]+"; skip fenced("/*", "*/");"#;
        assert_warns(&with(blanks), &["dead_alternative", form, r#"add `skip r"\r?\n";`"#]);
        let mended = with(&format!(r#"{blanks} skip r"\r?\n";"#));
        assert_silent(&mended);
        assert_silent(&with(""));
        assert_eq!(interpret(&compile(&mended), "a \r\nb\nc;"), Ok(()));
    }
    assert_warns(r#"mod m; s ::= "a" !line_break "b" "\n";"#, &["`line_break` never"]);
    assert_silent(r#"#[indent] mod m; skip " "; s ::= "(" &line_break ")" NEWLINE;"#);
}

#[test]
fn a_line_continuation_is_not_called_a_comment() {
    let compiled = compile(r#"mod m; skip r"[ \n]+|\\\n|//.*"; s ::= "a"*;"#);
    for (src, error) in [
        ("a \\b", "1:4: line continuation cannot go on with 'b'"),
        ("a \\\r\na", "1:4: line continuation cannot go on with U+000D (a carriage return)"),
        ("a \\", "1:3: unfinished line continuation"),
        ("a /b", "1:4: comment cannot go on with 'b'"),
    ] {
        assert_eq!(read(&compiled, src).unwrap_err(), error);
    }
    let compiled = compile(r#"mod m; skip r"\r?\n"; s ::= "a"*;"#);
    assert_eq!(
        read(&compiled, "a\ra").unwrap_err(),
        "1:2: unexpected character U+000D (a carriage return)"
    );
}

#[test]
fn an_alternative_that_the_modes_rule_out_is_reported() {
    let quotes = |more: &str| {
        format!(
            r#"mod m; token N = r"[a-z]+"; #[push(string)] token QUOTE = "'"; #[pop] token CLOSE = "}}"; {more}
            mode string {{ token TEXT = r"[^'{{]+"; #[push(main)] token OPEN = "{{"; #[pop] token QUOTE = "'"; }}
            e ::= N | "'" part* "'" | "{{" e* "}}"; part ::= TEXT | "{{" e "}}";"#
        )
    };
    assert_warns(
        &quotes(""),
        &["dead_alternative", "`OPEN` can never match", "mode `main`", "#[push]"],
    );
    let mended = quotes(r#"#[push(main)] token OPEN = "{";"#);
    assert_silent(&mended);
    assert_eq!(interpret(&compile(&mended), "{ a 'b{ { c } }d' }"), Ok(()));
}

#[test]
fn an_alternative_that_indentation_rules_out_is_reported() {
    let blocks = |block: &str| format!(r#"#[indent] mod m; s ::= "a" NEWLINE | {block};"#);
    assert_warns(
        &blocks(r#""{" NEWLINE INDENT s+ DEDENT "}" NEWLINE"#),
        &["`NEWLINE` can never", "inside brackets"],
    );
    assert_warns(&blocks(r#""[" s "]" NEWLINE"#), &["`s` can never", "inside brackets"]);
    assert_warns(
        &blocks(r#""do" INDENT s+ DEDENT"#),
        &["`INDENT` can never", "put NEWLINE before it"],
    );
    assert_silent(&blocks(r#""(" "(" ")" ")" NEWLINE INDENT s+ DEDENT"#));
}

#[test]
fn a_pattern_that_can_be_empty_is_reported_and_never_matches_so() {
    rd_runtime::grammar! {
        #[allow(empty_match)] mod hidden;
        token T = r"a*[^\s\S]?";
        all: Vec<&'src str> ::= T*;
    }
    assert_warns(
        r#"mod m; token T = r"a*[^\s\S]?"; s ::= T;"#,
        &["empty_match", "`T` can match the empty text"],
    );
    assert_eq!(hidden::all("aa a"), Ok(vec!["aa", "a"]));
    assert_eq!(crate::shown(hidden::all("a b")).unwrap_err(), "1:3: unexpected character 'b'");
}

#[test]
fn an_error_says_when_the_longest_match_is_to_blame() {
    rd_runtime::grammar! {
        #[allow(swallowed_token)] mod sums;
        token N = r"[a-z]+";
        token INT = r"-?[0-9]+";
        token FLOAT = r"[0-9]+\.";
        range ::= "for" (N | INT | FLOAT) ++ ("-" | "..") | ".";
    }
    let help = |src| sums::range(src).unwrap_err().help().map(str::to_owned);
    let longest = |what: &str, fit: &str| {
        Some(format!("{what}, since the longest match wins; {fit} would fit"))
    };
    assert_eq!(help("for a -1"), longest(r#""-1" is read as INT"#, r#""-" and then "1""#));
    assert_eq!(help("for 0..n"), longest(r#""0." is read as FLOAT"#, r#""0" and then "..""#));
    for src in ["for a 1", "forty", "for a - - 1"] {
        assert_eq!(help(src), None, "{src}");
    }
}
