//! Grammars with `#[ast]`.

use crate::run::Folder;

const GRAMMAR: &str = r#"#[ast] mod g; token N = r"[a-z]"; sum ::= #[variant(Add)] sum "+" N | N;"#;

#[test]
fn the_command_checks_runs_and_expands_them() {
    let folder = Folder::with(&[("g.rd", GRAMMAR), ("clash.rd", &GRAMMAR.replace("Add", "N"))]);
    assert_eq!(folder.rd("check g.rd").ok(), "");
    assert_eq!(folder.feed("parse g.rd -", "a+b").ok(), "(sum (sum \"a\") \"+\" \"b\")\n");
    let code = folder.rd("expand g.rd").ok();
    for part in ["pub enum Sum<'src> {", "sum: __rt::Box<Sum<'src>>,", "pub trait VisitMut<'src> {"]
    {
        assert!(code.contains(part), "{part}");
    }
    folder.rd("check clash.rd").says(1, &["error[name_clash]", "#[variant(Name)]"]);
}
