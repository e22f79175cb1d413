//! `include`, on files that the tests write.

use std::path::{Path, PathBuf};

use crate::{check_in, summary};

fn folder(name: &str, files: &[(&str, &[u8])]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("includes").join(name);
    std::fs::create_dir_all(&folder).unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.join(name), bytes).unwrap();
    }
    folder
}

const MAIN: &str = "mod m; pub s ::= word; include \"a.rd\";";

#[test]
fn a_file_is_read_however_it_was_saved() {
    let text = "// Ünïcode\r\nword ::= \"é\";";
    let marked = format!("\u{feff}{text}");
    let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [text.as_bytes(), marked.as_bytes(), &little, &big] {
        let outcome = check_in(MAIN, &folder("saved", &[("a.rd", bytes)]));
        assert_eq!(summary(&outcome), [""; 0]);
        assert_eq!(outcome.sources[1].text, text.replace('\r', ""));
    }
    let outcome = check_in(MAIN, &folder("saved", &[("a.rd", b"\nword ::= \"\xe9\";")]));
    assert_eq!(summary(&outcome), ["include \"a.rd\""]);
    assert!(outcome.diagnostics[0].message.contains("line 2: byte 0xE9 is not UTF-8"));
}

#[test]
fn a_file_is_read_once_and_every_file_is_watched() {
    let files: [(&str, &[u8]); 3] = [
        ("a.rd", b"include \"b.rd\"; include \"c.rd\"; word ::= other;"),
        ("b.rd", b"include \"c.rd\";"),
        ("c.rd", b"other ::= \"x\";"),
    ];
    let expansion = rd_grammar::expand(MAIN.parse().unwrap(), &folder("once", &files)).to_string();
    assert!(!expansion.contains("compile_error"));
    assert_eq!(expansion.matches("include_bytes").count(), 3);
}

#[test]
fn an_included_rule_is_not_the_default_entry() {
    let folder = folder("entry", &[("a.rd", b"word ::= \"x\";")]);
    let outcome = check_in("mod m; include \"a.rd\"; text ::= word+;", &folder);
    let grammar = &outcome.compiled().unwrap().plan.grammar;
    assert_eq!(grammar.nodes[grammar.entries[0].node].name, "text");
}

#[test]
fn a_fault_is_placed_in_its_file() {
    let outcome = check_in(MAIN, &folder("fault", &[("a.rd", b"\nword ::= gone;")]));
    let at = outcome.diagnostics[0].labels[0].location.extent.unwrap();
    assert_eq!(outcome.sources[at.source].place(at.start), "a.rd:2:10");

    let outcome = check_in(MAIN, &folder("cycle", &[("a.rd", b"include \"a.rd\"; word ::= ;")]));
    assert_eq!(outcome.diagnostics.len(), 1);
    assert_eq!(outcome.diagnostics[0].message, "\"a.rd\" includes itself");
}
