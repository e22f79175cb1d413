//! All of `rd-runtime` but its macro. Depend on that crate, which re-exports this one.
//!
//! Cargo builds a macro whole before any crate that depends on it. Apart from the macro, this code
//! compiles at the same time as the generator.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod control;
mod cursor;
mod depth;
mod diagnose;
mod error;
mod in_place;
#[cfg(feature = "input")]
pub mod input;
mod interop;
mod job;
mod lex;
mod lexeme;
mod lists;
mod machine;
mod recover;
mod short_span;
mod span;
mod stack_guard;
mod thread_stack;
mod trace;
pub mod tree;

pub use error::{Error, ErrorKind, Expected};
pub use short_span::ShortSpan;
pub use span::Span;
pub use trace::TraceRow;
pub use tree::Tree;

/// What generated code and the `rd` command call. None of it is stable.
#[doc(hidden)]
pub mod __private {
    pub use crate::control::{ActionError, Control, Failed, Limits, Stop, Task};
    pub use crate::depth::{Heights, height_over, levels};
    pub use crate::in_place::{push_blank, put, take_boxed};
    pub use crate::job::Job;
    pub use crate::lexeme::{
        Cut, END, Fault, INVALID, Lexeme, MAX_LOOKAHEAD, Position, Resume, TRIVIA, TokenSource,
    };
    pub use crate::lists::{Pending, Spares, list_of, prepend, push_node};
    pub use crate::machine::{Cache, Evaluate, Lex, Program, Scout, Standpoint, Whereabouts};
    pub use crate::recover::Repair;
    pub use crate::short_span::check_length;
    pub use crate::trace::Print;
    pub use crate::tree::{builder::Unfinished, layout::Layout};
    pub use crate::{Error, Expected, ShortSpan, Span, TraceRow, Tree};

    /// What generated lexers call.
    pub mod lex {
        pub use crate::cursor::*;
        pub use crate::lex::*;
    }

    // The user's module may shadow any name of the prelude, so generated code goes through these.
    pub use alloc::{borrow::Cow, boxed::Box, vec::Vec};
    pub use core::ops::{FnMut, FnOnce};
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool as Bool, str as Str, usize as Usize};
    pub use core::primitive::{u8 as U8, u16 as U16, u32 as U32};
    pub use core::result::Result::{self, Err, Ok};
    pub use core::{clone::Clone, compile_error, include_bytes, marker::PhantomData};
    pub use core::{cmp::PartialEq, convert::From, marker::Sized, mem::replace, mem::size_of};
    pub use core::{fmt::Debug, iter::IntoIterator, ops::Range};

    /// Imported under the name of a parameter, it hides a constant of the user's with that name.
    pub const fn shadow() {}
}
