//! `rd lsp GRAMMAR`: requests about the files of a language.

use serde_json::{Value, json};

use super::session::{Session, list, range, string};

const TOY: &str = r##"mod toy;
skip r"\s+"; skip r"#.*"; skip fenced("/*", "*/");
token NAME = r"[a-zé]+"; token NUM = r"[0-9]+"; token TEXT = r#""[^"]*""#;
soft "print";
pub block ::= statement*;
statement ::= "let" NAME "=" sum ";" | "print" sum ";" | "@import" TEXT ";"
    | "def" function:NAME "do" block "end";
sum ::= sum "+" atom | atom;
atom ::= NAME | NUM | TEXT | "(" sum ")";
"##;

fn toy(text: &str) -> Session {
    let mut session = Session::start("lsp toy.rd", &[("toy.rd", TOY)]);
    session.set("a", text);
    session
}

fn folds(session: &mut Session) -> Vec<(u64, u64)> {
    let lines =
        |fold: &Value| (fold["startLine"].as_u64().unwrap(), fold["endLine"].as_u64().unwrap());
    list(&session.ask("foldingRange", "a", "")).iter().map(lines).collect()
}

fn selections(session: &mut Session, place: &str) -> Vec<String> {
    let answer = session.ask("selectionRange", "a", place);
    let ranges = std::iter::successors(Some(&answer[0]), |inner| inner.get("parent"));
    ranges.map(|selection| session.covered("a", &selection["range"])).collect()
}

#[test]
fn every_syntax_error_is_reported() {
    let mut session =
        toy("let é = + 1;\r\nlet b = 2;\r\nprint \"😀\" $;\r\nlet c = 3;\r\nlte d = (4");
    let errors = session.diagnostics("a", 4);
    let covered: Vec<_> = errors.iter().map(|it| session.covered("a", &it["range"])).collect();
    assert_eq!(covered, ["+", "$", "lte", ""]);
    assert!(string(&errors[2]["message"]).ends_with("help: did you mean \"let\"?"));

    session.set("a", "print (1 + 2");
    let opener = json!([session.diagnostics("a", 1)[0]["relatedInformation"][0]["location"]]);
    assert_eq!(session.places(&opener), ["a:1 ("]);
    session.set("a", "print (1 + 2);");
    session.diagnostics("a", 0);
}

#[test]
fn the_keywords_that_fit_are_completed() {
    let mut session = toy("let = 1; def f d\nlet a = 1; # le\nprint \"le\"; @im");
    assert_eq!(session.completions("a", "‸let = 1"), ["let", "print", "@import", "def"]);
    assert_eq!(session.completions("a", "def f d‸"), ["do"]);
    for nothing in ["# le‸", "\"le‸\"", "let a ‸"] {
        assert_eq!(session.completions("a", nothing), [""; 0], "{nothing}");
    }
    let items = list(&session.ask("completion", "a", "@im‸"));
    let import = items.iter().find(|item| item["label"] == "@import").unwrap();
    assert_eq!(
        import["textEdit"],
        json!({ "range": range((2, 12), (2, 15)), "newText": "@import" })
    );
    session.set("a", "print \"unfinished; le");
    assert_eq!(session.completions("a", "; le‸"), [""; 0]);
}

#[test]
fn semantic_tokens_come_from_the_tree_even_of_a_broken_file() {
    let mut session = toy("def é do /* 😀\r\n*/ print print + \"😀\" 12; # done\r\n");
    let expected = "keyword def, function é, keyword do, comment /* 😀, comment */, keyword print, \
        variable print, operator +, string \"😀\", number 12, comment # done";
    assert_eq!(session.colours("a").join(", "), expected);
}

#[test]
fn constructs_and_comments_fold_and_their_closers_stay_in_sight() {
    let lines = [
        "# one",
        "# two",
        "def f do",
        "  let a = 1; # x",
        "  let b = 2; # y",
        "  print (",
        "    a",
        "  );",
        "end",
        "let c = 1 +",
        "  2;",
    ];
    assert_eq!(folds(&mut toy(&lines.join("\r\n"))), [(0, 1), (2, 7), (5, 6), (9, 10)]);
}

#[test]
fn a_block_by_indentation_folds_to_its_last_line() {
    let grammar =
        "#[indent] mod g; s ::= line*; line ::= 'x' NEWLINE | 'i' ':' NEWLINE INDENT s DEDENT;";
    let mut session = Session::start("lsp g.rd", &[("g.rd", grammar)]);
    session.set("a", "i:\n  x\n  i:\n    x\n\nx\n");
    assert_eq!(folds(&mut session), [(0, 3), (2, 3)]);
}

#[test]
fn a_selection_grows_node_by_node() {
    let text = "let a = (b + cd) + 1;\nprint a;";
    let expected = ["cd", "b + cd", "(b + cd)", "(b + cd) + 1", "let a = (b + cd) + 1;", text];
    assert_eq!(selections(&mut toy(text), "cd‸)"), expected);
    assert_eq!(selections(&mut toy(""), ""), [""]);
}

#[test]
fn deep_input_gets_answers() {
    let mut session = toy(&format!("print first{};", " + 1".repeat(20_000)));
    let selections = selections(&mut session, "first");
    assert_eq!((selections.len(), selections.last()), (64, Some(&session.text("a"))));

    session.set("a", &format!("print {}", "(\n".repeat(20_000)));
    assert!(string(&session.diagnostics("a", 1)[0]["message"]).contains("nest"));
    assert_eq!(folds(&mut session)[0].0, 0);
}

#[test]
fn the_grammar_is_chosen_as_for_rd_parse() {
    let rust = "grammar! { mod a; s ::= 'a'; } grammar! { mod b; s ::= t t; t ::= 'b'; }";
    let files = [("g.rs", rust), ("G.g4", "grammar G; s: 'b';")];
    for arguments in ["lsp g.rs --module b --rule t", "lsp G.g4"] {
        let mut session = Session::start(arguments, &files);
        session.set("a", "bb");
        assert_eq!(session.diagnostics("a", 1)[0]["range"], range((0, 1), (0, 2)));
    }
}
