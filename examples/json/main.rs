//! Reads JSON to a value and prints it compactly: `cargo run --example json -- '{"a": [1, 2e3]}'`.
//!
//! The argument may also be a file. With none, standard input is read.
//! `validator.rs` beside this file is the same language with no types or actions.

mod grammar;
mod value;

fn main() -> std::process::ExitCode {
    rd_runtime::input::run(|input| Ok(grammar::json::value(&input.text)?.to_string()))
}
