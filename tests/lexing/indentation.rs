//! `#[indent]`.

use crate::compiler::compile;
use crate::tables::interpret;
use crate::{grammar_and_text, shown};

grammar_and_text! { TEXT:
    #[indent] #[tree]
    mod outline;

    skip r"\s+";
    skip r"#[^\n]*";
    skip r"\\\r?\n";
    skip fenced("/*", "*/");

    token NAME = r"[a-z]+";

    pub items: String ::= items:item* => { items.join(" ") };
    item: String ::= name:NAME NEWLINE => { name.into() }
                   | "(" names:NAME* ")" NEWLINE => { names.concat() }
                   | left:NAME "+" right:NAME NEWLINE => { [left, right].concat() }
                   | name:NAME NEWLINE INDENT inner:item+ DEDENT => { format!("{name}[{}]", inner.join(" ")) }
                   | &("?" NEWLINE INDENT NAME NEWLINE DEDENT) "?" NEWLINE INDENT item DEDENT => { "one".into() }
                   | "?" NEWLINE INDENT item+ DEDENT => { "many".into() }
                   | "@" NEWLINE INDENT item+ DEDENT => { format!("{:?}", text!()) };
}

fn check(src: &str, expected: Result<&str, &str>) {
    let compiled = compile(TEXT);
    let (crlf, marked) = (src.replace('\n', "\r\n"), format!("\u{feff}{src}"));
    for src in [src, &crlf, &marked, &format!("{src}\n"), &format!("{src}\n\n  \n # c")] {
        let result = shown(outline::items(src));
        assert_eq!(result.as_deref().map_err(String::as_str), expected, "{src:?}");
        assert_eq!(interpret(&compiled, src), result.map(drop));
        assert_eq!(outline::items_parser().tree(src).text(), src);
    }
}

#[test]
fn indentation_opens_and_closes_blocks() {
    check("", Ok(""));
    check("a\n  b\n    c\n      d\n  e\nf\n\tg", Ok("a[b[c[d]] e] f[g]"));
    check("a\n\n # c\n   b # d\n# e\n   \n   c", Ok("a[b c]"));
    check("?\n  a\n?\n  a\n  b", Ok("one many"));
}

#[test]
fn brackets_backslashes_and_comments_join_lines() {
    check("a\n  (b\nc\n      d)\n  e", Ok("a[bcd e]"));
    check("a \\\n    + b\nc # \\\nd", Ok("ab c d"));
    check("a /* x\n */ + b\n  /* y\n*/\nc\n  /* z\n*/ d", Ok("ab c[d]"));
}

#[test]
fn the_span_of_a_block_ends_with_its_last_line() {
    assert_eq!(outline::items("@\n  a\n\n# about b\nb").unwrap(), r#""@\n  a\n" b"#);
}

#[test]
fn bad_indentation_is_an_error_that_says_so() {
    check(
        "a\n    b\n  c",
        Err("3:3: inconsistent dedent: this line lines up with no enclosing block"),
    );
    check("a\n\tb\n        c", Err("3:9: inconsistent use of tabs and spaces in indentation"));
    assert!(shown(outline::items(" a")).unwrap_err().ends_with("found INDENT"));
    assert_eq!(outline::items_parser().recover("a\n    b\n  $\n").1[0].span().range(), 10..10);
}

#[test]
fn a_hundred_blocks_may_be_open() {
    let stairs = |levels| (0..=levels).map(|level| " ".repeat(level) + "a\n").collect::<String>();
    assert!(outline::items(&stairs(100)).is_ok());
    let error = shown(outline::items(&stairs(101))).unwrap_err();
    assert_eq!(error, "102:102: more than 100 levels of indentation");
}

#[test]
fn an_open_block_or_bracket_is_incomplete() {
    for src in ["?\n", "?", "a\n  ?\n", "(a\n", "a \\\n+ \\\n"] {
        assert!(outline::items(src).unwrap_err().is_incomplete(), "{src:?}");
    }
    assert!(!outline::items("a +\n").unwrap_err().is_incomplete());
}

#[test]
fn of_lines_that_backslashes_join_the_first_that_is_indented_counts() {
    for skips in [r#"skip r"[ \t]+"; skip r"\\\r?\n";"#, r#"skip r"(\s|\\\r?\n)+";"#] {
        let compiled = crate::compiler::compile(&format!(
            r#"#[indent] mod m; {skips} s ::= "if" | r"[a-z]" | ":";"#
        ));
        for (rest, is_inside) in [
            ("    \\\nc\n", true),
            ("    \\\r\n  \\\r\n        c\n", true),
            ("\\\n    c\n", true),
            ("\\\nc\n", false),
            ("    \\\n\nc\n", false),
        ] {
            let src = format!("if a:\n    b\n{rest}");
            let names: Vec<&str> =
                crate::tables::tokens(&compiled, &src).iter().map(|it| it.0).collect();
            let expected =
                if is_inside { r#"r"[a-z]" NEWLINE DEDENT"# } else { r#"DEDENT r"[a-z]" NEWLINE"# };
            assert_eq!(names[7..].join(" "), expected, "{skips} {rest:?}");
        }
    }
}
