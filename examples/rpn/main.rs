//! Translates statements to reverse Polish notation: `cargo run --example rpn -- "a*(b+2); 1-2;"`.
//!
//! The argument may also be a file. With none, standard input is read.

mod grammar;

fn main() -> std::process::ExitCode {
    rd_runtime::input::run(|input| {
        let mut lines = String::new();
        grammar::rpn::list(&input.text, &mut lines)?;
        lines.truncate(lines.trim_end().len());
        Ok(lines)
    })
}
