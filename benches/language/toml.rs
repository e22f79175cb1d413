//! The program of the row `toml`. It is no module of the benchmark, since its grammar is outside input.
//!
//! It takes the folder of toml-test and a lock file of Cargo, and prints its lines of the table.

#![allow(dead_code)]

mod race;
mod table;
mod with_peg;
mod with_pest;

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use race::{Referee, all};
use table::Line;

rd_runtime::grammar! { include "spec.rd"; }

const REFEREE: Referee = Referee::Timing(Duration::from_secs(2));

/// The files that are UTF-8, without the byte-order mark that the peers' rules do not know.
fn texts(folder: &Path) -> Vec<String> {
    let mut paths: Vec<PathBuf> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let texts = paths.iter().filter_map(|path| fs::read_to_string(path).ok());
    texts.map(|text| text.strip_prefix('\u{feff}').unwrap_or(&text).to_owned()).collect()
}

fn recognises(src: &str) -> bool {
    spec::toml(src).is_ok()
}

fn check(texts: &[String], is_valid: bool) {
    for text in texts {
        assert_eq!(
            [with_peg::recognises(text), with_pest::recognises(text)],
            [is_valid; 2],
            "{text}"
        );
        assert!(!is_valid || recognises(text), "{text}");
    }
}

fn compare(work: &str, texts: &[String]) {
    let to_table = |src: &str| src.parse::<toml::Table>().unwrap();
    let runners = [
        all(texts, &recognises),
        all(texts, &with_peg::recognises),
        all(texts, &with_pest::recognises),
        all(texts, &to_table),
    ];
    let [ours, peg, pest, table] = REFEREE.race(|| check(texts, true), runners).unwrap();
    Line::ratio(work, "rust-peg", ours, peg).print();
    Line::ratio(work, "pest", ours, pest).print();
    Line::ratio(work, "`toml`, to a table", ours, table).print();
}

fn main() {
    let [suite, lock_file] = [1, 2].map(|at| PathBuf::from(env::args_os().nth(at).unwrap()));
    let valid = texts(&suite.join("valid"));
    check(&texts(&suite.join("invalid")), false);
    compare("TOML from its ABNF, recognised: toml-test", &valid);
    compare(
        "TOML from its ABNF, recognised: a `Cargo.lock`",
        &[fs::read_to_string(lock_file).unwrap()],
    );

    let once = (valid.join("\n") + "\n").repeat(10);
    let (long, short) = ([once.repeat(10)], [once]);
    let runners = [all(&long, &recognises), all(&short, &recognises)];
    let [long_time, short_time] = REFEREE.race(|| check(&long, true), runners).unwrap();
    Line::ratio("TOML, a tenth of ten times the input", "the input", long_time / 10, short_time)
        .print();
}
