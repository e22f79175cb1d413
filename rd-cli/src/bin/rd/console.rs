//! Results go to standard output and messages to standard error. Errors decide the exit status.

use std::fmt::Display;
use std::io::{self, BufWriter, Stdout, Write};
use std::process::ExitCode;

use anstream::AutoStream;
use clap::ColorChoice;

use crate::render;
use crate::status::Status;

/// The command cannot go on. Anything that there was to say has been said.
pub struct Stop;

pub struct Console {
    /// Not locked, since a worker of `rd lsp` writes from two threads.
    output: BufWriter<Stdout>,
    messages: AutoStream<io::Stderr>,
    status: Status,
}

impl Console {
    pub fn new(color: ColorChoice) -> Self {
        let messages = match color {
            ColorChoice::Auto => AutoStream::auto(io::stderr()),
            ColorChoice::Always => AutoStream::always(io::stderr()),
            ColorChoice::Never => AutoStream::never(io::stderr()),
        };
        Self { output: BufWriter::new(io::stdout()), messages, status: Status::Fine }
    }

    /// Writes a result, adding nothing.
    pub fn print(&mut self, result: impl Display) -> Result<(), Stop> {
        let written = write!(self.output, "{result}");
        self.check(written)
    }

    /// Writes a rendered message, which makes the exit status at least `status`.
    pub fn say(&mut self, status: Status, message: &str) {
        self.status = self.status.max(status);
        // Flushing first keeps results and messages in order. If it fails, so will the next result, which reports it.
        let _ = self.output.flush();
        // If this fails, the status is all that is left to report with.
        let _ = self.messages.write_all(format!("{message}\n").as_bytes());
    }

    pub fn warn(&mut self, message: &str) {
        self.say(Status::Fine, &render::plain(Status::Fine, message));
    }

    /// Reports an error that has no place in a file.
    pub fn fail(&mut self, status: Status, message: impl Display) -> Stop {
        self.say(status, &render::plain(status, &message.to_string()));
        Stop
    }

    pub fn finish(mut self, result: Result<(), Stop>) -> ExitCode {
        let flushed = self.output.flush();
        let _ = result.and_then(|()| self.check(flushed));
        ExitCode::from(self.status as u8)
    }

    /// A closed pipe means that the reader has seen enough.
    fn check(&mut self, written: io::Result<()>) -> Result<(), Stop> {
        written.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Stop,
            _ => self.fail(Status::Unusable, format_args!("cannot write the result: {error}")),
        })
    }
}
