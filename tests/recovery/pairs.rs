//! Unclosed pairs and strings, and unfinished lines.

use rd_runtime::tree::TokenRole;
use rd_runtime::{Error, Tree, grammar};

use crate::mistakes::json_tree;
use crate::{check_tree, lua, messages, shape};

/// The text from the opener that an error points at to the end of that line.
fn blamed<'s>(src: &'s str, error: &Error) -> Option<&'s str> {
    src[error.related()?.0.start..].lines().next()
}

/// Each `«…»` in `marked` is left out. The tree must be that of the whole text.
macro_rules! mended {
    ($parser:expr, $marked:expr) => {{
        let whole = $marked.replace(['«', '»'], "");
        let src: String = $marked.split(['«', '»']).step_by(2).collect();
        let tree = $parser.tree(&src);
        check_tree(&tree, &src, $parser.parse(&src).err(), &src);
        assert_eq!(tree.errors(), $parser.recover(&src).1, "{src}");
        assert_eq!(shape(&tree), shape(&$parser.tree(&whole)), "{src}");
        let blamed = tree.errors().iter().map(|error| blamed(&src, error).unwrap_or_default());
        blamed.map(str::to_owned).collect::<Vec<_>>()
    }};
}

fn in_lua(marked: &str) -> Vec<String> {
    mended!(lua::chunk_parser(), marked)
}

fn in_json(marked: &str) -> Vec<String> {
    mended!(json_tree::value_parser(), marked)
}

#[test]
fn a_missing_end_is_blamed_on_its_opener_and_put_where_the_indentation_ends() {
    let src = "function f()\n  if a then\n    b()\n  else\n    c()\n  «end»\n  d()\nend\ne()\n";
    assert_eq!(in_lua(src), ["if a then"]);
    assert_eq!(in_lua(&src.replace('\n', "\r\n").replace("  ", "\t")), ["if a then"]);
    let src = "do\n  while a and\n      b do\n    c()\n  «end»\n  d()\nend";
    assert_eq!(in_lua(src), ["while a and"]);
    assert_eq!(in_lua("local function f()\n  a()\n«end»\nb()"), ["function f()"]);
    assert_eq!(in_lua("do\n  if a then b() «end»\n  c()\nend"), ["if a then b() "]);
    assert_eq!(in_lua("do\n  if a then b() «end»\n  return\nend"), ["if a then b() "]);
    assert_eq!(in_lua("f(function()\n  a()\n«end»)\nb()"), ["function()"]);
}

