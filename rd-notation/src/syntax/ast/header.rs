//! The `mod` line as written.

use proc_macro2::{Ident, TokenStream};

use super::{Location, Text};

/// `pub mod name<'a>(argument: Type);`
#[derive(Clone)]
pub struct Header {
    /// The path of the runtime crate: `::rd_runtime`, or what a leading `#![runtime(path)]` says.
    pub runtime: TokenStream,
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// `pub`, `pub(crate)` or nothing.
    pub visibility: TokenStream,
    /// The module's name.
    pub name: Ident,
    /// Where the name stands. A grammar without a `mod` line has no such place, and is called `grammar`.
    pub location: Option<Location>,
    /// Its first token after the attributes, if there is a header.
    pub start: Option<Location>,
    /// The parameters between the angle brackets.
    pub generics: Vec<Generic>,
    /// The arguments that actions and guards can use.
    pub arguments: Vec<Argument>,
    /// `#[tree]`
    pub tree: Option<Location>,
    /// `#[ast]`
    pub ast: Option<Location>,
    /// `#[ll1]`
    pub ll1: Option<Location>,
    /// `#[ordered]`, for every rule.
    pub ordered: Option<Location>,
    /// `#[characters]`
    pub characters: Option<Location>,
    /// `#[ignore_case]`
    pub ignore_case: Option<Location>,
    /// `#[no_skip]`
    pub no_skip: Option<Location>,
    /// `#[indent]`
    pub indent: Option<Location>,
    /// The lints of rustc and Clippy in `#[allow(…)]`, for the module.
    pub rust_lints: Vec<TokenStream>,
    /// The names in `#[allow(…)]`.
    pub allow: Vec<Text>,
}

/// A lifetime or type parameter of the header.
#[derive(Clone)]
pub struct Generic {
    /// `'a` or `T`.
    pub name: TokenStream,
    /// What follows the colon, or nothing.
    pub bounds: TokenStream,
    /// Whether it is a lifetime.
    pub is_lifetime: bool,
}

/// `name: Type` in the header.
#[derive(Clone)]
pub struct Argument {
    /// Its name.
    pub name: Ident,
    /// Its type.
    pub ty: TokenStream,
}
