//! Runs an indented language: `cargo run --example script -- examples/script/collatz.script`.
//!
//! With no argument it prompts at a terminal, and otherwise reads standard input as a whole.

mod ast;
mod grammar;
mod interpreter;
mod prompt;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use interpreter::Interpreter;
use rd_runtime::input::Input;

fn main() -> ExitCode {
    let is_interactive = std::env::args_os().len() == 1 && io::stdin().is_terminal();
    let result = if is_interactive {
        prompt::prompt(io::stdin().lock(), io::stdout()).map(|()| None)
    } else {
        Input::from_args().map_err(io::Error::other).and_then(|input| run(&input))
    };
    match result {
        Ok(None) => ExitCode::SUCCESS,
        Ok(Some(fault)) => {
            eprintln!("{}", fault.trim_end());
            ExitCode::FAILURE
        }
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// Runs a whole script, and returns its fault if it has one.
fn run(Input { name, text, .. }: &Input) -> io::Result<Option<String>> {
    Ok(match grammar::script::program(text) {
        Ok(program) => {
            let fault = Interpreter::new(io::stdout().lock()).run(&program)?;
            fault.map(|fault| format!("error: {name}: {fault}"))
        }
        Err(error) => Some(error.render(name, text)),
    })
}
