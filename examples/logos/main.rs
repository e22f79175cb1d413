//! Parses the tokens of a Logos lexer: `cargo run --example logos -- "2 * (1h 30min) + 45s"`.
//!
//! The argument may also be a file. With none, standard input is read.

mod grammar;

fn main() -> std::process::ExitCode {
    rd_runtime::input::run(|input| Ok(format!("{} s", grammar::seconds(&input.text)?)))
}
