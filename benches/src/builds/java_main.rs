//! The program of the row `java`. It is no module of the benchmark, since its grammar is outside input.
//!
//! It prints the files, their bytes, the best time to parse them all, and the worst for the casts.

use std::path::Path;
use std::time::Instant;

use rd_runtime::ErrorKind;

rd_runtime::grammar! { include "java.rd"; }

fn read_all(path: &Path, texts: &mut Vec<String>) {
    if path.is_dir() {
        path.read_dir().unwrap().for_each(|entry| read_all(&entry.unwrap().path(), texts));
    } else if path.extension().is_some_and(|it| it == "java") {
        texts.push(std::fs::read_to_string(path).unwrap());
    }
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn main() {
    let mut texts = Vec::new();
    read_all(Path::new(&std::env::args_os().nth(1).unwrap()), &mut texts);
    let parse_all = || texts.iter().for_each(|text| java_parser::compilationUnit(text).unwrap());
    let parsing = (0..5).map(|_| seconds(parse_all)).fold(f64::MAX, f64::min);
    let casts = ["a; }", "; }"].map(|end| {
        let src = format!("class A {{ int a = {}{end}", "(a) + ".repeat(1000));
        seconds(|| match java_parser::compilationUnit(&src).map_err(|error| error.kind()) {
            Err(ErrorKind::TooDeep | ErrorKind::TooComplex) => {}
            verdict => assert_eq!(verdict.is_ok(), end == "a; }"),
        })
    });
    let bytes: usize = texts.iter().map(String::len).sum();
    println!("{} {bytes} {parsing} {}", texts.len(), casts[0].max(casts[1]));
}
