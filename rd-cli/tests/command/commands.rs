//! Each command, its options and its exit status.

use std::io::Read;

use crate::run::Folder;

const SUM: &str = "mod sum;\ntoken NUM = r\"[0-9]+\";\nsum ::= sum \"+\" term | term;\nterm ::= NUM | \"(\" sum \")\";\n";
const AMBIGUOUS: &str = "mod sum; sum ::= sum \"+\" sum | \"n\";";

fn folder() -> Folder {
    Folder::with(&[
        ("sum.rd", SUM),
        ("open.rd", AMBIGUOUS),
        ("a.txt", "1 + 2\n"),
        ("b.txt", "3"),
        ("bad.txt", "1 +\n+ 2"),
    ])
}

#[test]
fn bad_usage_gives_status_2() {
    let folder = folder();
    for arguments in [
        "",
        "frob",
        "check",
        "parse sum.rd",
        "parse sum.rd a.txt --format xml",
        "parse sum.rd a.txt --trace --quiet",
        "sample sum.rd --count many",
    ] {
        let ran = folder.rd(arguments);
        ran.says(2, &["--help"]);
        assert_eq!(ran.out, "");
    }
    folder.rd("parse sum.rd - -").says(2, &["can be read only once"]);
    folder
        .rd("import sum.rd")
        .says(2, &["sum.rd is no .bnf, .ebnf, .abnf, .y or .g4 file", "--from"]);
    for arguments in
        ["parse sum.rd a.txt --rule nope", "sample sum.rd --rule nope", "explain sum.rd nope"]
    {
        folder.rd(arguments).says(2, &["`nope`"]);
    }
    let folder = Folder::with(&[("g.rd", "mod g; a ::= two<'x'>; two<X> ::= X X;")]);
    folder.rd("sample g.rd --rule two").says(2, &["`two` has parameters"]);
}

#[test]
fn every_help_has_an_example() {
    for command in [
        "",
        "check",
        "explain",
        "parse",
        "sample",
        "diagram",
        "expand",
        "import",
        "lsp",
        "completions",
    ] {
        let help = folder().rd(&format!("{command} --help")).ok();
        assert!(help.split_once("Example").unwrap().1.contains(&format!("rd {command}")), "{help}");
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(folder().rd(&format!("completions {shell}")).ok().contains("nesting-limit"));
    }
}

#[test]
fn check_is_silent_about_a_sound_grammar() {
    let ran = folder().rd("check sum.rd");
    assert_eq!((ran.status, ran.out.as_str(), ran.err.as_str()), (0, "", ""));
}

#[test]
fn check_points_at_errors_and_warnings() {
    let folder = Folder::with(&[
        ("e.rd", "mod e;\nsum ::= trem;\nterm ::= \"x\";"),
        ("w.rd", "mod w; a ::= \"x\"; b ::= \"y\";"),
    ]);
    folder.rd("check e.rd").says(
        1,
        &["error[undefined_name]", "--> e.rd:2:9", "2 | sum ::= trem;\n  |         ^^^^", "`term`"],
    );
    folder.rd("check w.rd").says(0, &["warning[unused_rule]", "--> w.rd:1:19"]);
}

