//! Prints the tree of a script: `cargo run --example javascript -- examples/javascript/sample.js`.
//!
//! The grammar holds no Rust, so `rd parse examples/javascript/grammar.rs FILE` does the same.

mod grammar;

fn main() -> std::process::ExitCode {
    rd_runtime::input::run(|input| {
        let tree = grammar::javascript::program_parser().tree(&input.text);
        tree.errors().first().cloned().map_or_else(|| Ok(tree.to_string()), Err)
    })
}
