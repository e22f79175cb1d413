//! A program that uses every public form and name. Later releases must compile it and pass it as
//! it is: add to it, and change nothing.

#![forbid(unsafe_code)]

use std::error::Error as StdError;
use std::num::ParseIntError;
use std::ops::Range;
use std::process::ExitCode;

use rd_runtime::input::{self, Input, InputError};
use rd_runtime::tree::{Element, Node, Token, TokenRole, Visit, Walk};
use rd_runtime::{Error, ErrorKind, Expected, Span, TraceRow, Tree, grammar};

grammar! { include "tests/compatibility/forms.rd"; }

/// `#3:abc` takes three more bytes.
fn counted(matched: &str, rest: &str) -> Option<usize> {
    matched[1..2].parse().ok().filter(|&count| rest.is_char_boundary(count))
}

grammar! {
    #[ll1] #[no_skip] #[ignore_case]
    pub(crate) mod strict;
    E -> E "+" T | T;
    T -> "id";
}

grammar! {
    #[indent]
    mod blocks;
    depth: usize ::= "x" NEWLINE => { 0 } | ":" NEWLINE INDENT d:depth DEDENT => { d + 1 };
}

pub enum Tok {
    Num(i64),
    Plus,
}

grammar! {
    mod external;
    extern Tok { NUM: i64 = Tok::Num(n) => n; "+" = Tok::Plus; }
    sum: i64 ::= l:sum "+" r:NUM => { l + r } | NUM;
}