#[test]
fn colour_needs_a_terminal_or_a_request() {
    let folder = folder();
    let has_colour = |arguments, variables: &[(&str, &str)]| {
        folder
            .command(arguments)
            .envs(variables.iter().copied())
            .output()
            .unwrap()
            .stderr
            .contains(&0x1B)
    };
    assert!(!has_colour("check open.rd", &[]));
    assert!(has_colour("check open.rd --color always", &[]));
    assert!(has_colour("parse sum.rd bad.txt --color always", &[]));
    assert!(has_colour("check open.rd", &[("CLICOLOR_FORCE", "1")]));
    assert!(!has_colour("check open.rd", &[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn parse_prints_one_tree_a_line() {
    let trees =
        "(sum (sum (term \"1\")) \"+\" (term \"2\"))\n(sum (term \"3\"))\n(sum (term \"4\"))\n";
    assert_eq!(folder().feed("parse sum.rd a.txt b.txt -", "4").ok(), trees);
    assert_eq!(folder().rd("parse sum.rd b.txt --rule term").ok(), "(term \"3\")\n");
    assert_eq!(folder().rd("parse sum.rd a.txt --quiet").ok(), "");
}

#[test]
fn parse_goes_on_after_a_wrong_or_missing_file() {
    let ran = folder().rd("parse sum.rd bad.txt b.txt");
    ran.says(1, &["expected NUM or \"(\", found \"+\"", "bad.txt:2:1"]);
    assert_eq!(ran.out.lines().nth(1), Some("(sum (term \"3\"))"));
    let ran = folder().rd("parse sum.rd none.txt bad.txt b.txt");
    ran.says(2, &["cannot read none.txt", "bad.txt:2:1"]);
    assert_eq!(ran.out.lines().count(), 2);
}

#[test]
fn parse_has_other_formats() {
    let folder = folder();
    assert!(folder.rd("parse sum.rd a.txt --format dot").ok().starts_with("digraph"));
    assert!(folder.rd("parse sum.rd a.txt --format pretty").ok().contains("\n  sum"));
    assert!(folder.rd("parse sum.rd a.txt --trace").ok().contains("term -> NUM"));
}

#[test]
fn deep_input_is_an_error_until_the_limit_is_raised() {
    let deep = format!("{}1{}", "(".repeat(5000), ")".repeat(5000));
    folder().feed("parse sum.rd - -q", &deep).says(1, &["nest"]);
    folder().feed("parse sum.rd - -q --nesting-limit 20000", &deep).says(0, &[]);
}

#[test]
fn a_conflict_stops_parsing_but_not_explaining_or_drawing() {
    let folder = folder();
    for (command, result) in [
        ("parse open.rd a.txt", ""),
        ("expand open.rd", ""),
        ("explain open.rd", "FIRST"),
        ("diagram open.rd", "<svg"),
    ] {
        let ran = folder.rd(command);
        ran.says(1, &["error[ambiguity]"]);
        assert!(ran.out.contains(result) && ran.out.is_empty() == result.is_empty(), "{}", ran.out);
    }
}

#[test]
fn a_grammar_that_needs_rust_says_so() {
    let folder = Folder::with(&[("g.rd", "mod g; a ::= &{ true } \"x\" | \"y\";")]);
    folder.feed("parse g.rd -", "x").says(2, &["only the `grammar!` macro can run this grammar"]);
}

#[test]
fn samples_are_seeded_and_parse() {
    let folder = folder();
    let sentences = folder.rd("sample sum.rd --count 5 --seed 1").ok();
    assert_eq!(sentences.lines().count(), 5);
    assert_eq!(folder.rd("sample sum.rd --count 5 --seed 1").ok(), sentences);
    assert_ne!(folder.rd("sample sum.rd --count 5 --seed 2").ok(), sentences);
    sentences.lines().for_each(|it| folder.feed("parse sum.rd - -q", it).says(0, &[]));
}

#[test]
fn expand_prints_formatted_rust() {
    let rust = folder().rd("expand sum.rd").ok();
    assert!(rust.contains("mod sum {\n") && rust.contains("        fn term("), "{rust}");
    let folder = Folder::with(&[("g.rd", "mod g; a: u8 ::= \"x\" => { let = ; };")]);
    folder.rd("expand g.rd").says(1, &["an action or a type is not Rust"]);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = folder();
    let mut child = folder.command("sample sum.rd --count 1000000000").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn errors_and_reading_ahead_can_be_limited() {
    let grammar = r#"#[ordered] mod g; all ::= (s ";")*; s ::= "x"+ "!" | "x" "x"* ("!" | "?");"#;
    let folder = Folder::with(&[("g.rd", grammar)]);
    let errors = |options: &str| {
        let ran = folder.feed(&format!("parse g.rd - -q {options}"), &"x ! ; x ; x ? ;".repeat(5));
        ran.err.matches("error: expected").count()
    };
    assert_eq!((errors(""), errors("--max-errors 2")), (5, 2));
    let long = "x ".repeat(5000) + "? ;";
    folder.feed("parse g.rd - -q", &long).says(0, &[]);
    folder.feed("parse g.rd - -q --read-ahead-limit 1", &long).says(1, &["too many ways"]);
}
