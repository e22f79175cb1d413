//! `rd lsp GRAMMAR`: a grammar that changes, breaks or takes long.

use serde_json::{Value, json};

use super::session::Session;

const YES: &str = "mod g; s ::= \"yes\";";
const YES_OR_NO: &str = "mod g; s ::= \"yes\" | \"no\";";

/// Saves as editors do, so that the server never sees half a file.
fn save(session: &Session, file: &str, text: &str) {
    session.folder.write("saving", text.as_bytes());
    let folder = session.folder.path();
    std::fs::rename(folder.join("saving"), folder.join(file)).unwrap();
}

#[test]
fn open_files_are_checked_again_when_any_file_of_the_grammar_changes() {
    let antlr = "parser grammar P; options { tokenVocab = L; } s: WORD;";
    for (files, changed) in [
        (&[("g.rd", YES)][..], YES_OR_NO),
        (&[("g.rd", "mod g; include \"s.rd\";"), ("s.rd", "s ::= \"yes\";")], "s ::= \"no\";"),
        (
            &[("P.g4", antlr), ("L.g4", "lexer grammar L; WORD: 'yes';")],
            "lexer grammar L; WORD: 'no';",
        ),
    ] {
        let mut session = Session::start(&format!("lsp {}", files[0].0), files);
        session.set("a", "no");
        session.diagnostics("a", 1);
        session.client.backlog.clear();
        save(&session, files[files.len() - 1].0, changed);
        session.diagnostics("a", 0);
        session.client.wait(|it| it["method"] == "workspace/semanticTokens/refresh");
    }
}

#[test]
fn a_broken_grammar_is_reported_and_the_last_sound_one_stays() {
    let mut session = Session::start("lsp g.rd", &[]);
    session.set("a", "no");
    assert!(session.shown().starts_with("rd cannot use the grammar:\nerror: "));
    assert_eq!(session.ask("completion", "a", ""), Value::Null);

    save(&session, "g.rd", YES);
    assert_eq!(session.shown(), "rd has loaded the grammar");
    session.diagnostics("a", 1);
    for (broken, reason) in [
        ("mod g; s ::= missing;", "no rule or token `missing`\n --> g.rd:1:14"),
        ("mod g; s ::= &{ true } \"no\";", "only the `grammar!` macro can run"),
    ] {
        save(&session, "g.rd", broken);
        let message = session.shown();
        assert!(message.contains("keeps the last") && message.contains(reason), "{message}");
        assert_eq!(session.completions("a", ""), ["yes"]);
    }
    save(&session, "g.rd", YES_OR_NO);
    session.diagnostics("a", 0);
}

/// Makes the grammar a pipe, and returns once a worker reads it. That load lasts as long as the
/// test likes.
#[cfg(unix)]
fn stall(session: &Session) -> std::fs::File {
    let [pipe, grammar] = ["pipe", "g.rd"].map(|name| session.folder.path().join(name));
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    std::fs::rename(pipe, &grammar).unwrap();
    std::fs::File::options().write(true).open(grammar).unwrap()
}

#[cfg(unix)]
#[test]
fn a_slow_grammar_holds_up_neither_documents_nor_the_next_grammar() {
    use std::io::Write;

    let mut session = Session::start("lsp g.rd", &[("g.rd", YES)]);
    session.set("a", "yes");
    session.diagnostics("a", 0);
    let mut pipe = stall(&session);
    session.set("a", "no");
    session.diagnostics("a", 1);
    save(&session, "g.rd", YES_OR_NO);
    session.diagnostics("a", 0);
    assert!(pipe.write_all(b" ").is_err(), "the stale worker still reads");
}

#[cfg(unix)]
#[test]
fn a_request_waits_for_the_first_grammar_and_can_be_cancelled() {
    let mut session = Session::start("lsp g.rd", &[]);
    session.shown();
    let _pipe = stall(&session);
    session.set("a", "yes");
    let params = json!({ "textDocument": { "uri": session.uri("a") } });
    let [cancelled, kept] =
        [(); 2].map(|()| session.client.ask("textDocument/foldingRange", params.clone()));
    session.client.notify("$/cancelRequest", json!({ "id": cancelled }));
    assert_eq!(session.client.response(cancelled).unwrap_err()["code"], -32800);

    save(&session, "g.rd", YES);
    assert_eq!(session.client.response(kept), Ok(json!([])));
    assert!(
        session.client.backlog.iter().all(|it| it["id"] != cancelled || it["method"].is_string())
    );
}

#[cfg(unix)]
#[test]
fn no_worker_outlives_a_server_that_is_killed() {
    use std::io::Write;

    let mut session = Session::start("lsp g.rd", &[]);
    session.shown();
    let mut pipe = stall(&session);
    session.client.server.kill().unwrap();
    let still_read = |_: &u32| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        pipe.write_all(b" ").is_ok()
    };
    assert!((0..9_000).take_while(still_read).count() < 9_000);
}

#[cfg(target_os = "linux")]
#[test]
fn a_parser_that_dies_is_started_again() {
    let mut session = Session::start("lsp g.rd", &[("g.rd", YES)]);
    session.set("a", "no");
    session.diagnostics("a", 1);
    let server = session.client.server.id();
    let worker = std::fs::read_to_string(format!("/proc/{server}/task/{server}/children")).unwrap();
    let kill = format!("kill -KILL {worker}");
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert!(session.shown().contains("started again"));
    assert_eq!(session.completions("a", ""), ["yes"]);
}
