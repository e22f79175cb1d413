//! Sound input gets its tree from generated code, and any other wholly or partly from the machine. They agree.

use std::fmt::Write;
use std::path::Path;

use rd_cli::Interpreter;
use rd_grammar::{Compiled, source::Source, syntax};
use rd_runtime::Tree;
use rd_runtime::tree::{Element, Visit};

use crate::support::corpus::lua_files;
use crate::support::rng::{Rng, seeds};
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

/// The grammar of this number in a Rust file.
fn compile(rust: &str, number: usize) -> Compiled {
    let parsed = syntax::parse_rust(Source::new("twin.rs", rust), Path::new(".")).remove(number);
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
    let compiled = compile(include_str!("twins.rs"), 0);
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

rd_runtime::grammar! {
    #[tree] #[ordered]
    mod ahead;
    token NAME = r"[a-z]+";
    skip r"\s+";
    skip fenced("/*", "*/");
    soft "type";
    split ">>";
    line_end ";" after NAME ")" ">" ">>";
    file ::= (all:statement ";")*;
    statement ::= "type" !space mark:"!" | "type" declared:ty | targets:list "=" value:e | e;
    list ::= "(" NAME ** "," ")";
    ty ::= NAME ["<" inner:ty ">"];
    e ::= &("(" NAME ",") pair:list | "(" e ")" | left:NAME [">>" right:e];
}

rd_runtime::grammar! {
    #[tree] #[indent]
    mod blocks;
    token NAME = r"[a-z]+";
    skip r"\s+";
    skip r"#[^\n]*";
    #[push(text)] token OPEN = "<";
    mode text { token TEXT = r"[^>]+"; #[pop] token CLOSE = ">"; }
    file ::= statement*;
    statement ::= NAME ":" NEWLINE INDENT body:statement+ DEDENT | (NAME | OPEN TEXT CLOSE) NEWLINE;
}

/// The long texts span many batches of tokens, which begin at every place of the repeated part.
#[test]
fn tokens_from_a_queue_give_the_same_trees() {
    let [of_ahead, of_blocks] = [1, 2].map(|number| compile(include_str!("twins.rs"), number));
    let [of_ahead, of_blocks] =
        [&of_ahead, &of_blocks].map(|grammar| Interpreter::new(grammar).unwrap());
    assert_eq!(
        agreed(&of_ahead, &ahead::file_parser().tree("type type<b<c>> /*\n*/ ")),
        r#"(file@0 all:(statement@0 "type"@0 trivia@4 declared:(ty@5 NAME@5 "<"@9 inner:(ty@10 NAME@10 "<"@11 inner:(ty@12 NAME@12) ">"@13) ">"@14)) trivia@15 trivia@16 trivia@21 ";"@22)"#
    );
    let statements =
        "type!; type a<b<c>> /*\n*/ (a, b) = (c, type)\r\n(a) = b >> c\n (type);/**/\n";
    let block = "a: # b\n  c:\n\n    <d e>\n# f\ng\n";
    for (start, copies) in [("", 0), ("\u{feff}", 1), ("\n", 300)] {
        let [statements, block] =
            [statements, block].map(|part| start.to_owned() + &part.repeat(copies));
        agreed(&of_ahead, &ahead::file_parser().tree(&statements));
        agreed(&of_blocks, &blocks::file_parser().tree(&(block + "a:\n b:\n  c # d")));
    }
}

rd_runtime::grammar! {
    #[tree]
    mod asking(asked: &mut Vec<String>);
    token NAME = r"[a-z]+";
    names ::= (&{ asked.push(peek!().to_owned()); peek!() == "b" } own:NAME | NAME)*;
}

#[test]
fn a_condition_sees_each_token_once() {
    let mut asked = Vec::new();
    let tree = asking::names_parser(&mut asked).tree("a b");
    assert_eq!(in_full(&tree), "(names@0 NAME@0 trivia@1 own:NAME@2)");
    assert_eq!(asked, ["a", "b"]);
}

fn on_lua(texts: impl IntoIterator<Item = String>) {
    let compiled = compile(include_str!("../../examples/lua/grammar.rs"), 0);
    let interpreter = Interpreter::new(&compiled).unwrap();
    for text in texts {
        agreed(&interpreter, &lua::chunk_parser().tree(&text));
    }
}

const PROGRAM: &str = "--[[ a ]] local a <const>, b -- c\r\nfunction m.n:o(p, ...) end\n\
    if a then elseif b then else t = { 1, k = -2 ^ 3; [4] = f'5'.g:h(6)[7], } end\n\
    while x do\n  f(function()\n    return {\n      y\n    }\n  end)\nend\n";

#[test]
fn on_a_lua_program() {
    on_lua([format!("#!lua\n{PROGRAM}")]);
}

/// Generated code hands the machine what it has logged, and the interpreter has nothing to hand. A
/// plain parse takes long legs and steps over pairs, and recovery does neither.
#[test]
fn what_comes_before_a_mistake_is_the_same_whoever_logs_it() {
    let compiled = compile(include_str!("../../examples/lua/grammar.rs"), 0);
    let interpreter = Interpreter::new(&compiled).unwrap();
    let mut notes = 0;
    for seed in seeds(40) {
        let mut rng = Rng::new(seed);
        let copies = *rng.pick(&[4, 4, 25, 90]);
        let mut src = format!("do\n{}end", PROGRAM.repeat(copies))
            .replace('\n', ["\n", "\n  "][rng.below(2)]);
        for _ in 0..rng.within(1..=2) {
            let (sound, broken) =
                *rng.pick(&[("end\n", "\n"), ("}", ""), (" = ", " ) "), ("(p", "p"), (",", " ")]);
            let places: Vec<_> = src.match_indices(sound).map(|(at, _)| at).collect();
            let at = *rng.pick(&places);
            src.replace_range(at..at + sound.len(), broken);
        }
        let (tree, of_machine) = (lua::chunk_parser().tree(&src), interpreter.first().tree(&src));
        check_tree(&tree, &src, lua::chunk(&src).err(), &format!("seed {seed}"));
        assert_eq!(tree.errors(), lua::chunk_parser().recover(&src).1, "seed {seed}");
        assert!(in_full(&tree) == in_full(&of_machine), "seed {seed}");
        notes += tree.errors().iter().take(1).filter(|error| error.related().is_some()).count();
    }
    assert!(notes > 0);
}

/// The machine logs a long input a stretch at a time. Where recovery only skips, the sound text is the oracle.
#[test]
fn skipped_tokens_leave_the_tree_of_the_text_without_them() {
    let text = |mistake: &str| [PROGRAM.repeat(70).as_str(); 4].join(mistake);
    let matched = |src: &str| {
        let is_aside = |part: &&str| {
            part.starts_with("trivia@") || part.starts_with("invalid") || part.starts_with("text@")
        };
        let tree = lua::chunk_parser().tree(src);
        (
            in_full(&tree).split(' ').filter(|part| !is_aside(part)).collect::<String>(),
            tree.errors().len(),
        )
    };
    let (broken, sound) = (matched(&text("$\n")), matched(&text(" \n")));
    assert_eq!((broken.1, sound.1), (3, 0));
    assert!(broken.0 == sound.0);
}

#[test]
#[ignore = "needs RD_LUA_FILES"]
fn on_the_lua_files() {
    on_lua(lua_files().into_iter().step_by(8).map(|file| file.text));
}
