//! Evaluates integer arithmetic: `cargo run --example calculator -- "2+4*4/2+7"` prints 17.
//!
//! The argument may also be a file. With none, standard input is read.

mod grammar;

fn main() -> std::process::ExitCode {
    rd_runtime::input::run(|input| grammar::calc::expr(&input.text))
}
