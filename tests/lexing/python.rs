//! `#[indent]` against Python's `tokenize`.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::compiler::compile;
use crate::rng::{Rng, seeds};
use crate::tables::tokens;

/// Prints a line for each file: the first character or name of each token, or only `?` if a dedent is inconsistent.
const JUDGE: &str = r#"
import io, sys, tokenize

def spell(token: tokenize.TokenInfo) -> str:
    name = tokenize.tok_name[token.type]
    return name if name in ("NEWLINE", "INDENT", "DEDENT") else token.string[0]

for text in sys.stdin.buffer.read().split(b"\0"):
    ignored = (tokenize.ENCODING, tokenize.COMMENT, tokenize.NL, tokenize.ENDMARKER)
    try:
        found = tokenize.tokenize(io.BytesIO(text).readline)
        print(" ".join([spell(token) for token in found if token.type not in ignored]))
    except IndentationError:
        print("?")
"#;

const LINES: [&str; 8] = [
    "a",
    "if a:",
    "a b  # c (",
    "f(a,\n  b\n\n          # c\n)",
    "[a,\n{b:\n\tc}]  ",
    "a \\\n b",
    "a \\\n\t\t\tb",
    "a = '''x\n  y\n'''",
];

fn file(rng: &mut Rng) -> String {
    let (mut text, mut widths) = (String::new(), vec![0]);
    let unit = *rng.pick(&[" ", " ", "\t"]);
    for _ in 0..rng.within(1..=12) {
        while rng.chance(25) {
            text += &(unit.repeat(rng.below(9)) + *rng.pick(&["\n", "# c\n", "\x0C\n"]));
        }
        match rng.below(3) {
            0 => widths.push(widths[widths.len() - 1] + rng.within(1..=4)),
            1 => widths.truncate(rng.within(1..=widths.len())),
            _ => {}
        }
        let width = if rng.chance(3) { rng.below(8) } else { widths[widths.len() - 1] };
        text += &format!("{}{}\n", unit.repeat(width), rng.pick(&LINES));
    }
    if rng.chance(30) {
        text.pop();
    }
    let mark = if rng.chance(10) { "\u{feff}" } else { "" };
    mark.to_owned() + &if rng.chance(40) { text.replace('\n', "\r\n") } else { text }
}

#[test]
#[ignore = "needs python3"]
fn generated_files_have_the_layout_that_python_gives_them() {
    let files: Vec<String> = seeds(2000).map(|seed| file(&mut Rng::new(seed))).collect();
    let mut python = Command::new("python3");
    let python = python.args(["-c", JUDGE]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut python = python.spawn().expect("python3 runs");
    python.stdin.take().unwrap().write_all(files.join("\0").as_bytes()).unwrap();
    let verdicts = String::from_utf8(python.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(verdicts.lines().count(), files.len());

    for skips in [r#"skip r"\s+";"#, r#"skip r"[ \t]+";"#] {
        let compiled = compile(&format!(
            r##"#[indent] mod m; {skips} skip r"#[^\n]*"; skip r"\\\r?\n";
            token STRING = fenced("'''", "'''");
            s ::= r"[a-z]+" | "(" | ")" | "[" | "]" | "{{" | "}}" | ":" | "," | "=";"##
        ));
        for (file, verdict) in files.iter().zip(verdicts.lines()) {
            let spelt = tokens(&compiled, file).into_iter().map(|(name, text)| match name {
                "NEWLINE" | "INDENT" | "DEDENT" | "?" => name,
                _ => &text[..1],
            });
            let ours = spelt.collect::<Vec<_>>().join(" ");
            assert_eq!(if ours.contains('?') { "?" } else { &ours }, verdict, "{file:?}");
        }
    }
    let refused = verdicts.lines().filter(|verdict| *verdict == "?").count();
    assert!((20..files.len() / 4).contains(&refused), "{refused} inconsistent files");
}
