//! Finds the first token that no sentence continues with, and what could stand there.
//!
//! The parser's lookahead sets are supersets, and a decision may peek at the bad token from a
//! few tokens before it. So the state in which it fails says little. Instead, a [`Reparse`] goes
//! back to before any decision saw that token, and tries each token of the grammar in its place.
//!
//! ```text
//! group ::= "[" sum "]" | "(" sum ")";
//! sum   ::= N ("+" N)*;
//! ```
//!
//! On `[1 )`, `sum` returns, and the parser fails where it wants only `"]"`. Trying each token
//! after `[1` finds that `"+"` fits too.

mod guesses;
mod nesting;
mod overrun;
mod pairs;
mod probe;
mod probe_ahead;
mod reparse;
mod report;
mod spelling;
mod terminals;
mod trail;

pub(crate) use nesting::{Nesting, Opener};
pub(crate) use pairs::Pairs;
pub(crate) use probe::Choice;
pub(crate) use reparse::{Ending, Mark, Reparse, Stuck};
pub(crate) use report::{exceeded, expected};
pub(crate) use spelling::is_near_miss;
pub(crate) use terminals::terminals;
pub(crate) use trail::{Point, Trail};
