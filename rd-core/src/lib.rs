//! A parser generator that turns BNF, as specifications print it, into fast recursive descent.
//!
//! Write a grammar in [`grammar!`], and call the functions of the module that it makes. A failure
//! is an [`Error`] with a [`Span`], and a grammar marked `#[tree]` also gives a [`Tree`]. The
//! manual is the `docs` folder of the repository.
//!
//! The crate needs only `alloc`. Its features:
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` (default) | nothing alone; `input`, `miette` and `rowan` build on it |
//! | `input` | the module `input`, which reads files as people save them |
//! | `miette` | [`Error`] as a miette diagnostic |
//! | `rowan` | `Tree::to_rowan` |
//! | `serde` | `Serialize` for spans, errors and trees |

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

/// Turns a BNF grammar into a module with a recursive-descent parser.
///
/// ```
/// rd_runtime::grammar! {
///     mod list;
///
///     token NUM = r"[0-9]+";
///
///     pub numbers: Vec<u32> ::= "[" number ** "," "]";
///     number: u32           ::= n:NUM => { n.parse()? };
/// }
///
/// # fn main() {
/// assert_eq!(list::numbers("[1, 2, 3]"), Ok(vec![1, 2, 3]));
///
/// let error = list::numbers("[1 2]").unwrap_err();
/// assert_eq!(error.to_string(), r#"1:4: expected "," or "]", found "2""#);
/// # }
/// ```
#[macro_export]
macro_rules! grammar {
    ($($grammar:tt)*) => {
        $crate::__private::grammar! { #![runtime($crate)] $($grammar)* }
    };
}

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
    pub use crate::tree::layout::Layout;
    pub use crate::{Error, Expected, ShortSpan, Span, TraceRow, Tree};
    pub use rd_macro::grammar;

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
