//! The time from an edit to its diagnostics, as an editor sees it: by the wall clock, over the
//! standard streams of the release build of `rd lsp`. For a grammar, the clock stops before the
//! search for `loses_input`, whose result the server publishes later.

#[allow(dead_code)]
#[path = "../../rd-cli/tests/command/lsp/client.rs"]
mod client;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use rd_benches::inputs;
use rd_benches::table::Line;
use serde_json::json;

use client::Client;

const EDITS: i64 = 200;
const LINES: usize = 5_000;

pub fn measure() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let (rd, grammar) = (build(root), root.join("examples/lua/grammar.rs"));
    let server = |grammar: Option<&Path>| {
        let mut command = Command::new(&rd);
        command.arg("lsp").args(grammar);
        Client::spawn(command)
    };

    let text = fs::read_to_string(&grammar).unwrap();
    let line = text.lines().position(|line| line.contains("| prefixexp")).unwrap();
    edit("the Lua grammar", server(None), &grammar, &text, line, "| undefined ");

    let (text, line) = lua_file();
    let name = format!("a Lua file of {} lines", text.lines().count());
    edit(&name, server(Some(&grammar)), &root.join("long.lua"), &text, line, ") ");
}

fn build(root: &Path) -> PathBuf {
    let target = env::current_exe().unwrap().with_file_name("command");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--release", "--package=rd-cli", "--target-dir"]).arg(&target);
    assert!(cargo.current_dir(root).status().unwrap().success());
    target.join("release/rd").with_extension(env::consts::EXE_EXTENSION)
}

/// Real files in a row, and the line near the middle at which one of them starts.
fn lua_file() -> (String, usize) {
    let (mut text, mut middle) = (String::new(), 0);
    for file in inputs::lua().iter().filter(|file| !file.starts_with('#')) {
        match text.lines().count() {
            LINES.. => break,
            lines if lines < LINES / 2 => middle = lines,
            _ => {}
        }
        text += &format!("do {file}\nend\n");
    }
    (text, middle)
}

/// Types a mistake at the start of a line and takes it back, again and again.
fn edit(name: &str, mut client: Client, path: &Path, text: &str, line: usize, mistake: &str) {
    let uri = client::uri(path);
    client.initialize(json!({}));
    client.open(&uri, text);
    client.diagnostics(&uri, 0, 0);
    let time = |version| {
        let faults = usize::from(version % 2 == 1);
        let (end, new) = if faults == 1 { (0, mistake) } else { (mistake.len(), "") };
        let [start, end] = [0, end].map(|column| json!({ "line": line, "character": column }));
        let clock = Instant::now();
        client.change(
            &uri,
            version,
            json!([{ "range": { "start": start, "end": end }, "text": new }]),
        );
        client.diagnostics(&uri, version, faults);
        clock.elapsed().as_secs_f64() * 1e3
    };
    let times: Vec<f64> = (1..=EDITS).map(time).collect();
    // The two kinds differ in cost, so one median of both would be the best case of the dearer.
    let median = |first: usize| {
        let mut times: Vec<f64> = times[first..].iter().copied().step_by(2).collect();
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    };
    for (which, time) in [
        ("median of edits that break it", median(0)),
        ("median of edits that mend it", median(1)),
        ("slowest edit", times.iter().copied().fold(0.0, f64::max)),
    ] {
        let work = format!("Milliseconds to the diagnostics of {name}, {which}");
        Line::new(work, "", time).print();
    }
}
