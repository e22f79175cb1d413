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
    assert_eq!(recover("{ a = ; b = 2;"), (None, vec![7, 15]));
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
fn no_message_names_a_hole() {
    let error = config::file("{ a = ;", &mut Vec::new()).unwrap_err();
    assert_eq!(error.to_string(), r#"1:7: expected NUM, found ";""#);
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
fn spans_of_extern_tokens_that_do_not_fit_the_text_leave_it_whole() {
    assert_eq!(outside::pairs_parser().tree("éé", lex("a=b; c=d;")).text(), "éé");
}
