//! The `rd` command: check, try, explain, draw and import grammars without compiling them.

mod arguments;
mod commands;
mod console;
mod load;
mod parse;
mod render;
mod serve;
mod status;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use console::{Console, Stop};

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut console = Console::new(arguments.color);
    let result = run(arguments.command, &mut console);
    console.finish(result)
}

fn run(command: Command, console: &mut Console) -> Result<(), Stop> {
    match command {
        Command::Check { grammar } => commands::check(&grammar, console),
        Command::Parse(options) => parse::run(&options, console),
        Command::Explain { grammar, rule, format } => {
            commands::explain(&grammar, rule.as_deref(), format, console)
        }
        Command::Sample(options) => commands::sample(&options, console),
        Command::Diagram { grammar } => commands::diagram(&grammar, console),
        Command::Expand { grammar } => commands::expand(&grammar, console),
        Command::Import { file, from, rule } => {
            commands::import(&file, from, rule.as_deref(), console)
        }
        Command::Lsp(options) => serve::run(&options, console),
        Command::Completions { shell } => commands::completions(shell, console),
    }
}
