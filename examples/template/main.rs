//! Fills in a template: `cargo run --example template -- examples/template/letter.txt name=Ada`.
//!
//! `${name}` is a variable, `${name ?? "text"}` has a fallback, `${name | upper}` a filter, and
//! `$$` is a dollar sign. The file `-` is standard input.

mod grammar;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::process::ExitCode;

use rd_runtime::input::{self, Input};

const USAGE: &str = "usage: template FILE [NAME=VALUE]...";

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("{error}");
        ExitCode::from(2)
    })
}

/// A faulty template gives the status 1. Wrong usage or an unreadable file is an `Err`.
fn run() -> Result<ExitCode, String> {
    let mut arguments = std::env::args_os().skip(1);
    let path = arguments.next().ok_or(USAGE)?;
    let variables: BTreeMap<_, _> = arguments.map(variable).collect::<Option<_>>().ok_or(USAGE)?;
    let Input { name, text, .. } = Input::read(path).map_err(|error| format!("error: {error}"))?;
    match grammar::template::text(&text, &variables) {
        Ok(filled) => {
            input::print(filled).map_err(|error| format!("error: {error}"))?;
            Ok(ExitCode::SUCCESS)
        }
        Err(error) => {
            eprintln!("{}", error.render(&name, &text).trim_end());
            Ok(ExitCode::FAILURE)
        }
    }
}

/// Reads `NAME=VALUE`.
fn variable(argument: OsString) -> Option<(String, String)> {
    let (name, value) = argument.to_str()?.split_once('=')?;
    Some((name.to_owned(), value.to_owned()))
}
