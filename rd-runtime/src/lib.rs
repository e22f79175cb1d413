//! A parser generator that turns BNF, as specifications print it, into fast recursive descent.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod control;
mod diagnose;
mod error;
#[cfg(feature = "input")]
pub mod input;
mod interop;
mod job;
mod lexeme;
mod machine;
mod recover;
mod span;
mod trace;
pub mod tree;

pub use error::{Error, ErrorKind, Expected};
pub use span::Span;
pub use trace::TraceRow;
pub use tree::Tree;

/// What generated code and the `rd` command call. None of it is stable.
#[doc(hidden)]
pub mod __private {
    pub use crate::control::{ActionError, Control, Failed, Limits, Stop};
    pub use crate::error::{Draft, Found, Locator, expected_token};
    pub use crate::job::{Job, Repair};
    pub use crate::lexeme::{END, Fault, INVALID, Lexeme, Position, TRIVIA, TokenSource};
    pub use crate::machine::{Evaluate, Lex, Program, Trials};
    pub use crate::trace::Tracer;
    pub use crate::tree::{builder::TreeBuilder, log::Layout};
    pub use alloc::borrow::Cow;
}
