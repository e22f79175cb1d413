//! Fills in a template: `cargo run --example template -- examples/template/letter.txt name=Ada`.
//!
//! `${name}` is a variable, `${name ?? "text"}` has a fallback, `${name | upper}` a filter, and
//! `$$` is a dollar sign. The file `-` is standard input.

mod grammar;

use std::collections::BTreeMap;
use std::process::ExitCode;

use rd_runtime::input::{self, Input};

const USAGE: &str = "usage: template FILE [NAME=VALUE]...";

fn main() -> ExitCode {
    match render() {
        Ok(()) => ExitCode::SUCCESS,
        Err((status, message)) => {
            eprintln!("{}", message.trim_end());
            ExitCode::from(status)
        }
    }
}

fn render() -> Result<(), (u8, String)> {
    let mut arguments = std::env::args_os().skip(1);
    let path = arguments.next().ok_or((2, USAGE.to_owned()))?;
    let variables = arguments.map(|argument| {
        let (name, value) = argument.to_str()?.split_once('=')?;
        Some((name.to_owned(), value.to_owned()))
    });
    let variables = variables.collect::<Option<BTreeMap<_, _>>>().ok_or((2, USAGE.to_owned()))?;
    let Input { name, text, .. } =
        Input::read(path).map_err(|error| (2, format!("error: {error}")))?;
    let filled = grammar::template::text(&text, &variables);
    let filled = filled.map_err(|error| (1, error.render(&name, &text)))?;
    input::print(filled).map_err(|error| (2, format!("error: {error}")))
}
