//! `#[ast]`: the types that it generates, their visitors, their depth and their faults.

#[path = "../common/compiler.rs"]
pub mod compiler;
#[path = "../common/depth.rs"]
pub mod depth;

mod faults;
mod heights;
mod mixing;
mod shapes;
mod storage;
mod visitors;
