//! Reads and runs statements as they are typed.

use std::io::{self, BufRead, Write};

use super::ast::Statement;
use super::grammar::script;
use super::interpreter::Interpreter;

/// Runs until the input ends. An indented block ends at an empty line, as in Python.
pub fn prompt(mut input: impl BufRead, output: impl Write) -> io::Result<()> {
    let (mut interpreter, mut typed) = (Interpreter::new(output), String::new());
    loop {
        write!(interpreter.output, "{} ", if typed.is_empty() { ">>>" } else { "..." })?;
        interpreter.output.flush()?;
        let start = typed.len();
        let is_last = input.read_line(&mut typed)? == 0;
        let is_blank = typed[start..].trim().is_empty();
        let fault = match script::program(&typed) {
            Err(error) if error.is_incomplete() && !is_last => continue,
            Err(error) => Some(error.render("<prompt>", &typed)),
            Ok(program) if !is_blank && program.last().is_some_and(Statement::has_block) => {
                continue;
            }
            Ok(program) => interpreter.run(&program)?.map(|fault| format!("error: {fault}")),
        };
        if let Some(fault) = fault {
            writeln!(interpreter.output, "{}", fault.trim_end())?;
        }
        if is_last {
            return writeln!(interpreter.output);
        }
        typed.clear();
    }
}
