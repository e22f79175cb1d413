//! `#[contextual]` tokens, and the example `javascript`.

use rd_runtime::ErrorKind;

use crate::compiler::compile;
use crate::tables::{assert_sampled, read, texts};
use crate::{assert_twins, grammar_and_text, shown};

#[path = "../../examples/javascript/grammar.rs"]
mod example;

use example::javascript;

grammar_and_text! { SLASHES:
    #[tree]
    mod slashes;

    token N = r"[a-z]+";
    #[contextual]
    token REGEX = r"/[^/\n]+/";

    pub file: Vec<String> ::= statement*;
    #[recover("?".into())]
    statement: String ::= "if" "(" e ")" body:statement => { body } | e ";";
    pub e: String ::= all:operand ++ "/" => { all.join(" over ") };
    operand: String ::= name:N => { name.into() } | REGEX => { "pattern".into() } | "(" e ")";
}

#[test]
fn a_slash_divides_or_begins_a_pattern() {
    assert_eq!(slashes::file("a / b / c;").unwrap(), ["a over b over c"]);
    assert_eq!(
        slashes::file("if (a) /x/; (a) /x/ b; /a// /b/;").unwrap(),
        ["pattern", "a over x over b", "pattern over pattern"]
    );
    assert_eq!(
        slashes::e_parser().prefix("(a) /b/ c) /d/"),
        Ok(("a over b over c".into(), ") /d/"))
    );
    let expected = |src: &str| slashes::file_parser().complete(src, src.len()).join(" ");
    assert_eq!(expected("if (a) /x/ "), r#"";" "/""#);
    assert_eq!(expected("(a) /x/ "), r#"N REGEX "(""#);
    assert_twins!(
        SLASHES,
        slashes::file_parser(),
        ["a", "a;", "if(a)", "(", ")", "(a)", "/", "/a/", ";", " "]
    );
    assert_sampled(&compile(SLASHES));
}

#[test]
fn tokens_after_an_error_follow_the_repaired_parse() {
    let sound = "(a) / b / c; if (a) /;/;\n".repeat(200);
    let src = format!("a b;\n{sound}(a;\n{sound}a ) ) b ( (;\n{sound}");
    let (values, errors) = slashes::file_parser().recover(&src);
    assert_eq!(errors.iter().map(|it| it.line()).collect::<Vec<_>>(), [1, 202, 403]);
    let count = |value: &str| values.iter().flatten().filter(|it| *it == value).count();
    assert_eq!((count("a over b over c"), count("pattern")), (600, 600));
    assert_eq!(texts(&slashes::file_parser().tree(&src)).matches("|/;/|").count(), 600);
}

#[test]
fn a_value_runs_to_the_end_of_its_line() {
    let compiled = compile(
        r#"mod m; token KEY = r"[a-z]+"; #[contextual] token VALUE = r"\S[^\r\n]*";
        file ::= (KEY "=" VALUE? "\n")*;"#,
    );
    assert_eq!(
        read(&compiled, "port=80\nname = a=b c\r\nnone = \n").unwrap(),
        "port|=|80|\n|name|=|a=b c|\n|none|=|\n"
    );
}

#[test]
fn a_longer_token_wins_only_if_it_can_come_too() {
    let compiled = compile(
        r#"mod m; token N = r"[a-z]+"; #[contextual] token FLAG = r"[a-z]"; #[contextual] token GET = "get";
        s ::= "-" FLAG+ | "+" (FLAG "?" | N "!") | "*" (GET N | "if") | N;"#,
    );
    for (src, expected) in [
        ("-abif", "-|a|b|i|f"),
        ("+ab!", "+|ab|!"),
        ("+a!", "+|a|!"),
        ("*get get", "*|get|get"),
        ("get", "get"),
    ] {
        assert_eq!(read(&compiled, src).unwrap(), expected);
    }
    assert_eq!(read(&compiled, "+a?").unwrap_err(), r#"1:3: expected "!", found "?""#);
}

#[test]
fn the_place_is_known_through_layout_modes_and_stand_ins() {
    let compiled = compile(
        r#"#[indent] mod m; token N = r"[a-z]+"; #[contextual] token TEXT = r"\S[^\n]*"; token MORE = ">"; soft "say"; split ">>";
        #[contextual] #[push(raw)] token OPEN = "<"; mode raw { token RAW = r"[^>]+"; #[pop] token CLOSE = ">"; }
        file ::= line*;
        line ::= "say" ":" NEWLINE INDENT (TEXT NEWLINE)+ DEDENT | N ("<=" N | OPEN RAW CLOSE | ">" ">" TEXT | "!" TEXT) NEWLINE;"#,
    );
    let tokens =
        read(&compiled, "say:\n  a <b\n  say: (\nc <d e>\nsay! f g\nh <= i\nj >> k l").unwrap();
    assert_eq!(
        tokens.replace("|\n", ""),
        "say|:||a <b|say: (||c|<|d e|>|say|!|f g|h|<=|i|j|>|>|k l|"
    );
}

#[test]
fn the_place_is_known_while_a_choice_is_open() {
    let compiled = compile(
        r#"#[ordered] mod m; token N = r"[a-z]+"; #[contextual] token REGEX = r"/[a-z]/";
        s ::= one "!" | other "?" | !("[" N) list REGEX | list "/" N "/"; list ::= "[" N* "]";
        one ::= "(" one ")" | N (REGEX N)*; other ::= "(" other ")" | N (REGEX N)* | "-" ("/" N)*;"#,
    );
    for expected in ["(|(|a|/b/|c|/d/|e|)|)|?", "(|-|/|a|/|b|)|?", "[|]|/a/", "[|a|]|/|a|/"] {
        assert_eq!(read(&compiled, &expected.replace('|', "")).unwrap(), expected);
    }
    let long = format!("(a{})?", "/b/c".repeat(2000));
    let interpreter = rd_cli::Interpreter::new(&compiled).unwrap();
    let error = interpreter.first().read_ahead_limit(50).parse(&long).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooComplex);
}

#[test]
fn a_rust_condition_may_go_either_way() {
    rd_runtime::grammar! {
        mod typed;
        token N = r"[a-z]+";
        #[contextual] token REGEX = r"/[a-z]/";
        all: Vec<&'src str> ::= item*;
        item: &'src str ::= &{ peek!() == "t" } N ";" => { "type" } | N ("/" N)* ";" => { "value" } | REGEX;
    }
    assert_eq!(
        typed::all(&"t; /a/ a/b/c; a;".repeat(3000)).unwrap(),
        ["type", "/a/", "value", "value"].repeat(3000)
    );
}

/// The tokens of a script. The generated parser must accept it too.
fn script(src: &str) -> String {
    assert_eq!(shown(javascript::program(src)), Ok(()));
    texts(&javascript::program_parser().tree(src))
}

#[test]
fn the_example_tells_patterns_templates_arrows_and_statements() {
    for expected in [
        "x|=|(|a|)|/|b|/|c",
        "if|(|a|)|/b/|.|c",
        "`a${|x|=>|{|}|}b${|`${|c|}`|/|2|}/`",
        "(|a|,|b|)|=>|/=>/g",
    ] {
        assert_eq!(script(&expected.replace('|', "")), expected);
    }
    let statements = |src| javascript::program_parser().tree(src).root().child_nodes().count();
    for (src, count) in [
        ("a\n(b)", 1),
        ("a\n/b/g", 1),
        ("a\nb", 2),
        ("return\na", 2),
        ("{ a } /b/", 2),
        ("a++ /*\n*/ b", 2),
    ] {
        script(src);
        assert_eq!(statements(src), count, "{src:?}");
    }
    assert_eq!(javascript::program("a b").unwrap_err().column(), 3);
    script(include_str!("../../examples/javascript/sample.js"));
}
