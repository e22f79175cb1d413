//! The grammar of the `lua` example.

mod ast;
mod grammar;
mod strings;

use std::path::PathBuf;
use std::time::Duration;

use grammar::lua;
use rd_runtime::Tree;
pub use tree_sitter_lua::LANGUAGE as TREE_SITTER;

pub const NAME: &str = "Lua";
pub const EXTENSION: &str = "lua";

pub fn tree(text: &str) -> Tree<'_, lua::Rule> {
    lua::chunk_parser().tree(text)
}

pub fn further_lines(_: &[PathBuf], _: &[String], _: Duration) {}
