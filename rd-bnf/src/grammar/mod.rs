//! The grammar as plain BNF over typed indices: what every pass after lowering works on.
//!
//! Nothing here holds Rust code or a span. Those stay in the side tables of lowering.

mod builtin;
mod operators;
mod query;
mod rules;
mod tokens;

pub use builtin::Builtin;
pub use operators::*;
pub use rules::*;
pub use tokens::*;
