//! The grammars of the manual do what it says.
//!
//! An `rd` block that a `text` block follows at once must give those messages. Any other must give
//! none. `RD_BLESS=1` writes the messages into the pages.

use std::path::Path;

use rd_grammar::diagnostics::{Code, Diagnostic};

use crate::{check, check_in};

const FOLDER: &str = env!("CARGO_MANIFEST_DIR");

/// A diagnostic without the source that it quotes.
fn describe(diagnostic: &Diagnostic) -> String {
    let Diagnostic { code, message, notes, help, .. } = diagnostic;
    let severity = if diagnostic.is_error() { "error" } else { "warning" };
    let notes = notes.iter().map(|note| ("note", note));
    let lines = notes.chain(help.iter().map(|help| ("help", help)));
    let lines = lines.map(|(kind, text)| format!("{kind}: {}\n", text.replace('\n', "\n      ")));
    format!("{severity}[{}]: {message}\n{}", code.name(), lines.collect::<String>())
}

/// Checks a page, and returns it.
fn check_page(name: &str) -> String {
    let path = Path::new(FOLDER).join("docs").join(name);
    let page = std::fs::read_to_string(&path).unwrap();
    let mut pieces = page.split("```rd\n");
    let mut truth = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (grammar, after) = piece.split_once("```\n").unwrap();
        let outcome = if grammar.contains("no `mod` line") {
            check_in(grammar, Path::new(FOLDER))
        } else {
            check(grammar)
        };
        let messages: String = outcome.diagnostics.iter().map(describe).collect();
        truth += &format!("```rd\n{grammar}```\n");
        if let Some(quoted) = after.strip_prefix("```text\n") {
            assert_ne!(messages, "", "{grammar}");
            truth += &format!("```text\n{messages}```\n{}", quoted.split_once("```\n").unwrap().1);
        } else {
            assert_eq!(messages, "", "{grammar}");
            truth += after;
        }
    }
    if std::env::var_os("RD_BLESS").is_some() {
        std::fs::write(path, &truth).unwrap();
        return truth;
    }
    page.lines().zip(truth.lines()).for_each(|(written, given)| assert_eq!(written, given));
    assert_eq!(page, truth);
    page
}

#[test]
fn the_page_on_conflicts_is_true() {
    assert!(check_page("conflicts.md").contains("error[ambiguity]"));
}

#[test]
fn each_code_has_a_wrong_grammar_and_its_fix() {
    let page = check_page("diagnostics.md");
    for code in Code::ALL.iter().map(|code| code.name()) {
        let (_, entry) = page.split_once(&format!("\n### {code}\n")).expect(code);
        let entry = entry.split("\n##").next().unwrap();
        let (wrong, fixed) = entry.rsplit_once(&format!("[{code}]: ")).expect(code);
        assert!(wrong.contains("```rd\n") && fixed.contains("```rd\n"), "{code}");
    }
}

#[test]
fn each_code_has_a_case_that_rustc_prints() {
    let cases = Path::new(FOLDER).join("tests/ui/cases").read_dir().unwrap();
    let outputs =
        cases.map(|it| it.unwrap().path()).filter(|it| it.extension().unwrap() == "stderr");
    let printed: String = outputs.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    for code in Code::ALL.iter().map(|code| code.name()) {
        assert!(printed.contains(&format!(": [{code}] ")), "{code}");
    }
}
