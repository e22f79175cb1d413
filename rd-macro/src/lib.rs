//! The `grammar!` macro of the rd parser generator.
//!
//! Depend on `rd-runtime`, which re-exports it and documents it.

use std::path::PathBuf;

use proc_macro::TokenStream;

/// Turns a BNF grammar into a module with a recursive-descent parser.
///
/// The generated code calls the crate `rd_runtime` by that name. `rd_runtime::grammar!` also
/// works where the dependency is renamed.
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    rd_grammar::expand(input.into(), &manifest).into()
}
