//! Lexers against the scanners that Flex makes of them. It needs `flex` and `cc`.

use std::process::Command;

use serde_json::Value;

use crate::flex::GRAMMAR;
use crate::random::Random;
use crate::run::Folder;

/// It prints the tokens of each file, on one line.
const PROGRAM: &str = r#"enum { A = 300, B, C };
int yylval;
#define ECHO
#include "lex.yy.c"
int yywrap(void) { return 1; }
int main(int count, char **names) {
    for (int at = 1, token; at < count; at++, puts("")) {
        yyrestart(fopen(names[at], "r"));
        BEGIN(INITIAL);
        while ((token = yylex())) printf("%c:%s,", 'a' + token - A, yytext);
    }
}
"#;

/// Whether the import gives a warning. If not, it must read the inputs as Flex does.
fn warns_or_agrees(lexer: &str, inputs: &[String]) -> bool {
    // Every token has a pattern, so that a warning is about the lexer's own rules.
    let lexer = lexer.replacen("%%\n", "%%\n@A return A;\n@B return B;\n@C return C;\n", 1);
    let folder = Folder::with(&[("g.y", GRAMMAR), ("g.l", &lexer), ("main.c", PROGRAM)]);
    let names: Vec<String> = (0..inputs.len()).map(|at| format!("{at}.txt")).collect();
    names.iter().zip(inputs).for_each(|(name, input)| folder.write(name, input.as_bytes()));
    let warnings = folder.rd("import g.y").err;
    if warnings.lines().any(|it| it.starts_with("warning") && !it.contains("never wins")) {
        return true;
    }
    let script = format!("flex -w g.l && cc -w main.c && ./a.out {}", names.join(" "));
    let theirs =
        Command::new("sh").args(["-c", &script]).current_dir(folder.path()).output().unwrap();
    assert!(theirs.status.success(), "{lexer}\n{}", String::from_utf8_lossy(&theirs.stderr));
    let ours = folder.rd(&format!("parse g.y --format json {}", names.join(" "))).ok();
    let ours: Vec<_> = ours
        .lines()
        .map(|it| tokens(&serde_json::from_str::<Value>(it).unwrap()["tree"]))
        .collect();
    let theirs = String::from_utf8_lossy(&theirs.stdout);
    assert_eq!(ours.len(), theirs.lines().count());
    for ((ours, theirs), input) in ours.iter().zip(theirs.lines()).zip(inputs) {
        assert_eq!(ours, theirs, "{input}\n{lexer}");
    }
    false
}

fn tokens(node: &Value) -> String {
    let part = |child: &Value| match child["text"].as_str() {
        Some(text) => format!("{}:{text},", node["rule"].as_str().unwrap()),
        None => tokens(child),
    };
    node["children"].as_array().unwrap().iter().map(part).collect()
}

fn inputs(random: &mut Random, pieces: &[&str]) -> Vec<String> {
    (0..60).map(|_| (0..=random.below(6)).map(|_| random.pick(pieces)).collect()).collect()
}

#[test]
#[ignore = "needs flex and cc"]
fn random_lexers() {
    let atoms = [
        "a",
        "b",
        "\"ab\"",
        "[ab]",
        "[^a]+",
        "{D}",
        "\"é\"",
        r"[\xC3-\xE2][\x80-\xBF]+",
        "(a|bb)",
        "(?i:B)",
    ];
    let actions = [
        "return A;",
        "return B;",
        "return C;",
        ";",
        "BEGIN(X);",
        "{ BEGIN S; return A; }",
        "BEGIN(INITIAL);",
    ];
    let (random, mut agreed) = (&mut Random(5), 0);
    for _ in 0..40 {
        let mut lexer = "D [a-c]{-}[b]\n%x X\n%s S\n%%\n".to_owned();
        for _ in 0..5 {
            lexer += random.pick(&["", "", "<X>", "<S>", "<*>", "<INITIAL,X>"]);
            for _ in 0..=random.below(2) {
                lexer.extend([random.pick(&atoms), random.pick(&["", "", "+", "?", "{1,2}"])]);
            }
            lexer.extend([" ", random.pick(&actions), "\n"]);
        }
        let inputs = inputs(random, &["a", "a", "b", "b", "c", "B", "é", "€", " "]);
        agreed += usize::from(!warns_or_agrees(&lexer, &inputs));
    }
    assert!(agreed >= 30, "only {agreed} had no warning");
}

#[test]
#[ignore = "needs flex and cc, and reads the cases beside RD_DATA"]
fn shared_data_lexers() {
    let folder = std::env::var("RD_DATA").expect("RD_DATA is not set") + "/../cases/flex";
    let paths = std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let paths: Vec<_> = paths.filter(|it| it.extension().is_some_and(|it| it == "l")).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let inputs =
            inputs(&mut Random(6), &["a", "b", "c", "A", "1", " ", "#", "/*", "*/", "é", "€"]);
        let warns = warns_or_agrees(&std::fs::read_to_string(&path).unwrap(), &inputs);
        println!("{}: {}", path.display(), if warns { "a warning" } else { "the same tokens" });
    }
}
