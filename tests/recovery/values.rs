//! Partial values, through `#[recover]`.

use rd_runtime::{ErrorKind, grammar};

grammar! {
    mod config(log: &mut Vec<String>);
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    pub file: Vec<String> ::= "{" setting* "}";
    #[recover(format!("?{}", text!()))]
    setting: String ::= name:NAME "=" value:sum ";" => {
        log.push(name.to_owned());
        format!("{name}={value}")
    };
    #[recover(-1)]
    sum: i32 ::= left:sum "+" right:number => { left + right } | number;
    number: i32 ::= digits:NUM => { digits.parse()? };
}

/// The value, and the column of each error.
fn recover(src: &str) -> (Option<String>, Vec<usize>) {
    let (value, errors) = config::file_parser(&mut Vec::new()).recover(src);
    (value.map(|settings| settings.join(" ")), errors.iter().map(|it| it.column()).collect())
}

#[test]
fn sound_input_gives_its_value() {
    assert_eq!(recover("{ a = 1 + 2; }"), (Some("a=3".into()), vec![]));
}

#[test]
fn the_innermost_marked_rule_takes_each_error() {
    assert_eq!(recover("{ a = ; b = 2; c 3; }"), (Some("a=-1 b=2 ?c 3;".into()), vec![7, 18]));
    assert_eq!(recover("{ a = 1 + + 2 + 9; b = 2; }"), (Some("a=10 b=2".into()), vec![11]));
    assert_eq!(recover("{ a = $; b = 2; }"), (Some("a=-1 b=2".into()), vec![7]));
}

#[test]
fn an_error_under_no_marked_rule_leaves_no_value() {
    assert_eq!(recover("a = 1; b = ; }"), (None, vec![1, 12]));
}

#[test]
fn actions_run_once_and_not_inside_a_broken_rule() {
    let mut log = Vec::new();
    let (value, _) = config::file_parser(&mut log).recover("{ a = 1; b 2; c = 3; }");
    assert_eq!((value.unwrap().len(), log), (3, vec!["a".to_owned(), "c".to_owned()]));
}

#[test]
fn a_failed_action_is_reported_in_its_place() {
    let kinds = |src| {
        let (value, errors) = config::file_parser(&mut Vec::new()).recover(src);
        assert_eq!(value, None);
        assert_eq!(errors[0], config::file(src, &mut Vec::new()).unwrap_err());
        errors.iter().map(|error| error.kind()).collect::<Vec<_>>()
    };
    use ErrorKind::{Action, Syntax};
    assert_eq!(kinds("{ a = 99999999999; }"), [Action]);
    assert_eq!(kinds("{ a = ; b = 99999999999; c = ; }"), [Syntax, Action, Syntax]);
    assert_eq!(kinds("{ a = 99999999999; b = 1;"), [Action, Syntax]);
}

