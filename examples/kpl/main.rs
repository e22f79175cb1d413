//! Prints the syntax tree of a KPL program: `cargo run --example kpl -- examples/kpl/primes.kpl`.
//!
//! The argument may also be the program itself. With none, standard input is read.

mod grammar;

fn main() -> std::process::ExitCode {
    rd_runtime::input::run(|input| Ok(format!("{:#?}", grammar::kpl::program(&input.text)?)))
}
