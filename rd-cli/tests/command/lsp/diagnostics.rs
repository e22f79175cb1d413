//! `rd lsp`: the faults of a grammar, and their fixes.

use serde_json::{Value, json};

use super::session::{Session, list, string};

#[test]
fn faults_come_and_go_with_the_edits() {
    let mut session = Session::start("lsp", &[]);
    session.set("g.rd", "mod g;\ns ::= \"a\";\ns ::= \"b\";");
    let twice = session.diagnostics("g.rd", 1).remove(0);
    assert_eq!((&twice["code"], &twice["severity"]), (&json!("duplicate"), &json!(1)));
    assert!(
        string(&twice["message"]).starts_with("the rule `s` is declared twice\nhelp: give all")
    );
    assert_eq!(session.places(&json!([twice["relatedInformation"][0]["location"]])), ["g.rd:2 s"]);

    session.set("g.rd", "mod g;\ns ::= \"a\";\nspare ::= \"b\";");
    let unused = session.diagnostics("g.rd", 1).remove(0);
    assert_eq!((&unused["severity"], &unused["tags"]), (&json!(2), &json!([1])));
    assert_eq!(session.covered("g.rd", &unused["range"]), "spare");

    session.set("g.rd", "mod g; e ::= e \"+\" e | \"n\";");
    assert_eq!(session.diagnostics("g.rd", 1)[0]["code"], "ambiguity");

    let document = json!({ "textDocument": { "uri": session.uri("g.rd") } });
    session.client.backlog.clear();
    session.client.notify("textDocument/didClose", document);
    session.client.wait(|it| it["params"]["diagnostics"] == json!([]));
}

#[test]
fn in_rust_only_the_grammars_are_checked() {
    let mut session = Session::start("lsp", &[]);
    let rust = r##"
        // grammar! { commented }
        const QUOTED: (&str, char) = (r#"grammar! { "quoted" }"#, '"');
        fn half_written<'a>(x: &'a ( {
        /* é😀 */ rd_runtime::grammar! { mod one; a ::= first; }
        grammar!(mod two; a ::= second;);
        macro_rules! wrap { ($name:ident) => { grammar! { mod $name; } } }
    "##;
    session.set("lib.rs", rust);
    let faults = session.diagnostics("lib.rs", 2);
    let covered: Vec<_> = faults.iter().map(|it| session.covered("lib.rs", &it["range"])).collect();
    assert_eq!(covered, ["first", "second"]);
    assert_eq!(session.ask("completion", "lib.rs", "half_‸written"), Value::Null);

    session.set("lib.rs", "fn main( {");
    session.diagnostics("lib.rs", 0);
}

#[test]
fn a_fix_mends_its_fault() {
    let mut session = Session::start("lsp", &[]);
    for (broken, title, mended) in [
        ("s ::= itme; item ::= 'x';", "Change to `item`", "s ::= item; item ::= 'x';"),
        ("s ::= item item ::= 'é';", "Insert `;`", "s ::= item; item ::= 'é';"),
        ("s: u8 ::= 'x' { u8::MAX };", "Insert `=>`", "s: u8 ::= 'x' => { u8::MAX };"),
        ("s ::= 'x' / 'y';", "Change to `|`", "s ::= 'x' | 'y';"),
        ("s := 'x';", "Change to `::=`", "s ::= 'x';"),
        ("s ::= \"[a-z]+\";", "Change to `r\"[a-z]+\"`", "s ::= r\"[a-z]+\";"),
        ("tokn X = 'x'; s ::= X;", "Change to `token`", "token X = 'x'; s ::= X;"),
        ("#[nmae(\"s\")] s ::= 'x';", "Change to `name`", "#[name(\"s\")] s ::= 'x';"),
    ] {
        session.set("g.rd", &format!("mod g;\r\n{broken}"));
        let actions = list(&session.ask("codeAction", "g.rd", broken));
        assert_eq!(actions.iter().map(|it| &it["title"]).collect::<Vec<_>>(), [title]);
        assert_eq!(session.ask("codeAction", "g.rd", "mod"), json!([]));
        let refactorings = json!({ "context": { "diagnostics": [], "only": ["refactor"] } });
        assert_eq!(session.try_ask("codeAction", "g.rd", broken, refactorings), Ok(Value::Null));

        session.apply(&actions[0]["edit"]);
        assert_eq!(session.text("g.rd"), format!("mod g;\r\n{mended}"));
        session.folder.feed("check -", &session.text("g.rd")).ok();
    }
}

#[test]
fn the_fix_of_a_conflict_resolves_it() {
    let mut session = Session::start("lsp", &[]);
    for (rules, added) in [
        ("e ::= e '+' e | 'n';", "precedence {"),
        ("e ::= e e | 'n';", "#[level("),
        ("s ::= 'i' s ('e' s)? | 'x';", "] s ::="),
    ] {
        session.set("g.rs", &format!("grammar! {{ mod g; {rules} }}"));
        session.diagnostics("g.rs", 1);
        let actions = session.ask("codeAction", "g.rs", rules);
        session.apply(&actions[0]["edit"]);
        let mended = session.text("g.rs");
        assert!(mended.contains(added), "{mended}");
        session.folder.feed("check --from rust -", &mended).ok();
    }
}

#[test]
fn a_fix_ends_its_lines_as_the_file_does() {
    let mut session = Session::start("lsp", &[]);
    for line_end in ["\n", "\r\n"] {
        session.set("g.rd", &["mod g;", "e ::= e '+' e | 'n';", ""].join(line_end));
        session.diagnostics("g.rd", 1);
        let actions = session.ask("codeAction", "g.rd", "e ::= e '+' e | 'n';");
        session.apply(&actions[0]["edit"]);
        let mended = session.text("g.rd");
        assert!(mended.matches(line_end).count() > 2, "{mended:?}");
        assert!(!mended.replace(line_end, "").contains(['\r', '\n']), "{mended:?}");
        session.diagnostics("g.rd", 0);
    }
}

#[test]
fn the_warning_of_lost_input_comes_after_the_other_faults() {
    let mut session = Session::start("lsp", &[]);
    session.set("g.rd", "mod g; #[greedy] s ::= 'a'* t; t ::= 'a' t 'b' | 'c'; spare ::= 'x';");
    assert_eq!(session.diagnostics("g.rd", 1)[0]["code"], "unused_rule");
    assert!(session.diagnostics("g.rd", 2).iter().any(|it| it["code"] == "loses_input"));
}

/// Each of its grammars reaches the limit on the size of a lexer, which takes long to find out.
fn slow_file(last_item: &str) -> String {
    let slow = "grammar! { mod slow; s ::= r\"[ab]*a[ab]{30}\"; }\n".repeat(300);
    format!("{slow}grammar! {{ mod last; s ::= {last_item}; item ::= 'x'; }}")
}

#[test]
fn a_slow_check_holds_up_neither_requests_nor_later_edits() {
    let mut session = Session::start("lsp", &[]);
    for typo in ["itme", "iten", "itemm"] {
        session.set("slow.rs", &slow_file(typo));
        // What needs no plan is reported while the check goes on.
        let early = session.diagnostics("slow.rs", 1);
        assert_eq!(session.covered("slow.rs", &early[0]["range"]), typo);
    }
    assert!(session.ask("hover", "slow.rs", "‸item ::=").is_object());
    session.set("slow.rs", "grammar! { mod quick; e ::= e '+' e | 'n'; }");
    assert_eq!(session.diagnostics("slow.rs", 1)[0]["code"], "ambiguity");
    assert!(!json!(session.client.backlog).to_string().contains("limit"), "a stale check finished");
}
