//! Measures rd against other parsers, and prints the table of docs/performance.md.

mod ahead;
mod broken;
mod builds;
mod editing;
mod race;
mod scaling;
mod speed;
mod typed_tree;
mod uris;

use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::time::Duration;

use race::Referee;

const USAGE: &str = "\
usage: cargo run --release -- [ROW...] [--seconds N] [--profile N] [--yacc FILE]

  ROW          measure only the rows whose names begin so
  --seconds N  how long each race lasts (2)
  --profile N  for a profiler: run only rd, N times, with no checks and no table
  --yacc FILE  also compare the builds of this Yacc grammar, as the row build-yacc

RD_DATA names the folder that holds json/ and toml/, and RD_LUA_FILES a folder of Lua files.
The row java needs RD_JAVA_GRAMMAR, an ANTLR grammar, and RD_JAVA_FILES, a folder;
the row go needs RD_GO_GRAMMAR, an rd grammar, and RD_GO_FILES.
Rows:";

type Row = (&'static str, fn(&Options));

const ROWS: &[Row] = &[
    ("json-validate", |it| speed::json_validation(it.referee)),
    ("json-value", |it| speed::json_values(it.referee)),
    ("json-tree", |it| speed::json_trees(it.referee)),
    ("lua-ast", |it| speed::lua_syntax(it.referee)),
    ("lua-generated-ast", |it| typed_tree::measure(it.referee)),
    ("lua-tree", |it| speed::lua_trees(it.referee)),
    ("expressions", |it| speed::expressions(it.referee)),
    ("uris", |it| uris::measure(it.referee)),
    ("toml", |_| builds::toml()),
    ("scaling", |it| scaling::measure(it.referee)),
    ("broken", |it| broken::measure(it.referee)),
    ("ahead", |it| ahead::measure(it.referee)),
    ("memory", |_| memory()),
    ("editing", |_| editing::measure()),
    ("build-json", |_| builds::json()),
    ("build-lua", |_| builds::lua()),
    ("java", |_| builds::languages::java()),
    ("go", |_| builds::languages::go()),
    ("lua-tree-sitter", |_| builds::languages::lua()),
    ("build-yacc", |it| it.yacc.iter().for_each(|file| builds::yacc(file))),
];

struct Options {
    rows: Vec<String>,
    referee: Referee,
    yacc: Option<PathBuf>,
}

fn main() -> ExitCode {
    let Some(options) = Options::read(std::env::args().skip(1)) else {
        eprintln!("{USAGE} {}", ROWS.iter().map(|row| row.0).collect::<Vec<_>>().join(", "));
        return ExitCode::from(2);
    };
    if let Referee::Timing(_) = options.referee {
        println!("{}", rd_benches::table::HEADER);
    }
    for (name, measure) in ROWS {
        if options.rows.is_empty() || options.rows.iter().any(|it| name.starts_with(it)) {
            measure(&options);
        }
    }
    ExitCode::SUCCESS
}

impl Options {
    fn read(mut arguments: impl Iterator<Item = String>) -> Option<Self> {
        let referee = Referee::Timing(Duration::from_secs(2));
        let mut options = Self { rows: Vec::new(), referee, yacc: None };
        while let Some(argument) = arguments.next() {
            match argument.as_str() {
                "--seconds" => {
                    let time = Duration::try_from_secs_f64(arguments.next()?.parse().ok()?);
                    options.referee = Referee::Timing(time.ok()?);
                }
                "--profile" => {
                    options.referee = Referee::Profiling(arguments.next()?.parse().ok()?)
                }
                "--yacc" => options.yacc = Some(arguments.next()?.into()),
                row if ROWS.iter().any(|it| it.0.starts_with(row)) => options.rows.push(argument),
                _ => return None,
            }
        }
        Some(options)
    }
}

fn memory() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--release", "--bin=memory", "--manifest-path"]);
    assert!(cargo.arg(env!("CARGO_MANIFEST_PATH")).status().unwrap().success());
}
