//! From a plan to Rust.
//!
//! The generated parser is the fast path: it builds values and notices failure. What the
//! failure was, the runtime works out afterwards from the tables of [`rd_plan::program`].
//!
//! A part of `rd-grammar`, with no stable API.

mod actions;
mod ast;
mod automata;
mod docs;
mod entry;
mod included;
mod jobs;
mod lexer;
mod module;
mod names;
mod navigation;
mod parser;
mod rules;
mod signature;
mod tree;
mod tree_parser;

use proc_macro2::TokenStream;
use rd_bnf::grammar::{Grammar, RuleId};
use rd_lexer::Lexer;
use rd_notation::lower::{Code, Lowered, Origins};
use rd_notation::source::Source;
use rd_notation::syntax::ast::File;
use rd_notation::template::quote;
use rd_plan::plan::Plan;
use rd_plan::program::{Tables, TreeLayout};

pub use module::emit;

/// The work of every pass.
pub struct Compiled {
    /// The grammar as written.
    pub file: File,
    /// The grammar in BNF.
    pub lowered: Lowered,
    /// How input is cut into tokens.
    pub lexer: Lexer,
    /// How tokens are parsed.
    pub plan: Plan,
}

/// Who reads the expansion.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    /// rustc, which needs only the parser.
    Compiler,
    /// rust-analyzer, which also needs an item for each rule and token.
    Editor,
}

/// A group with an action, whose value would have to pass through a recursive function. The
/// function needs its type, which only a rule can declare.
#[derive(Clone, Copy)]
pub struct UnknownType {
    /// The group.
    pub rule: RuleId,
}

/// What every part of the emitter reads.
struct Context<'a> {
    file: &'a File,
    sources: &'a [Source],
    code: &'a Code,
    origins: &'a Origins,
    /// The grammar before rewriting, whose rules are those of `code`.
    written: &'a Grammar,
    grammar: &'a Grammar,
    /// The plan that the methods follow, and the one that `tables` encode.
    plan: &'a Plan,
    full_plan: &'a Plan,
    tables: &'a Tables,
    names: names::Names,
    signature: signature::Signature,
    /// The layout, while the parser that logs trees is written.
    logs: Option<&'a TreeLayout>,
}

/// A debug build would gain nothing by inlining, and take longer and more stack.
fn inline_when_optimised() -> TokenStream {
    quote!(#[cfg_attr(not(debug_assertions), inline(always))])
}
