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

#[cfg(feature = "input")]
#[doc(inline)]
pub use rd_core::input;
#[doc(inline)]
pub use rd_core::{Error, ErrorKind, Expected, ShortSpan, Span, TraceRow, Tree, tree};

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
    pub use rd_core::__private::*;
    pub use rd_macro::grammar;
}
