//! `extern` tokens.

use std::ops::Range;

use rd_runtime::ErrorKind;

use crate::compiler::compile;
use crate::shown;

/// Neither `Clone` nor `Debug`: values are moved out.
pub enum Token {
    Word(String),
    Sign(&'static str),
}

rd_runtime::grammar! {
    mod calls;

    extern Token {
        "let" = Token::Word(word) if word == "let";
        WORD: String = Token::Word(word) => word;
        "<" = Token::Sign("<");
        ">" = Token::Sign(">");
        ">>" = Token::Sign(">>");
        ";" = Token::Sign(";");
        "!" = Token::Sign("!");
    }

    split ">>";

    pub all: Vec<String> ::= (statement ";")*;

    #[recover(String::from("broken"))]
    statement: String ::= &(ty "!") ty:ty "!" => { ty.to_uppercase() }
                        | ty
                        | ">>" => { "shift".into() }
                        | one WORD WORD => { format!("one {:?}", span!().range()) }
                        | two WORD "!" => { "two".into() };
    one ::= "let" => {};
    two ::= "let" => {};
    ty: String ::= WORD | outer:WORD "<" inner:ty ">" => { format!("{outer} of {inner}") };
}

fn lex(src: &'static str) -> impl Iterator<Item = (Result<Token, char>, Range<usize>)> {
    src.split(' ').map(|word| {
        let start = word.as_ptr().addr() - src.as_ptr().addr();
        let token = match word {
            "$" => Err('$'),
            _ if word.starts_with(char::is_alphabetic) => Ok(Token::Word(word.to_owned())),
            _ => Ok(Token::Sign(word)),
        };
        (token, start..start + word.len())
    })
}

#[test]
fn values_come_out_under_lookahead_guards_and_split() {
    let values = calls::all(lex("a < b < c >> ; a < b > ! ; let x y ; let x ! ;")).unwrap();
    assert_eq!(values, ["a of b of c", "A OF B", "one 27..34", "two"]);
}

#[test]
fn errors_have_spans_and_can_be_located() {
    let src = "a ; b < ;";
    let error = calls::all(lex(src)).unwrap_err();
    assert_eq!(error.to_string(), r#"byte 8: expected WORD, found ";""#);
    assert_eq!(error.locate(src).to_string(), r#"1:9: expected WORD, found ";""#);
    assert!(calls::all(lex("a <")).unwrap_err().is_incomplete());
    assert_eq!(calls::all(lex("a $")).unwrap_err().kind(), ErrorKind::Lexical);
    assert_eq!(shown(calls::all(lex("a $"))).unwrap_err(), "byte 2: invalid token: '$'");
    assert_eq!(
        shown(calls::all(lex("a ?"))).unwrap_err(),
        "byte 2: this token is not in the grammar"
    );
}

#[test]
fn recovery_keeps_the_values_around_an_error_node() {
    let (values, errors) = calls::all_parser().recover(lex("a < b < c >> ; d < > ; e ;"));
    assert_eq!(values.unwrap(), ["a of b of c", "broken", "e"]);
    assert_eq!(errors.len(), 1);
}

#[test]
fn tokens_need_no_distinct_spans() {
    let tokens = lex("a ; b ! ; c ;").map(|(token, _)| (token, 0..0));
    assert_eq!(calls::all(tokens).unwrap(), ["a", "B", "c"]);
}

#[test]
fn the_interpreter_says_that_it_needs_rust() {
    let compiled = compile("mod m; extern T { A = T::A; } s ::= A;");
    let refusal = rd_cli::Interpreter::new(&compiled).unwrap_err().to_string();
    assert!(refusal.ends_with("its `extern` tokens come from Rust code"), "{refusal}");
}

rd_runtime::grammar! {
    #[tree]
    mod words;
    extern Token { WORD = Token::Word(_); ";" = Token::Sign(";"); }
    file ::= (word+ ";")*;
    word ::= WORD;
}

#[test]
fn a_tree_holds_each_byte_once_whatever_the_spans() {
    let src = "ab cd ; ef ;";
    let texts = |change: fn(Range<usize>) -> Range<usize>| {
        let tree =
            words::file_parser().tree(src, lex(src).map(|(token, span)| (token, change(span))));
        assert_eq!((tree.text().as_str(), tree.errors()), (src, &[][..]));
        tree.root().child_nodes().map(|word| word.text().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(texts(|span| span), ["ab", "cd", "ef"]);
    // A token starts no sooner than the one before it ends.
    assert_eq!(texts(|span| span.start..span.end + 2), ["ab c", "d ;", "f ;"]);
    assert_eq!(texts(|span| 12 - span.end..12 - span.start), [" ;", "", ""]);
}

/// Looking for the last token with text, at each leg, would pass all the earlier ones each time.
#[test]
fn a_long_input_with_no_spans_takes_linear_time() {
    let signs = ["w", ";"].repeat(150_000).into_iter().chain([";"]);
    let token = |sign| if sign == "w" { Token::Word(String::new()) } else { Token::Sign(sign) };
    let tree = words::file_parser().tree("", signs.map(|sign| (Ok::<_, char>(token(sign)), 0..0)));
    assert_eq!((tree.errors().len(), tree.root().child_nodes().count()), (1, 150_001));
}
