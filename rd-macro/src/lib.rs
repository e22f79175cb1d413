//! The `grammar!` macro of the rd parser generator.
//!
//! Depend on `rd-runtime`, which re-exports it and documents it.

use std::path::PathBuf;

use proc_macro::TokenStream;
use rd_grammar::Audience;

/// Turns a BNF grammar into a module with a recursive-descent parser.
///
/// The generated code calls the crate `rd_runtime` by that name. `rd_runtime::grammar!` also
/// works where the dependency is renamed.
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    rd_grammar::expand_for(audience(), input.into(), &manifest).into()
}

/// rust-analyzer runs macros in a server that is named after it. Asking here, and not by
/// `#[cfg(rust_analyzer)]` in the expansion, keeps the editor's items from costing a build anything.
fn audience() -> Audience {
    let host = std::env::current_exe().unwrap_or_default();
    let name = host.file_name().unwrap_or_default().to_string_lossy();
    if name.starts_with("rust-analyzer") { Audience::Editor } else { Audience::Compiler }
}
