//! Compiles many grammars into one program, with rustc and the real macro, and runs it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::support::grammar::Grammar;

/// Random annotations are often idle, lose input or group operators. Any other warning is a fault.
const ALLOWED: &str = "#[allow(unused_annotation, unused_level, loses_input, ungrouped_operators)]";

/// What the program holds beside the grammars. It answers each line `grammar TAB input` with a line.
const DRIVER: &str = r#"
use actions::*;

fn outcome(result: Result<impl std::fmt::Debug, rd_runtime::Error>, log: &[usize]) -> String {
    match result {
        Ok(value) => format!("Ok {value:?} {log:?}"),
        Err(error) if error.source().is_some() => {
            format!("Action {:?} {log:?}", place(error.span().start..error.span().end))
        }
        Err(error) => format!("{error:?} {:?} {:?}", error.span(), error.expected()),
    }
}

macro_rules! observe {
    ($module:ident $(, $tree:ident)?) => {
        |src| {
            let (whole, part) = (&mut Vec::new(), &mut Vec::new());
            let parsed = $module::R0(src, whole);
            let prefix = $module::R0_parser(part).prefix(src);
            let fields = [outcome(parsed, whole), outcome(prefix, part)
                $(, $module::R0_parser(&mut Vec::new()).$tree(src).to_string())?];
            fields.join("\t")
        }
    };
}

fn main() {
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let (index, src) = line.split_once('\t').unwrap();
        let observe = GRAMMARS[index.parse::<usize>().unwrap()];
        println!("{}", std::panic::catch_unwind(|| observe(src)).unwrap_or("panic\tpanic".into()));
    }
}
"#;

/// A program that runs the entry `R0` of some grammars.
pub struct Batch {
    program: PathBuf,
}

/// What one grammar's parser did with one input.
pub struct Observation {
    pub parse: String,
    pub prefix: String,
    pub tree: Option<String>,
}

impl Batch {
    /// Takes a name for the program, then each grammar and whether it has `#[tree]`. Fails with what rustc
    /// says about each grammar that it has an error or a warning for.
    pub fn compile(
        name: &str,
        grammars: &[(&Grammar, bool)],
    ) -> Result<Self, Vec<(usize, String)>> {
        let (mut source, mut table) = (String::new(), String::new());
        for (index, (grammar, has_tree)) in grammars.iter().enumerate() {
            let (attribute, method) = if *has_tree { ("#[tree]", ", tree") } else { ("", "") };
            let others = grammar.header_attributes();
            let header =
                format!("{ALLOWED} {attribute} {others}mod g{index}(log: &mut Vec<usize>);");
            // One line each, so that a line's number names the grammar.
            let declarations = grammar.to_string().replace('\n', " ");
            source += &format!("rd_runtime::grammar! {{ {header} {declarations} }}\n");
            table += &format!("observe!(g{index}{method}), ");
        }
        let actions = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/support/actions.rs");
        source += &format!("#[allow(dead_code)] #[path = {actions:?}] mod actions;\n{DRIVER}");
        source += &format!("const GRAMMARS: &[fn(&str) -> String] = &[{table}];\n");

        let folder = &Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(folder).unwrap();
        fs::write(folder.join("batch.rs"), source).unwrap();
        let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc.args(["--edition=2024", "--error-format=short", "-Dwarnings", "batch.rs"]);
        let output = rustc.args(runtime_arguments()).current_dir(folder).output().unwrap();
        if output.status.success() {
            return Ok(Self { program: folder.join("batch") });
        }
        let messages = String::from_utf8_lossy(&output.stderr);
        let blamed = messages.lines().filter_map(|message| {
            let line: usize = message.strip_prefix("batch.rs:")?.split(':').next()?.parse().ok()?;
            (line <= grammars.len()).then(|| (line - 1, message.to_owned()))
        });
        let blamed: Vec<_> = blamed.collect();
        assert!(!blamed.is_empty(), "{messages}");
        Err(blamed)
    }

    /// Gives each input to the grammar of its number.
    pub fn run(&self, inputs: impl Iterator<Item = (usize, String)>) -> Vec<Observation> {
        let lines: Vec<_> = inputs.map(|(grammar, src)| format!("{grammar}\t{src}\n")).collect();
        let file = self.program.with_extension("txt");
        fs::write(&file, lines.concat()).unwrap();
        let mut program = Command::new(&self.program);
        let output = program.stdin(fs::File::open(file).unwrap()).output().unwrap();
        let observe = |line: &str| {
            let mut fields = line.split('\t').map(str::to_owned);
            let (parse, prefix) = (fields.next().unwrap(), fields.next().unwrap());
            Observation { parse, prefix, tree: fields.next() }
        };
        let seen: Vec<_> = String::from_utf8_lossy(&output.stdout).lines().map(observe).collect();
        assert!(output.status.success(), "{} at {:?}", output.status, lines.get(seen.len()));
        assert_eq!(seen.len(), lines.len());
        seen
    }
}

/// How rustc finds the `rd_runtime` that this test was built with. Cargo has nothing to rebuild.
pub fn runtime_arguments() -> BTreeSet<String> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["test", "--no-run", "--test=properties", "--message-format=json"]);
    cargo.args((!cfg!(debug_assertions)).then_some("--release"));
    let output = cargo.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut arguments = BTreeSet::new();
    for message in serde_json::Deserializer::from_slice(&output.stdout).into_iter() {
        let message: serde_json::Value = message.unwrap();
        let Some(file) = message["filenames"][0].as_str() else { continue };
        arguments.insert(format!("-Ldependency={}", Path::new(file).parent().unwrap().display()));
        if message["target"]["name"] == "rd_runtime" {
            arguments.insert(format!("--extern=rd_runtime={file}"));
        }
    }
    arguments
}
