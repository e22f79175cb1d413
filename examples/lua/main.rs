//! Prints the syntax tree of a Lua 5.4 chunk: `cargo run --example lua -- "print(1 + 2 * 3)"`.
//!
//! The argument may also be a file. With none, standard input is read.

mod ast;
mod grammar;
mod strings;

fn main() -> std::process::ExitCode {
    rd_runtime::input::run(|input| Ok(format!("{:#?}", grammar::lua::chunk(&input.text)?)))
}
