//! The grammar of the Go specification.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use rd_runtime::Tree;
pub use tree_sitter_go::LANGUAGE as TREE_SITTER;

use crate::table::Line;

pub const NAME: &str = "Go";
pub const EXTENSION: &str = "go";

rd_runtime::grammar! { include "grammar.rd"; }

pub fn tree(text: &str) -> Tree<'_, all::Rule> {
    all::SourceFile_parser().tree(text)
}

/// Go's own parser runs in a process of its own, if `go` is on the path.
pub fn further_lines(paths: &[PathBuf], _: &[String], ours: Duration) {
    let mut go = Command::new("go");
    go.args(["run", "go_parser.go"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let Ok(mut child) = go.spawn() else { return };
    let mut list = child.stdin.take().unwrap();
    paths.iter().for_each(|path| writeln!(list, "{}", path.display()).unwrap());
    drop(list);
    let seconds = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    let theirs = Duration::from_secs_f64(seconds.trim().parse().unwrap());
    Line::ratio("The Go files, to a lossless tree", "`go/parser`, to its AST", ours, theirs)
        .print();
}
