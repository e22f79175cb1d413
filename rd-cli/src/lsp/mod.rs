//! Two language servers: one for grammars, and one for the language of a given grammar.
//!
//! ```text
//! editor <-- stdin, stdout --> server <-- pipes --> workers
//! ```
//!
//! The server holds the open documents, and never plans a grammar itself. Planning can take long
//! and cannot be interrupted, so it runs in a *worker*: a child process, which the server kills as
//! soon as an edit makes its work useless. A worker that crashes takes only its job with it.

mod editor;
mod grammar;
mod language;
mod semantic_tokens;
mod server;
mod text;
mod transport;
mod uri;
mod watch;
mod worker;

use std::process::Command;

pub use grammar::check_as_worker;
pub use language::parse_as_worker;
pub use worker::will_read;

/// Serves `.rd` files and `grammar!` in Rust files on the standard streams, and says whether the
/// client asked for the shutdown. `worker` must start a process that calls [`check_as_worker`].
pub fn serve_grammars(worker: Command) -> bool {
    server::run(grammar::Grammars::default(), worker)
}

/// Serves the files of one language in the same way. `worker` must start a process that loads the
/// grammar, with a call of [`will_read`] for each file, and then calls [`parse_as_worker`]. If it
/// ends instead, the user is shown its standard error.
pub fn serve_language(worker: Command) -> bool {
    server::run(language::Language::default(), worker)
}
