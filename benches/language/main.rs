//! Races one `language` against tree-sitter, on the files of a folder, and prints its lines of the table.

#![allow(dead_code, deprecated)]

mod language;
mod race;
mod table;

use std::cell::RefCell;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use language::{EXTENSION, NAME};
use race::{Referee, each};
use table::Line;

const REFEREE: Referee = Referee::Timing(Duration::from_secs(2));

fn main() {
    let arguments: Vec<String> = env::args().skip(1).collect();
    if let [parser, file] = &arguments[..] {
        return println!("{}", peak_kilobytes(parser, &fs::read_to_string(file).unwrap()));
    }
    let mut paths = Vec::new();
    find_files(Path::new(&arguments[0]), &mut paths);
    paths.sort();
    let texts: Vec<String> = paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    let ours = speed(&texts);
    let largest = paths.iter().zip(&texts).max_by_key(|(_, text)| text.len()).unwrap().0;
    memory(largest);
    language::further_lines(&paths, &texts, ours);
}

fn find_files(path: &Path, found: &mut Vec<PathBuf>) {
    if path.is_symlink() {
        return;
    }
    if path.is_dir() && !path.ends_with("testdata") {
        path.read_dir().unwrap().for_each(|entry| find_files(&entry.unwrap().path(), found));
    } else if path.is_file() && path.extension().is_some_and(|extension| extension == EXTENSION) {
        found.push(path.into());
    }
}

fn their_parser() -> tree_sitter::Parser {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language::TREE_SITTER.into()).unwrap();
    parser
}

/// Returns rd's time.
fn speed(texts: &[String]) -> Duration {
    // Nothing has been parsed yet, so the DFA of predictions is empty.
    let first_time = each(texts, language::tree)();
    let theirs = RefCell::new(their_parser());
    let check = || {
        for text in texts {
            let tree = language::tree(text);
            assert!(tree.errors().is_empty() && tree.text() == *text, "{:?}", tree.errors());
        }
    };
    let runners = [each(texts, language::tree), each(texts, |text| theirs.borrow_mut().parse(text, None))];
    let [ours, theirs] = REFEREE.race(check, runners).unwrap();
    let megabytes = texts.iter().map(String::len).sum::<usize>() as f64 / 1e6;
    let work = format!("{} {NAME} files, {megabytes:.1} MB, to a lossless tree", texts.len());
    let against = format!("tree-sitter-{}", NAME.to_lowercase());
    Line::ratio(work, &against, ours, theirs).print();
    Line::ratio("The same, the first time in a process", &against, first_time, theirs).print();
    ours
}

/// tree-sitter allocates in C, so each parser gets a process, and the kernel counts.
fn memory(file: &Path) {
    let [ours, theirs] = ["rd", "tree-sitter"].map(|parser| {
        let child = Command::new(env::current_exe().unwrap()).arg(parser).arg(file).output().unwrap();
        String::from_utf8(child.stdout).unwrap().trim().parse::<f64>().unwrap() / 1e3
    });
    let work = format!("Peak memory for the tree of the largest {NAME} file");
    Line::new(work, "tree-sitter", ours / theirs).from(format!("{ours:.1} MB"), format!("{theirs:.1} MB")).print();
}

fn peak_kilobytes(parser: &str, text: &str) -> u64 {
    let status = |field: &str| -> u64 {
        let status = fs::read_to_string("/proc/self/status").unwrap();
        let line = status.lines().find(|line| line.starts_with(field)).unwrap();
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    };
    let before = status("VmRSS");
    match parser {
        "rd" => drop(black_box(language::tree(text))),
        _ => drop(black_box(their_parser().parse(text, None))),
    }
    status("VmHWM") - before
}
