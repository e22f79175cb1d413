//! The ABNF of RFC 5234 and RFC 7405.

use std::path::PathBuf;

use crate::run::{Folder, Foreign};

#[track_caller]
fn judge(text: &str, accepted: &[&str], rejected: &[&str]) -> Foreign {
    let grammar = Foreign::new("g.abnf", text);
    accepted.iter().for_each(|input| drop(grammar.tree(input)));
    rejected.iter().for_each(|input| grammar.rejects(input));
    grammar
}

#[test]
fn each_form_has_its_spelling() {
    let text = "; A date.\nDate = 4DIGIT \"-\" 1*2digit [ zone ] *( \".\" / %x30-37 )\nZone = \"z\" / %s\"UTC\"\nzone =/ %d43.48 2*%b1000001 / %i\"-x\"\n";
    let grammar = judge(
        text,
        &["2024-1Z", "2024-12UTC.7", "2024-1+0AAA", "2024-1-X"],
        &["2024-1utc", "24-1", "2024-1+0A", "2024-1+0aa"],
    );
    grammar.has(&[
        "#[characters]\n#[ignore_case]\n#[ordered]\n",
        "// A date.\npub Date ::= DIGIT{4} \"-\" DIGIT{1,2} Zone? (\".\" | r\"[0-7]\")*;",
        "Zone ::= \"z\" | r\"UTC\" | \"+0\" r\"A\"{2,} | \"-x\";",
        "#[leaf] DIGIT ::= r\"[0-9]\";",
    ]);
    assert_eq!(grammar.imported.err, "");
}

#[test]
fn alternatives_have_no_order_and_repetitions_give_back() {
    judge("s = (\"a\" / \"ab\") *ALPHA \"c\"\n", &["ac", "abc", "abccc"], &["ab", "c"]);
}

#[test]
fn what_can_be_empty_may_be_repeated() {
    let text = "s = 1*( *\"a\" gap / [\"b\"] ) *\"\" \"!\"\ngap = *SP [\"-\" \"-\"]\n";
    judge(text, &["!", "aa --b a!", "--  !"], &["-!", "a- -!"]);
}

#[test]
fn rules_are_read_across_the_pages_of_an_rfc() {
    let text = "   list  = item\r\n           *( \",\"\r\n\r\nDoe & Roe      Standards Track      [Page 9]\r\n\x0c\r\n\
                RFC 9999       Lists of Items       March 2031\r\n\r\n              item )\r\n\r\n   item  = 1*ALPHA ; a word\r\n";
    assert_eq!(judge(text, &["a,bc"], &["a,"]).imported.err, "");
}

#[test]
fn prose_gets_a_warning_unless_it_is_replaced_or_never_used() {
    let grammar =
        judge("s = \"a\" host\nhost = <see the other RFC>\n", &["a<see the other RFC>"], &["a"]);
    grammar.imported.says(0, &["prose cannot be parsed", "g.abnf:2:8"]);
    let text = "s = host 0<pchar>\nhost = <see the other RFC>\nhost = \"h\"\n";
    assert_eq!(judge(text, &["h"], &["<see the other RFC>"]).imported.err, "");
}

#[test]
fn only_one_byte_order_mark_is_passed_over() {
    judge("s = \"a\"\n", &["\u{feff}a"], &["\u{feff}\u{feff}a"]);
}

#[test]
fn utf16_is_decoded_for_a_lexer_and_refused_for_characters() {
    let folder = Folder::with(&[("g.abnf", "s = \"a\"\n"), ("g.bnf", "S -> a")]);
    folder.write("a.txt", b"\xff\xfea\0");
    assert_eq!(folder.rd("parse g.bnf a.txt").ok(), "(S \"a\")\n");
    folder.rd("parse g.abnf a.txt").says(2, &["a.txt:1:1: the text seems to be UTF-16"]);
}

#[test]
fn doubts_are_said() {
    let cases = [
        ("s = t\n", "`t` is not defined"),
        ("s =/ \"a\"\n", "other alternatives are not here"),
        ("s = \"a\"\nS = \"b\"\n", "defined twice"),
        ("s = %x80-FF\n", "not for bytes of UTF-8"),
        ("s = OCTET\n", "not for bytes of UTF-8"),
    ];
    for (text, message) in cases {
        Foreign::new("g.abnf", text).imported.says(0, &[message]);
    }
}

#[test]
fn errors_have_a_place() {
    let cases = [
        ("s = \"a\" | \"b\"", "with `/`, not `|`", "1:9"),
        ("s = 1#t", "HTTP's own list", "1:6"),
        ("s = 3*2t", "runs backwards", "1:5"),
        ("s = 1001t", "more than 1000", "1:5"),
        ("s = %x5A-41", "runs backwards", "1:5"),
        ("s = %x4G", "a digit of base 16", "1:8"),
        ("s = %xD800", "no character of Unicode", "1:5"),
        ("s = \"é\"", "as %xE9", "1:5"),
        ("s = ( t\nt = \"a\"", "expected `)`", "2:1"),
        ("s = t /\nt = \"a\"", "expected a name", "2:1"),
        ("  s = \"a\"\n  Here the text goes on", "indented further", "2:3"),
    ];
    for (text, message, place) in cases {
        Folder::with(&[("g.abnf", text)])
            .rd("import g.abnf")
            .says(1, &[message, &format!("g.abnf:{place}")]);
    }
}

#[test]
#[ignore = "needs RD_DATA"]
fn shared_data_toml_files_get_their_verdicts_from_the_command() {
    let data = PathBuf::from(std::env::var_os("RD_DATA").expect("RD_DATA must name a folder"))
        .join("toml");
    for (kind, count, refused) in [("valid", 210, 0), ("invalid", 399, 399)] {
        let paths: Vec<PathBuf> =
            data.join(kind).read_dir().unwrap().map(|it| it.unwrap().path()).collect();
        let folder = Folder::with(&[]);
        let output = folder
            .command("parse --quiet --max-errors 1")
            .arg(data.join("toml.abnf"))
            .args(&paths)
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let named = paths.iter().filter(|path| said.contains(path.to_str().unwrap())).count();
        assert_eq!((paths.len(), named, output.status.success()), (count, refused, refused == 0));
    }
}
