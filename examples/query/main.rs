//! Runs SQL on a small table:
//! `cargo run --example query -- "select name, desc from products order by limit desc limit 2"`.
//!
//! The argument may also be a file. With none, standard input is read.

mod grammar;
mod table;

fn main() -> std::process::ExitCode {
    rd_runtime::input::run(|input| Ok(grammar::sql::query(&input.text)?.run()))
}
