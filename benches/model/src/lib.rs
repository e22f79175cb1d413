//! The values that every measured parser builds, and the conversions that they share.
//!
//! They are those of the examples. In a crate of their own, they are inlined into no parser more
//! than into another.

#[path = "../../../examples/lua/ast.rs"]
pub mod ast;
#[path = "../../../examples/lua/strings.rs"]
pub mod strings;
#[path = "../../../examples/json/value.rs"]
pub mod value;
