//! `rd lsp`: grammars of several files.

use serde_json::json;

use super::session::{Session, string};

const SHARED: &str = "é dir/shared.rd";
const FILES: [(&str, &str); 5] = [
    ("Cargo.toml", ""),
    (SHARED, "word ::= NAME;\r\ntoken NAME = r\"[a-z]+\";\r\n"),
    ("one.rd", "mod one;\ninclude \"é dir/shared.rd\";\npub s ::= word+;\n"),
    (
        "src/two.rs",
        "grammar! {\nmod two; include \"é dir/shared.rd\";\npub s ::= '(' word ')'; }\n",
    ),
    ("apart.rd", "mod apart; include \"empty.txt\"; s ::= word; word ::= 'w';"),
];

fn with_open(files: &[&str]) -> Session {
    let mut session = Session::start("lsp", &FILES);
    files.iter().for_each(|file| session.set(file, &session.text(file)));
    session
}

#[test]
fn a_definition_is_found_in_the_unsaved_text_of_an_included_file() {
    let mut session = with_open(&["one.rd"]);
    let saved = session.ask("definition", "one.rd", "word");
    assert_eq!(session.places(&saved), [format!("{SHARED}:1 word")]);
    session.set(SHARED, &format!("\n\n{}", FILES[1].1));
    let unsaved = session.ask("definition", "one.rd", "word");
    assert_eq!(session.places(&unsaved), [format!("{SHARED}:3 word")]);
}

#[test]
fn a_rename_reaches_every_grammar_that_includes_the_name() {
    for start in ["one.rd", SHARED] {
        let mut session = with_open(&[start]);
        let edit = session.try_ask("rename", start, "word", json!({ "newName": "term" })).unwrap();
        session.apply(&edit);
        for (file, text) in &FILES[..4] {
            assert_eq!(session.text(file), text.replace("word", "term"));
        }
        assert_eq!(session.text("apart.rd"), FILES[4].1);
    }
}

#[test]
fn an_included_file_is_checked_as_part_of_its_grammars() {
    let mut session = with_open(&[SHARED, "one.rd"]);
    session.diagnostics(SHARED, 0);
    session.set(SHARED, "word ::= NAMW;\ntoken NAME = r\"[a-z]+\";");
    let own = session.diagnostics(SHARED, 1).remove(0);
    assert_eq!(session.covered(SHARED, &own["range"]), "NAMW");

    let echo = session.diagnostics("one.rd", 1).remove(0);
    assert_eq!(session.covered("one.rd", &echo["range"]), format!("{SHARED:?}"));
    let cause = json!([echo["relatedInformation"][0]["location"]]);
    assert_eq!(session.places(&cause), [format!("{SHARED}:1 NAMW")]);
}

#[test]
fn a_file_that_nothing_includes_needs_its_mod_line() {
    let mut session = with_open(&[]);
    session.set("new.rd", "word ::= 'w';");
    assert_eq!(session.diagnostics("new.rd", 1)[0]["code"], "missing_header");
    session.set("root.rd", "mod root; include \"new.rd\"; s ::= word;");
    session.diagnostics("new.rd", 0);
}

#[test]
fn a_grammar_is_checked_again_when_an_included_file_appears_on_disk() {
    let mut session = with_open(&[]);
    session.set("g.rd", "mod g; include \"later.rd\"; s ::= word;");
    assert!(string(&session.diagnostics("g.rd", 1)[0]["message"]).contains("no such file"));
    session.folder.write("later.rd", b"word ::= 'w';");
    session.diagnostics("g.rd", 0);
}
