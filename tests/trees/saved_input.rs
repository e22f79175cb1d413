//! The ways of saving a text change neither its value nor the place of its error.

use rd_runtime::grammar;
use rd_runtime::input::Input;

grammar! {
    mod settings;

    skip r"\s+";
    skip r"#[^\n]*";
    token WORD = r"[\p{L}\p{M}]+";

    pub file: Vec<(&'src str, &'src str)> ::= (WORD "=" WORD ";")*;
}

/// The bytes of `text`, which ends in a line break, as editors save it.
fn ways_of_saving(text: &str) -> Vec<Vec<u8>> {
    let mut ways = Vec::new();
    for text in [text, text.trim_end(), &format!("{text}\n\n")] {
        for text in [text.to_owned(), text.replace('\n', "\r\n")] {
            let marked = format!("\u{feff}{text}");
            for unit in [u16::to_le_bytes, u16::to_be_bytes] {
                ways.push(marked.encode_utf16().flat_map(unit).collect());
            }
            ways.extend([text.into_bytes(), marked.into_bytes()]);
        }
    }
    ways
}

/// Each text that a program may get: decoded, and as `read_to_string` leaves it, mark and all.
fn texts(text: &str) -> Vec<String> {
    let both = |bytes: Vec<u8>| {
        let raw = String::from_utf8(bytes.clone()).ok();
        raw.into_iter().chain([Input::decode("f", bytes).unwrap().text])
    };
    ways_of_saving(text).into_iter().flat_map(both).collect()
}

/// The source line and the carets of the error in `src`.
fn excerpt(src: &str) -> [String; 2] {
    let rendered = settings::file(src).unwrap_err().render("f", src);
    let mut lines = rendered.lines().skip(3).map(|line| line[4..].to_owned());
    [lines.next().unwrap(), lines.next().unwrap()]
}

#[test]
fn the_value_stays() {
    for text in texts("a = é; # note\n語 = b;\n") {
        assert_eq!(settings::file(&text), Ok(vec![("a", "é"), ("語", "b")]), "{text:?}");
    }
}

#[test]
fn errors_stay_where_they_are() {
    let cases = [("é = ;\n", (1, 5)), ("a = b;\n\t語 $\n", (2, 4)), ("a = b;\nc =\n", (2, 4))];
    for (plain, place) in cases {
        let rendered = settings::file(plain).unwrap_err().render("f", plain);
        for text in texts(plain) {
            let error = settings::file(&text).unwrap_err();
            assert_eq!((error.line(), error.column()), place, "{text:?}");
            assert_eq!(error.render("f", &text), rendered, "{text:?}");
        }
    }
}

#[test]
fn carets_stand_under_what_a_terminal_shows() {
    assert_eq!(excerpt("\ta\t= ;"), ["    a    = ;", "           ^"]);
    assert_eq!(excerpt("日本 語語 x"), ["日本 語語 x", "     ^^^^"]);
    assert_eq!(excerpt("e\u{301} e\u{301}e"), ["e\u{301} e\u{301}e", "  ^^"]);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    for src in ["a \x1b[2J", "a = \0", "a \u{202e}b", "a = ; # \x07\u{9b}\r."] {
        let error = settings::file(src).unwrap_err();
        let shown = error.render("\x1b.txt", src) + &error.to_string();
        let is_unsafe = |it: char| (it.is_control() && it != '\n') || it == '\u{202e}';
        assert!(!shown.contains(is_unsafe), "{shown:?}");
    }
}

#[test]
fn a_long_line_is_cut_around_the_error() {
    let [line, carets] = excerpt(&format!("{0}= {0}", "a = b; ".repeat(10_000)));
    assert!(line.len() <= 106 && line.starts_with("...") && line.ends_with("..."), "{line}");
    assert_eq!(carets.find('^'), line.find("; = ").map(|at| at + 2));
}
