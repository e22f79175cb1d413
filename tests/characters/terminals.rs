//! Literals, classes, exceptions and leaves: what they match, and how trees and messages show them.

use rd_cli::Interpreter;
use rd_runtime::grammar;

use crate::compiler::{compile, try_compile};

crate::grammar_and_text! { SETTINGS:
    #[tree] #[characters] mod settings;
    pub pair: (&'src str, &'src str) ::= key:key " "* "=" value:value => { (key, value) };
    #[leaf] pub key ::= r"[a-z]" r"[a-z0-9]"*;
    value: &'src str ::= "true" | "try" | r"[0-9]+(\.[0-9]+)?" | "'" (r"[^']" - "\n") "'";
}

crate::grammar_and_text! { WORDS:
    #[tree] #[characters] #[ordered] mod words;
    pub tail: (&'src str, &'src str) ::= r"[a-z]*" "x" r"[a-z]{2}";
    pub name: &'src str ::= r"[a-z]+" - "if" - r"e(lse|nd)";
    pub comment: &'src str ::= "/*" (r"(?s:.)"* - (r"(?s:.)"* "*/" r"(?s:.)"*)) "*/";
    pub pair ::= "<" ("ab" | r"[a-c]"+ "!") ">";
}

grammar! {
    #[characters] #[ignore_case] mod cases;
    pub word: &'src str ::= "straße" | r"x+";
}

grammar! {
    #[characters] mod runs(seen: &mut usize);
    pub string: &'src str ::= '"' body '"';
    #[leaf] body ::= (r#"[^"\\]"# | "\\" r"[nt]")*;
    pub counted ::= (r"[a-z]" => { *seen += 1 })*;
    #[leaf] pub number: u32 ::= r"[0-9]"+ => { text!().parse()? };
}

grammar! {
    #[ast] #[characters] mod typed;
    pub range ::= low:number kind:("..." | "..<") high:number{1,1} unit:(r"[a-z]+" - "x");
    #[leaf] number ::= r"[0-9]"+;
}

#[test]
fn a_typed_tree_holds_the_text_of_each_terminal() {
    let range = typed::range("10..<25px").unwrap();
    assert_eq!(
        (range.low, range.kind, &range.high[..], range.unit),
        ("10", "..<", &["25"][..], "px")
    );
}

#[test]
fn nothing_is_skipped_and_classes_overlap() {
    assert_eq!(settings::pair("true1  =true"), Ok(("true1", "true")));
    assert_eq!(settings::pair("é=1").unwrap_err().column(), 1);
    assert_eq!(settings::pair("a= 1").unwrap_err().column(), 3);
    assert_eq!(settings::pair("a='é'"), Ok(("a", "é")));
}

#[test]
fn a_regular_expression_is_not_bound_to_its_longest_match() {
    assert_eq!(words::tail("boxxer"), Ok(("box", "er")));
    assert_eq!(words::tail("xab"), Ok(("", "ab")));
}

#[test]
fn an_exception_rules_out_whole_texts_and_not_beginnings() {
    for name in ["i", "iff", "elsewhere", "en", "e"] {
        assert_eq!(words::name(name), Ok(name));
    }
    for keyword in ["if", "else", "end", ""] {
        assert!(words::name(keyword).unwrap_err().is_incomplete(), "{keyword}");
    }
    assert_eq!(words::comment("/** a * / **/"), Ok("* a * / *"));
    assert_eq!(words::comment("/* a */ b */").unwrap_err().column(), 8);
}

#[test]
fn a_tree_has_one_token_for_each_terminal_and_leaf() {
    let (compiled, src) = (compile(SETTINGS), "ab1 =12.5");
    let tree = settings::pair_parser().tree(src);
    let shown = "pair 0..9\n  key: key \"ab1\" 0..3\n  \" \" 3..4\n  \"=\" 4..5\n  value: value 5..9\n    \"12.5\" 5..9";
    assert_eq!(format!("{tree:#}"), shown);
    assert_eq!(format!("{:#}", Interpreter::new(&compiled).unwrap().first().tree(src)), shown);
    assert_eq!(
        settings::pair_parser().tree("a=try").to_string(),
        r#"(pair "a" "=" (value "try"))"#
    );
    assert_eq!(settings::key_parser().tree("ab").to_string(), r#"(key "ab")"#);
    assert_eq!(words::tail_parser().tree("xab").to_string(), r#"(tail "" "x" "ab")"#);
}

#[test]
fn a_broken_terminal_keeps_its_text_and_its_name() {
    let tree = settings::pair_parser().tree("a=tru");
    assert_eq!(tree.to_string(), r#"(pair "a" "=" (value "tru" <missing "true">))"#);
}

#[test]
fn messages_name_the_terminals_as_written() {
    let said = |src| settings::pair(src).unwrap_err().to_string();
    assert_eq!(said("1"), r#"1:1: expected key, found "1""#);
    assert_eq!(said("a=\t"), r#"1:3: expected "true", "try", r"[0-9]" or "'", found "\t""#);
    assert_eq!(said("a=trux"), r#"1:6: expected "true", found "x""#);
    assert_eq!(said("a='\n"), r#"1:4: expected (r"[^']" - "\n"), found "\n""#);
    assert_eq!(settings::pair_parser().complete("a=tr", 4), [r#""true""#, r#""try""#]);
}

#[test]
fn messages_name_them_where_the_parser_reads_ahead_too() {
    let compiled = compile(WORDS);
    let error =
        Interpreter::new(&compiled).unwrap().entry("pair").unwrap().parse("<?").unwrap_err();
    assert_eq!(error.expected(), [r#""ab""#, r#"r"[a-c]""#]);
    assert_eq!(words::pair("<?"), Err(error));
}

#[test]
fn ignore_case_covers_literals_only() {
    assert_eq!(cases::word("STRAßE"), Ok("STRAßE"));
    assert!(cases::word("xx").is_ok() && cases::word("X").is_err());
}

#[test]
fn a_run_is_passed_in_one_step_unless_an_action_sees_it() {
    let steps = |grammar| {
        let module = rd_grammar::generate(&mut try_compile(grammar)).unwrap();
        ["input . skip_run", "input . scan"]
            .map(|step| module.to_string().matches(step).count())
            .iter()
            .sum::<usize>()
    };
    assert_eq!(
        steps(r#"#[characters] mod m; s ::= (plain | "\\" plain)* "!"; plain ::= r"[a-z]" | "_";"#),
        1
    );
    assert_eq!(steps(r#"#[characters] mod m; s ::= r"[a-z]+" "!";"#), 1);
    assert_eq!(steps(r#"#[characters] mod m; s ::= (r"[a-z]" => { println!() })*;"#), 0);

    let seen = &mut 0;
    assert_eq!(runs::string(r#""ab\né€ cd\t""#, seen), Ok(r"ab\né€ cd\t"));
    assert_eq!(runs::string(r#""abc\x""#, seen).unwrap_err().column(), 6);
    assert_eq!(runs::number_parser(seen).prefix("1234 x"), Ok((1234, " x")));
    assert_eq!((runs::counted("abcd", seen), *seen), (Ok(()), 4));
}

#[test]
fn a_long_exception_takes_no_stack() {
    let src = format!("/*{}*/", "a*b/".repeat(10_000));
    assert_eq!(words::comment(&src).map(str::len), Ok(40_000));
}
