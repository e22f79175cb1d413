//! Files that are missing, empty, binary, or saved in another way.

use crate::run::Folder;

const GRAMMARS: [(&str, &str); 6] = [
    ("g.rd", "mod g;\n// é\ns ::= \"é\" s\n  | \"b\";\n"),
    ("g.rs", "fn main() {}\nrd_runtime::grammar! {\n    mod g;\n    s ::= \"é\" s | \"b\";\n}\n"),
    ("g.bnf", "s → é s\n  | b\n"),
    ("g.ebnf", "s = \"é\", s\n  | \"b\";\n"),
    ("g.y", "%%\ns : \"é\" s\n  | 'b' ;\n"),
    ("g.g4", "grammar g;\ns : 'é' s\n  | 'b' ;\n"),
];

#[test]
fn a_grammar_reads_the_same_however_it_is_saved() {
    let folder = Folder::with(&[]);
    for (name, text) in GRAMMARS {
        let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let texts = [
            text.into(),
            format!("\u{feff}{text}"),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.trim_end().into(),
        ];
        for bytes in texts.into_iter().map(String::into_bytes).chain([utf16]) {
            folder.write(name, &bytes);
            assert_eq!(folder.feed(&format!("parse {name} -"), "éb").ok(), "(s \"é\" (s \"b\"))\n");
        }
    }
}

/// rustc refuses a second one in a Rust file, and `include` is what the macro reads a file with.
#[test]
fn a_second_byte_order_mark_is_refused_as_the_macro_refuses_it() {
    let folder = Folder::with(&[("main.rd", "include \"g.rd\";")]);
    for (name, text) in &GRAMMARS[..2] {
        folder.write(name, format!("\u{feff}\u{feff}{text}").as_bytes());
    }
    for name in ["g.rd", "g.rs", "main.rd"] {
        folder.rd(&format!("check {name}")).says(1, &["may have one byte-order mark"]);
    }
}

#[test]
fn missing_empty_and_binary_grammars() {
    let folder = Folder::with(&[]);
    for (name, _) in GRAMMARS {
        folder.rd(&format!("check {name}")).says(2, &[&format!("cannot read {name}")]);
        folder.write(name, b"");
        folder.rd(&format!("check {name}")).says(1, &["error", name]);
        folder.write(name, b"\x89PNG\r\n\x1a\n\0\0");
        folder.rd(&format!("check {name}")).says(2, &[name, "binary file"]);
        folder.write(name, b"\x7fELF\x02\x01\x01\0\0");
        folder.rd(&format!("check {name}")).says(1, &["error", name]);
    }
    folder.rd("check .").says(2, &["cannot read ."]);
}

#[test]
fn empty_and_binary_inputs() {
    let folder = Folder::with(&GRAMMARS[..1]);
    folder.write("latin.txt", b"\xe9 b");
    folder.write("zero.bin", b"\0\0\0");
    folder.rd("parse g.rd empty.txt").says(1, &["empty.txt:1:1", "found end of input"]);
    folder.rd("parse g.rd latin.txt").says(2, &["latin.txt:1:1", "not UTF-8"]);
    folder.rd("parse g.rd zero.bin").says(1, &["zero.bin:1:1"]);
}

#[test]
fn a_rust_file_may_hold_several_grammars() {
    let source = "grammar! { mod a; s ::= \"a\"; }\nfn f() { grammar! { mod b; s ::= t; } }";
    let folder = Folder::with(&[("g.rs", source)]);
    folder.rd("check g.rs").says(1, &["g.rs:2:34"]);
    folder.feed("parse g.rs -", "a").says(2, &["--module: a, b"]);
    folder.feed("parse g.rs - --module c", "a").says(2, &["no grammar `c`"]);
    assert_eq!(folder.feed("parse g.rs - --module a", "a").ok(), "(s \"a\")\n");
}

#[test]
fn an_include_is_relative_to_the_manifest() {
    let files = [
        ("c/Cargo.toml", ""),
        ("c/src/g.rs", "grammar! { mod g; include \"src/s.rd\"; }"),
        ("c/src/s.rd", "\ns ::= t;"),
    ];
    Folder::with(&files).rd("check c/src/g.rs").says(1, &["s.rd:2:7", "undefined_name"]);
}

#[test]
fn the_notation_can_be_named() {
    let imported = Folder::with(&[]).feed("import --from bnf -", "S -> a").ok();
    assert_eq!(imported, "#[tree]\npub mod stdin;\n\npub S ::= \"a\";\n");
}

#[test]
fn an_error_in_an_imported_grammar_names_its_line_in_the_source() {
    let folder = Folder::with(&[("g.bnf", "S -> A\n\nA -> A a")]);
    folder.rd("check g.bnf").says(1, &["never_ends", "imported from g.bnf:3:1"]);
}

#[test]
fn a_grammar_of_characters_takes_utf16_only_when_told_to() {
    let folder = Folder::with(&[("g.rd", r#"#[characters] mod g; s ::= "ab";"#)]);
    folder.write("wide.txt", b"\xff\xfea\0b\0");
    assert_eq!(folder.rd("parse g.rd wide.txt --allow-utf16").ok(), "(s \"ab\")\n");
    folder.rd("parse g.rd wide.txt").says(2, &["UTF-16"]);
}
