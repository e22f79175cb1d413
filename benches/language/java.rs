//! ANTLR's grammar of Java.

use std::path::PathBuf;
use std::slice;
use std::time::Duration;

use rd_runtime::{ErrorKind, Tree};
pub use tree_sitter_java::LANGUAGE as TREE_SITTER;

use crate::REFEREE;
use crate::race::each;
use crate::table::Line;

pub const NAME: &str = "Java";
pub const EXTENSION: &str = "java";

rd_runtime::grammar! { include "grammar.rd"; }

pub fn tree(text: &str) -> Tree<'_, java_parser::Rule> {
    java_parser::compilationUnit_parser().tree(text)
}

pub fn further_lines(_: &[PathBuf], texts: &[String], _: Duration) {
    scaling(texts);
    casts();
}

/// The classes of every fiftieth file, as one file.
fn scaling(texts: &[String]) {
    let lines = texts.iter().step_by(50).flat_map(|text| text.split_inclusive('\n'));
    let plain: String = lines
        .filter(|line| !line.starts_with("package ") && !line.starts_with("import "))
        .collect();
    let sizes = [plain.repeat(10), plain];
    let check = || sizes.iter().for_each(|text| java_parser::compilationUnit(text).unwrap());
    let runners =
        sizes.each_ref().map(|text| each(slice::from_ref(text), java_parser::compilationUnit));
    let times = REFEREE.race(check, runners).unwrap();
    let [long, short] = [0, 1].map(|at| times[at].as_secs_f64() * 1e9 / sizes[at].len() as f64);
    Line::new("Ten times the Java", "the plain size", long / short)
        .from(format!("{long:.1} ns/B"), format!("{short:.1} ns/B"))
        .print();
}

/// Each bracket may be a cast.
fn casts() {
    let texts =
        ["a; }", "; }"].map(|end| format!("class A {{ int a = {}{end}", "(a) + ".repeat(1000)));
    let check = || {
        for (text, is_sound) in texts.iter().zip([true, false]) {
            match java_parser::compilationUnit(text).map_err(|error| error.kind()) {
                Err(ErrorKind::TooDeep | ErrorKind::TooComplex) => {}
                verdict => assert_eq!(verdict.is_ok(), is_sound),
            }
        }
    };
    let runners =
        texts.each_ref().map(|text| each(slice::from_ref(text), java_parser::compilationUnit));
    let [sound, broken] = REFEREE.race(check, runners).unwrap();
    let work = "Seconds for 1,000 terms of Java's `(a) + …`, sound or broken";
    Line::new(work, "", sound.max(broken).as_secs_f64()).print();
}
