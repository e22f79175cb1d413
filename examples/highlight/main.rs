//! Colours JSON with comments for a terminal, even if it is broken.
//!
//! ```text
//! cargo run --example highlight -- '{"a": [1 2], /* b */ "c": nul}'
//! ```

mod colour;

use std::process::ExitCode;

use rd_runtime::input::{self, Input};

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn run() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let Input { name, text, .. } = Input::from_args()?;
    let tree = colour::jsonc::value_parser().tree(&text);
    let line_end = if text.ends_with('\n') { "" } else { "\n" };
    input::print(colour::highlight(&tree) + line_end)?;
    for error in tree.errors() {
        eprintln!("{}", error.render(&name, &text));
    }
    Ok(if tree.errors().is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
