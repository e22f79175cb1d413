//! `rd lsp`

use std::env;
use std::process::Command;

use rd_cli::{Interpreter, lsp};

use crate::arguments::{GrammarFile, ServerOptions};
use crate::console::{Console, Stop};
use crate::load;
use crate::status::Status;

pub fn run(options: &ServerOptions, console: &mut Console) -> Result<(), Stop> {
    let serve = match (&options.grammar, options.worker) {
        (Some(grammar), _) if grammar.path.as_os_str() == "-" => {
            let message = "standard input carries the protocol, so the grammar must be a file";
            return Err(console.fail(Status::Unusable, message));
        }
        (None, false) => lsp::serve_grammars,
        (Some(_), false) => lsp::serve_language,
        (None, true) => {
            lsp::check_as_worker();
            return Ok(());
        }
        (Some(grammar), true) => return parse(grammar, options.rule.as_deref(), console),
    };
    // A worker is this very command, with the same arguments.
    let program = env::current_exe().map_err(|error| console.fail(Status::Unusable, error))?;
    let mut worker = Command::new(program);
    let after_subcommand = env::args_os().skip(1).skip_while(|argument| argument != "lsp").skip(1);
    worker.args(["lsp", "--worker"]).args(after_subcommand).env("NO_COLOR", "1");
    if serve(worker) {
        return Ok(());
    }
    Err(console.fail(Status::Wrong, "the editor left without a `shutdown` request"))
}

fn parse(grammar: &GrammarFile, rule: Option<&str>, console: &mut Console) -> Result<(), Stop> {
    lsp::parse_as_worker(|serve| {
        let loaded = load::watched(grammar, rule, &lsp::will_read, console)?;
        let compiled = loaded.compiled(console)?;
        let interpreter = Interpreter::new(compiled);
        let interpreter = interpreter.map_err(|error| console.fail(Status::Unusable, error))?;
        let entry = rule.and_then(|rule| interpreter.entry(rule));
        serve(compiled, entry.unwrap_or_else(|| interpreter.first()));
        Ok(())
    })
}
