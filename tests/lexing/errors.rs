//! Lexical errors name the character, or what is unfinished and where it began.

use rd_runtime::ErrorKind;

use crate::shown;

rd_runtime::grammar! {
    mod doc;

    skip r"[ \t\r\n]+";
    skip fenced("/*", "*/");

    token NAME = r"[a-z]+";
    token STRING = r#""([^"\\\n]|\\["\\n])*""#;

    doc: usize ::= items:(NAME | STRING | "-" | "<=>")* => { items.len() };
}

fn message(src: &str) -> String {
    let error = doc::doc(src).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Lexical, "{error}");
    error.to_string()
}

#[test]
fn a_stray_character_is_named_at_the_same_place_however_the_file_is_saved() {
    for src in ["a\nb\n$", "a\r\nb\r\n$", "\u{feff}a\r\nb\r\n$\r\n"] {
        assert_eq!(message(src), "3:1: unexpected character '$'");
    }
    assert_eq!(message("a \0"), r"1:3: unexpected character '\0'");
    assert_eq!(message("café"), "1:4: unexpected character 'é' (U+00E9)");
    assert_eq!(message("a <= b"), r#"1:3: unexpected "<=""#);
}

#[test]
fn look_alikes_are_named_as_such() {
    let cases = [
        ("“a”", r#"1:1: unexpected character '“' (U+201C, a curly quote, which looks like '"')"#),
        ("a\u{a0}b", "1:2: unexpected character U+00A0 (a no-break space, which looks like ' ')"),
        ("a — b", "1:3: unexpected character '—' (U+2014, a long dash, which looks like '-')"),
        ("a\u{200b}", "1:2: unexpected character U+200B (an invisible formatting character)"),
    ];
    for (src, expected) in cases {
        assert_eq!(message(src), expected);
    }
    assert!(message("\"a”").starts_with("1:1: unfinished string; it is not closed by '”'"));
}

#[test]
fn what_is_unfinished_is_shown_where_it_began() {
    for (src, expected, marked, incomplete) in [
        ("a \"abc", "1:3: unfinished string", "\"", true),
        ("a \"abc\nb", "1:3: unfinished string", "\"", false),
        ("a \"abc\r\nb", "1:3: unfinished string", "\"", false),
        ("a\n /* b\n c", "2:2: unfinished comment", "/*", true),
        (r#""a\qb""#, "1:4: string cannot go on with 'q'", "q", false),
    ] {
        let error = doc::doc(src).unwrap_err();
        assert_eq!(error.to_string(), expected);
        assert_eq!((&src[error.span().range()], error.is_incomplete()), (marked, incomplete));
    }
}

#[test]
fn one_mistake_gives_one_error() {
    for src in [r#"a "b\q \" c" d"#, "a “b $ c” d", "a ÉTÉ b", "a \"b $ c\nd"] {
        assert_eq!(doc::doc_parser().recover(src).1.len(), 1, "{src}");
    }
}

#[test]
fn a_string_of_256_kib_is_one_token() {
    assert_eq!(shown(doc::doc(&format!("\"{}\"", r"ab\n".repeat(1 << 16)))), Ok(1));
}