#[test]
fn notation() {
    let cases = [
        ("PRINT 1 - 2 - -3 ^ 4 ^ 5", "((1 - 2) - (-(3 ^ (4 ^ 5))))"),
        ("print a < b ? f x! : c plus (d >> é)", "((a < b) ? (f (x!)) : (c plus (d >> é)))"),
        ("print /* a */ `a~{ `b{1 + 2}` }c` (* (* b *) *)", "ab(1 + 2)c"),
        ("if a if b c => else d =>", r#"if(a, if(b, label c, Some("label d")), None)"#),
        ("async type", "async type"),
        ("async =>", "label async"),
        ("type A<B, C<D>>", "A<B, C<D>> at 5"),
        ("lists (1, 2) 3, 4, |a |b @@", r#"[1, 2] [4, 3] ["a", "b"] 2"#),
        ("pair a = 1 . @", r#"("a", Some(1))"#),
        ("guard a =", "ahead"),
        ("guard x", "condition"),
        ("guard a", "not ahead"),
        ("guard a @", "unguarded"),
        ("try a @", "first"),
        ("try a @ @", "second"),
        ("text [=[ ]] ]=]", "[=[ ]] ]=]"),
        ("text #3:; ;", "#3:; ;"),
        ("text 'a'", "'a'"),
    ];
    for (statement, shown) in cases {
        let (src, mut seen) = (format!("{statement};"), Vec::new());
        assert_eq!(forms::file(&src, "> ", &mut seen), Ok(vec![format!("> {shown}")]));
        assert_eq!(seen, [Span { start: 0, end: src.len() }]);
    }
    assert_eq!(forms::r#type("A<B>", "", &mut Vec::new()), Ok(()));
    assert!(forms::exp("a < b < c", "", &mut Vec::new()).is_err());
}

#[test]
fn other_headers() {
    assert!(strict::E("id+ID").is_ok() && strict::E("id + id").is_err());
    assert_eq!(blocks::depth(":\n  :\n    x\n"), Ok(2));

    let spanned =
        |tokens: Vec<Tok>| (0..).zip(tokens).map(|(at, it)| (Ok::<_, ()>(it), at..at + 1));
    assert_eq!(external::sum(spanned(vec![Tok::Num(1), Tok::Plus, Tok::Num(2)])), Ok(3));
    let error = external::sum_parser().parse(spanned(vec![Tok::Num(1), Tok::Num(2)])).unwrap_err();
    assert_eq!((error.line(), error.locate("12").column()), (0, 2));
}

#[test]
fn builders() {
    let seen = &mut Vec::new();
    let _: strict::EParser<'_> = strict::E_parser();
    let builder = forms::exp_parser("", seen);
    assert_eq!(builder.nesting_limit(9).stack_limit(1 << 20).parse("(a)").as_deref(), Ok("a"));
    assert_eq!(forms::number_parser("", seen).prefix("7 up"), Ok((7, " up")));

    let (value, errors): (Option<Vec<String>>, Vec<Error>) =
        forms::file_parser("", seen).recover("a =>; pair 1 = ; b =>;");
    assert_eq!(value.unwrap(), ["label a", "broken pair 1 = ;", "label b"]);
    assert_eq!(errors.len(), 1);

    let next: Vec<Expected> = strict::E_parser().complete("id+", 3);
    assert_eq!(next, ["\"id\""]);
    assert_eq!((next[0].name(), next[0].literal()), ("\"id\"", Some("id")));

    let mut rows = Vec::new();
    let note = |row: TraceRow<'_>| {
        rows.push(format!("{} {} {}", row.offset(), row.remaining(), row.action()))
    };
    assert_eq!(strict::E_parser().trace(note).parse("id"), Ok(()));
    assert_eq!(rows[0], "0 id $ E -> T E'");
}

#[test]
fn errors() {
    let error = strict::E("id++").unwrap_err();
    assert_eq!(error.to_string(), r#"1:4: expected "id", found "+""#);
    assert_eq!((error.kind(), error.line(), error.column()), (ErrorKind::Syntax, 1, 4));
    assert_eq!((error.span(), error.expected().len()), (Span::from(3..4), 1));
    assert!(error.render("file", "id++").contains(error.message()));
    assert_eq!((error.is_incomplete(), error.related(), error.help()), (false, None, None));
    let _: Box<dyn StdError + Send + Sync + 'static> = error.clone().into();

    let seen = &mut Vec::new();
    let error = forms::number("256", "", seen).unwrap_err();
    assert!(error.kind() == ErrorKind::Action && error.source().unwrap().is::<ParseIntError>());
    assert_eq!(strict::E("$").unwrap_err().kind(), ErrorKind::Lexical);
    let error = forms::exp_parser("", seen).nesting_limit(2).parse("((((a))))").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooDeep);
    assert_ne!(error.kind(), ErrorKind::TooLong);

    let span = Span { start: 1, end: 2 }.join((3..4).into());
    assert_eq!((span.range(), span.len(), span.is_empty()), (1..4, 3, false));
    assert_eq!(Range::from(Span::default()), 0..0);
}

#[test]
fn trees() {
    use forms::Rule;

    let src = "a + b";
    let tree: Tree<'_, Rule> = forms::exp_parser("", &mut Vec::new()).tree(src);
    assert_eq!(tree.to_string(), r#"(exp (exp "a") (binop "+") (exp "b"))"#);
    assert_eq!((tree.text().as_str(), tree.source(), tree.errors()), (src, src, &[][..]));
    assert_eq!((Rule::ALL[0], Rule::Type.name()), (Rule::File, "type"));

    let root: Node<'_, Rule> = tree.root();
    assert_eq!(
        (root.kind(), root.name(), root.text(), root.span().end),
        (Rule::Exp, "exp", src, 5)
    );
    assert_eq!((root.children().count(), root.children_with_trivia().count()), (3, 5));
    assert_eq!((root.child_nodes().count(), root.descendants().count()), (3, 4));

    let operator: Element<'_, Rule> = root.child("op").unwrap();
    assert_eq!((operator.label(), operator.parent()), (Some("op"), Some(root)));
    assert_eq!(operator.previous_sibling(), root.labelled("l").next());
    assert!(matches!(operator.next_sibling(), Some(Element::Node(_))));
    assert_eq!(
        (operator.as_node().map(Element::from), operator.as_token()),
        (Some(operator), None)
    );

    let plus: Token<'_, Rule> = tree.token_at(2).unwrap();
    assert_eq!((plus.role(), plus.ancestors().count()), (TokenRole::Matched, 2));
    assert!(plus.next_token().unwrap().is_trivia());
    assert_eq!(plus.previous_token().map(Token::role), Some(TokenRole::Trivia));
    assert!(root.tokens().all(|it| !matches!(it.role(), TokenRole::Skipped | TokenRole::Missing)));

    let mut walk: Walk<'_, Rule> = root.walk();
    assert_eq!(walk.next(), Some(Visit::Enter(root)));
    walk.skip_children();
    assert_eq!(walk.next(), Some(Visit::Leave(root)));
    assert!(root.walk().any(|visit| visit == Visit::Token(plus)));
}

#[test]
fn input() {
    let Input { name, text, .. } = Input::decode("a", b"\xff\xfeb\0".to_vec()).unwrap();
    assert_eq!((name.as_str(), text.as_str()), ("a", "b"));
    let error: InputError = Input::read("no such file").unwrap_err();
    assert_eq!(error.io_error().map(std::io::Error::kind), Some(std::io::ErrorKind::NotFound));
    assert!(input::print("").is_ok());

    let _: fn() -> Result<Input, InputError> = Input::from_args;
    let _: fn() -> ExitCode = || input::run(|input| blocks::depth(&input.text));
}

mod characters;
mod choices;
mod tokens;
mod typed_tree;
