//! Child processes, from both ends. Jobs go in and reports come out, as one line of JSON each.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{self, Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use lsp_types::Diagnostic;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::editor::Answer;
use super::grammar::Finding;
use super::server::Event;
use super::watch::Stamp;

/// What a worker tells the server.
#[derive(Deserialize, Serialize)]
pub enum Report {
    /// Its work depends on this file.
    Reads(Stamp),
    /// The faults of a grammar. The final ones replace any that it reported before.
    Findings { findings: Vec<Finding>, is_final: bool },
    /// It has loaded its grammar.
    Ready,
    /// The errors in a file of that grammar's language.
    Errors(Vec<Diagnostic>),
    /// The answer to a request about such a file.
    Answer(Answer),
    /// It has ended, with this on its standard error. It does not send this itself.
    Ended(String),
}

/// Tells the reports of a worker from those of one that was killed.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct WorkerId(u64);

/// Starts workers, whose reports become events.
pub struct Launcher {
    command: Command,
    events: Sender<Event>,
    last: WorkerId,
}

/// A running worker. Dropping it kills it.
pub struct Worker {
    pub id: WorkerId,
    process: Child,
    jobs: Sender<String>,
}

impl Launcher {
    pub fn new(mut command: Command, events: Sender<Event>) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Self { command, events, last: WorkerId::default() }
    }

    /// Each pipe has a thread, so that a busy worker never blocks the server.
    pub fn launch(&mut self) -> io::Result<Worker> {
        self.last.0 += 1;
        let (id, events, (jobs, queue)) = (self.last, self.events.clone(), mpsc::channel());
        let mut worker = Worker { id, process: self.command.spawn()?, jobs };
        let Child { stdin, stdout, stderr, .. } = &mut worker.process;
        let (Some(mut input), Some(output), Some(mut errors)) =
            (stdin.take(), stdout.take(), stderr.take())
        else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };
        thread::Builder::new()
            .spawn(move || queue.iter().try_for_each(|job| writeln!(input, "{job}")))?;
        let last_words = thread::Builder::new().spawn(move || {
            let mut bytes = Vec::new();
            let _ = errors.read_to_end(&mut bytes);
            String::from_utf8_lossy(&bytes).trim().to_owned()
        })?;
        thread::Builder::new().spawn(move || {
            lines(BufReader::new(output))
                .try_for_each(|report| events.send(Event::Report(id, report)))
                .ok()?;
            events.send(Event::Report(id, Report::Ended(last_words.join().ok()?))).ok()
        })?;
        Ok(worker)
    }
}

impl Worker {
    /// If the worker has ended, a report will say so.
    pub fn send(&self, job: &impl Serialize) -> io::Result<()> {
        let _ = self.jobs.send(serde_json::to_string(job)?);
        Ok(())
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn lines<T: DeserializeOwned>(input: impl BufRead) -> impl Iterator<Item = T> {
    input.lines().map_while(Result::ok).filter_map(|line| serde_json::from_str(&line).ok())
}

/// In a worker: its jobs. Once they end the server is gone, so the process ends too, however busy.
pub fn jobs<T: DeserializeOwned + Send + 'static>() -> Receiver<T> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let _ = lines(io::stdin().lock()).try_for_each(|job| sender.send(job));
        process::exit(0);
    });
    receiver
}

/// In a worker: tells the server.
pub fn report(report: &Report) {
    // Only the stamp of a path that is not Unicode has no JSON. That file goes unwatched.
    if let Ok(line) = serde_json::to_string(report) {
        let _ = writeln!(io::stdout().lock(), "{line}");
    }
}

/// Tells the server to watch a file that this worker is about to read, or to look for.
pub fn will_read(path: &Path) {
    report(&Report::Reads(Stamp::of(path)));
}
