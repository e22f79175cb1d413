//! Sound input gets its tree from generated code, and any other from the machine. They agree.

use std::fmt::Write;
use std::path::Path;

use rd_cli::Interpreter;
use rd_grammar::{Compiled, source::Source, syntax};
use rd_runtime::Tree;
use rd_runtime::tree::{Element, Visit};

use crate::support::corpus::lua_files;
use crate::{check_tree, lua};

/// Every node and token, trivia included, with its label and span.
fn in_full<R>(tree: &Tree<'_, R>) -> String {
    let mut text = String::new();
    for visit in tree.root().walk() {
        let (element, opens): (Element<'_, R>, _) = match visit {
            Visit::Enter(node) => (node.into(), "("),
            Visit::Token(token) => (token.into(), ""),
            Visit::Leave(_) => {
                text.push(')');
                continue;
            }
        };
        let label = element.label().map(|label| format!("{label}:")).unwrap_or_default();
        write!(text, " {label}{opens}{}@{}", element.name(), element.span().start).unwrap();
    }
    text.split_off(1)
}

/// The first grammar in a Rust file.
fn compile(rust: &str) -> Compiled {
    let parsed = syntax::parse_rust(Source::new("twin.rs", rust), Path::new(".")).remove(0);
    rd_grammar::compile(parsed).into_result().unwrap()
}

fn agreed<R>(interpreter: &Interpreter<'_>, tree: &Tree<'_, R>) -> String {
    let src = tree.source();
    check_tree(tree, src, None, src);
    assert_eq!(in_full(tree), in_full(&interpreter.first().tree(src)), "{src}");
    in_full(tree)
}

// Only what follows any number of "x" tells which empty rule stands before them. So those nodes
// are logged later than what follows them.
rd_runtime::grammar! {
    #[tree]
    mod late;
    token NAME = r"[a-w]+";
    skip r"\s+";
    skip fenced("/*", "*/");
    list ::= first:one marks:"x"+ "1" rest:list
           | all:two "x"+ "2" list
           | "(" left:names "," dots:"..." ")" one "." list
           | "(" each:(names ";") ++ "|" ")" list
           | "[" both:(one "x"+ "1" | mark:two "x"+ "2") "]" list
           | empty;
    one ::= empty | "+";
    two ::= inner:three | "-";
    three ::= empty;
    names ::= NAME | names "," last:NAME;
}

#[test]
fn nodes_that_close_late_keep_their_places_and_labels() {
    let compiled = compile(include_str!("twins.rs"));
    let interpreter = Interpreter::new(&compiled).unwrap();
    let tree = |src| agreed(&interpreter, &late::list_parser().tree(src));
    assert_eq!(
        tree(" x x 1 "),
        r#"(list@0 trivia@0 first:(one@1) marks:"x"@1 trivia@2 marks:"x"@3 trivia@4 "1"@5 trivia@6 rest:(list@7))"#
    );
    assert_eq!(
        tree("x1 x2 "),
        r#"(list@0 first:(one@0) marks:"x"@0 "1"@1 trivia@2 rest:(list@3 all:(two@3 inner:(three@3)) "x"@3 "2"@4 (list@5)) trivia@5)"#
    );
    assert_eq!(
        tree("(a;|b,c;)"),
        r#"(list@0 "("@0 each:(names@1 NAME@1) ";"@2 "|"@3 each:(names@4 (names@4 NAME@4) ","@5 last:NAME@6) ";"@7 ")"@8 (list@9))"#
    );
    assert_eq!(
        tree("[x1][x2]"),
        r#"(list@0 "["@0 both:(one@1) both:"x"@1 "1"@2 "]"@3 (list@4 "["@4 mark:(two@5 inner:(three@5)) both:"x"@5 "2"@6 "]"@7 (list@8)))"#
    );
    for src in [
        "",
        "\u{feff} /**/\r\n",
        "\u{feff}x2 - x2/**/ /**/+x1 [ x x 1 ] [x2]",
        "( a , b , ... ) . x1 (a,...)+. ",
    ] {
        tree(src);
    }
}

/// Putting each late node in its place at once would move the rest of the list each time.
#[test]
fn a_long_list_of_late_nodes_takes_linear_time() {
    let src = "x1".repeat(200_000);
    assert_eq!(late::list_parser().tree(&src).root().descendants().count(), 400_001);
}

fn on_lua(texts: impl IntoIterator<Item = String>) {
    let compiled = compile(include_str!("../../examples/lua/grammar.rs"));
    let interpreter = Interpreter::new(&compiled).unwrap();
    for text in texts {
        agreed(&interpreter, &lua::chunk_parser().tree(&text));
    }
}

#[test]
fn on_a_lua_program() {
    let program = "#!lua\n--[[ a ]] local a <const>, b -- c\r\nfunction m.n:o(p, ...) end\n\
                   if a then elseif b then else t = { 1, k = -2 ^ 3; [4] = f'5'.g:h(6)[7], } end ";
    on_lua([program.to_owned()]);
}

#[test]
#[ignore = "needs RD_LUA_FILES"]
fn on_the_lua_files() {
    on_lua(lua_files().into_iter().step_by(8).map(|file| file.text));
}