#[test]
fn no_message_names_an_error_node() {
    let error = config::file("{ a = ;", &mut Vec::new()).unwrap_err();
    assert_eq!(error.to_string(), r#"1:7: expected NUM, found ";""#);
}

grammar! {
    mod program;
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";
    pub file: String ::= all:func* => { all.join(" ") };
    func: String ::= "fn" name:NAME body:block => { format!("{name}{body}") };
    block: String ::= "{" all:stat* "}" => { format!("[{}]", all.join(" ")) };
    #[recover("?".to_owned())]
    stat: String ::= name:NAME "=" n:NUM ";" => { format!("{name}{}", n.parse::<u8>()?) }
                   | "if" body:block => { format!("if{body}") };
}

#[test]
fn sound_statements_keep_their_values_beside_a_stray_token_or_a_missing_closer() {
    for (src, value) in [
        ("fn f { a = 1; ; b = 2; }", "f[a1 b2]"),
        ("fn f { a = 1; b = 2; } } fn g { }", "f[a1 b2] g[]"),
        ("fn f { a = 1; b = 2;", "f[a1 b2]"),
        ("fn f { if { a = 1; ; b = 2; } }", "f[if[a1 b2]]"),
        ("fn f { if { ; a = 1; b = 2; } }", "f[if[a1 b2]]"),
        ("fn f { if { a = 1; b = 2;", "f[if[a1 b2]]"),
        ("fn f { a = 1; b =", "f[a1 ?]"),
    ] {
        let (found, errors) = program::file_parser().recover(src);
        assert_eq!((found.as_deref(), errors.len()), (Some(value), 1), "{src}");
    }
}

#[test]
fn a_token_skipped_inside_a_statement_still_breaks_it() {
    assert_eq!(recover("{ a = 1 $; b = 2; }"), (Some("a=-1 b=2".into()), vec![9]));
}

#[test]
fn marked_rules_take_the_errors_of_actions_if_asked_to() {
    let absorbed = |src| {
        let (value, errors) = program::file_parser().absorb_action_errors().recover(src);
        (value.unwrap(), errors.iter().map(|it| (it.kind(), it.column())).collect::<Vec<_>>())
    };
    use ErrorKind::{Action, Lexical};
    let src = "fn f { a = 1; b = 300; c = 999; }";
    assert_eq!(absorbed(src), ("f[a1 ? ?]".into(), vec![(Action, 15), (Action, 24)]));
    assert_eq!(program::file_parser().recover(src).0, None);
    assert_eq!(absorbed("fn f { a = 1; }"), ("f[a1]".into(), vec![]));
    assert_eq!(
        absorbed("fn f { if { a = 300; $ = 1; b = 2; } }"),
        ("f[if[? ? b2]]".into(), vec![(Action, 13), (Lexical, 22)])
    );

    let many = format!("fn f {{ {} }}", "a = 300; ".repeat(150));
    let (value, errors) = program::file_parser().absorb_action_errors().recover(&many);
    assert_eq!((value, errors.len()), (None, 100));
}

grammar! {
    mod layers;
    token NUM = r"[0-9]+";
    pub list: Vec<u16> ::= &{ true } "[" even* "]";
    pub sum: u8 ::= left:number "+" right:number => { u8::try_from(left + right)? };
    #[recover(2)]
    even: u16 ::= n:number => { if n % 2 == 1 { Err("odd")? } else { n } };
    #[recover(0)]
    number: u16 ::= n:digits => { n };
    digits: u16 ::= n:NUM => { n.parse()? };
}

#[test]
fn the_error_of_an_action_goes_to_the_marked_rule_around_it_and_never_to_one_inside() {
    let (value, errors) = layers::list_parser().absorb_action_errors().recover("[4 7 99999]");
    assert_eq!((value, errors.len()), (Some(vec![4, 2, 0]), 2));
    let (value, errors) = layers::sum_parser().absorb_action_errors().recover("200 + 200");
    assert_eq!((value, errors.len()), (None, 1));
}

#[derive(Debug)]
pub enum Tok {
    Word(String),
    Equals,
    Semicolon,
}

grammar! {
    #[tree]
    mod outside;
    extern Tok { WORD: String = Tok::Word(word) => word; "=" = Tok::Equals; ";" = Tok::Semicolon; }
    pairs: Vec<String> ::= pair*;
    #[recover("?".to_owned())]
    pair: String ::= key:WORD "=" value:WORD ";" => { key + &value };
}

fn lex(src: &str) -> impl Iterator<Item = (Result<Tok, char>, std::ops::Range<usize>)> {
    src.char_indices().filter(|it| it.1 != ' ').map(|(start, letter)| {
        let token = match letter {
            '=' => Ok(Tok::Equals),
            ';' => Ok(Tok::Semicolon),
            'a'..='z' => Ok(Tok::Word(letter.into())),
            _ => Err(letter),
        };
        (token, start..start + letter.len_utf8())
    })
}

#[test]
fn extern_tokens_have_every_call_of_the_builder() {
    let src = " a = b; c d; e = é; g = h; ";
    assert_eq!(outside::pairs(lex("a = b;")).unwrap(), ["ab"]);
    assert_eq!(outside::pairs_parser().prefix(lex("a = b; =")).unwrap(), (vec!["ab".into()], 6));
    assert_eq!(outside::pairs_parser().complete(lex(src), 10), [r#""=""#]);

    let (value, errors) = outside::pairs_parser().recover(lex(src));
    assert_eq!(value.unwrap(), ["ab", "?", "?", "gh"]);
    assert_eq!(errors.iter().map(|it| it.span().start).collect::<Vec<_>>(), [10, 17]);

    let tree = outside::pairs_parser().tree(src, lex(src));
    assert_eq!((tree.text(), tree.errors()[1].column()), (src.to_owned(), 18));
    assert_eq!(tree.root().child_nodes().last().unwrap().to_string(), r#"(pair "g" "=" "h" ";")"#);
}

#[test]
fn extern_tokens_whose_spans_are_all_empty_recover_as_others_do() {
    for src in ["a = b; c d; e = é; g = h;", "a = b; ; c = d; e f g h; i = j;"] {
        let said = |(value, errors): (Option<Vec<String>>, Vec<rd_runtime::Error>)| {
            (value.unwrap(), errors.iter().map(|it| it.message().to_owned()).collect::<Vec<_>>())
        };
        let nowhere = lex(src).map(|(token, _)| (token, 0..0));
        let with_spans = said(outside::pairs_parser().recover(lex(src)));
        assert_eq!(said(outside::pairs_parser().recover(nowhere)), with_spans);
    }
}

grammar! {
    mod valued;
    extern char { WORD = 'a'; "(" = '('; ")": char = closer @ ')' => closer; }
    list: char ::= "(" word* closer:")" => { closer };
    #[recover(())]
    word ::= WORD;
}

#[test]
fn a_missing_closer_that_carries_a_value_leaves_none_and_one_error() {
    let tokens = "(aa".char_indices().map(|(at, letter)| (Ok::<_, ()>(letter), at..at + 1));
    let (value, errors) = valued::list_parser().recover(tokens);
    assert_eq!((value, errors.len()), (None, 1));
}

#[test]
fn spans_of_extern_tokens_that_do_not_fit_the_text_leave_it_whole() {
    assert_eq!(outside::pairs_parser().tree("éé", lex("a=b; c=d;")).text(), "éé");
}