#[test]
fn the_first_error_keeps_its_place_and_message() {
    let error = lua::chunk("do\n  if a then\n    b()\n  c()\nend\nd()").unwrap_err();
    assert_eq!((error.line(), error.column(), error.is_incomplete()), (6, 4, true));
    assert!(error.message().ends_with("found end of input"));
    assert_eq!(error.related().unwrap().1, r#"this "if" is not closed"#);
    let error = lua::chunk("repeat\n  a()\n").unwrap_err();
    assert_eq!(error.related().unwrap().1, r#"this "repeat" is not closed"#);
}

#[test]
fn several_missing_ends_each_go_to_their_place() {
    let src = "function f()\n  if a then\n    b()\n  «end»\n  c()\n«end»\nfunction g()\n  d()\n«end»\ne()";
    assert_eq!(in_lua(src), ["function g()"]);
}

/// The machine forgets sound input in legs, so several places in a leg are tried.
#[test]
fn a_closer_is_put_back_however_far_the_error_is() {
    for count in (0..130).step_by(7).chain([1500]) {
        let sound = "do\n  x = 1\nend\n".repeat(count);
        let src = format!("{sound}do\n  if a then\n    b()\n  «end»\n  c()\nend\n{sound}");
        assert_eq!(in_lua(&src), ["if a then"], "{count}");
    }
}

/// A block that is not indented keeps the first anchor at its start, so trials begin at later ones.
#[test]
fn a_closer_is_put_back_far_inside_a_block_that_is_not_indented() {
    for count in (0..130).step_by(7) {
        let sound = "do\n  x = 1\nend\n".repeat(count);
        let broken = format!(
            "f(function()\n  if a then\n    b()\n  «end»\n{}end)",
            "  c()\n".repeat(count + 1)
        );
        assert_eq!(in_lua(&format!("do\n{sound}{broken}\n{sound}end")), ["if a then"], "{count}");
    }
}

#[test]
fn a_closer_is_put_back_behind_an_earlier_repair() {
    let src = "do\n  if a then\n    b()\n  «end»\n  c()\nend\nx «=» 1\nf(1«,» 2)\ng()\n";
    assert_eq!(in_lua(src).last().unwrap(), "if a then");
}

#[test]
fn input_that_is_not_indented_is_closed_at_the_error() {
    assert_eq!(in_lua("if a then\nb()\nc()\n«end»"), ["if a then"]);
}

#[test]
fn a_missing_brace_of_json_is_blamed_on_the_inner_object() {
    let blamed = ["{ \"x\": 1"];
    assert_eq!(in_json("{\n  \"a\": { \"x\": 1\n  «}»,\n  \"b\": 2\n}"), blamed);
    assert_eq!(in_json("{\n  \"a\": { \"x\": 1\n  «},»\n  \"b\": 2\n}"), blamed);
    assert_eq!(in_json("{\n  \"a\": { \"x\": 1«}»,\n  \"b\": 2\n}"), ["{ \"x\": 1,"]);
    assert_eq!(in_json("[\n  { \"x\": 1\n  «}»,\n  {}\n]"), blamed);
}

grammar! {
    #[tree]
    mod functions;
    token N = r"[a-z][a-z0-9]*";
    file ::= func*;
    func ::= "fn" N "(" ")" block;
    block ::= "{" stat* "}";
    stat ::= "if" e block | e ";";
    e ::= N | N "(" ")";
}

grammar! {
    #[tree]
    #[ordered]
    mod ordered;
    token N = r"[a-z][a-z0-9]*";
    file ::= stat*;
    stat ::= names "=" N ";" | values ";" | "begin" stat* "end";
    names ::= N | "(" names ++ "," ")";
    values ::= N | "(" values ** "," ")";
}

#[test]
fn closing_two_blocks_beats_the_same_small_repair_twenty_times_over() {
    for broken in ["fn f() { if a { b; «} }» ", "fn f() {\n  if a {\n    b;\n«} }»\n"] {
        for separator in [" ", "\n"] {
            let src = broken.to_owned() + &format!("fn g() {{ c(); }}{separator}").repeat(20);
            assert_eq!(mended!(functions::file_parser(), src).len(), 1);
        }
    }
}

#[test]
fn closers_are_put_back_in_a_grammar_that_reads_ahead() {
    let sound = "((a, b), c) = d;\n((a, b), ());\n".repeat(30);
    let src = format!("{sound}begin\n  begin a;\n  «end»\n  (a, b) = c;\nend\n{sound}");
    assert_eq!(mended!(ordered::file_parser(), src), ["begin a;"]);
}

grammar! {
    mod keywords;
    token N = r"[a-z]+";
    pub section ::= "section" N entry* "end";
    entry ::= N "=" N ";" | section;
    pub query ::= "select" N ++ "," "from" source;
    source ::= N | "(" query ")";
    pub ty ::= N ["<" ty ">"];
    pub unbalanced ::= "open" entry* "shut" | "open" "!";
}

#[test]
fn only_literals_that_balance_and_enclose_something_are_pairs() {
    let opener = |result: Result<(), Error>| result.unwrap_err().related().map(|it| it.0.start);
    assert_eq!(opener(keywords::section("section a section b end")), Some(0));
    assert_eq!(opener(keywords::ty("a<b<c>")), Some(1));
    assert_eq!(opener(keywords::query("select a")), None);
    assert_eq!(opener(keywords::unbalanced("open a = b;")), None);
}

fn skipped<'t, R>(tree: &'t Tree<'_, R>) -> Vec<&'t str> {
    let tokens = tree.root().tokens().filter(|token| token.role() == TokenRole::Skipped);
    tokens.map(|token| token.text()).collect()
}

#[test]
fn a_missing_quote_costs_one_error_and_its_own_string() {
    for (marked, lost) in [
        (r#"{"a": "x«"», "b": [1, "é"], "c": {"d": null}}"#, r#""x"#),
        (r#"{"a": "x, y«"», "b": 1}"#, r#""x, y"#),
        (r#"{"a«"»: 1, "b": 2}"#, r#""a"#),
        (r#"{"a": «"»x", "b": 2}"#, r#"x""#),
    ] {
        assert_eq!(in_json(marked).len(), 1, "{marked}");
        let src = marked.replace("«\"»", "");
        assert_eq!(skipped(&json_tree::value_parser().tree(&src)), [lost]);
    }
    let members = r#", "k": ["v", 1]"#.repeat(500);
    assert_eq!(in_json(&format!(r#"{{"a": "x«"»{members}}}"#)).len(), 1);
    assert_eq!(in_lua("if f('a«'») then -- why\n  g('b')\nend").len(), 1);

    let tree = lua::chunk_parser().tree("x = [[a\ny = 1\n");
    assert_eq!((tree.errors().len(), skipped(&tree)), (1, vec!["[[a"]));
}

#[test]
fn an_unfinished_line_gives_one_error() {
    for line in ["if x ==", "for k, v", "f(a, g(b,", "local t = { a =", "while not", "t[f("] {
        let src = format!("do\n  a()\n  {line}\n  b = 1\n  c()\nend\nd()\n");
        let errors = lua::chunk_parser().recover(&src).1;
        assert_eq!(errors.len(), 1, "{line}: {:?}", messages(&errors));
    }
    assert_eq!(in_lua("function m.f«()»\n  local a = 1\n  g(a)\nend\nh()").len(), 1);
}

#[test]
fn a_repair_does_not_close_a_block_to_make_up_for_a_later_mistake() {
    let src = "do\n  f(a\n  g()\nend\ndo\n  h()\n";
    assert_eq!(lua::chunk_parser().recover(src).1.len(), 2);
}

#[test]
fn a_block_in_a_rule_of_its_own_is_a_pair_whatever_word_comes_before_it() {
    grammar! {
        #[tree]
        mod g;
        token NAME = r"[a-z]+";
        pub program ::= "program" NAME block ".";
        stat ::= "while" NAME block | NAME;
        block ::= "do" stat* "end";
    }
    let src = "program p do\n  while b do\n    c\n  «end»\n  d\nend.";
    assert_eq!(mended!(g::program_parser(), src).len(), 1);
}
