//! Diagnostics as Rust code that makes the compiler print them.

use proc_macro2::TokenStream;
use quote::quote_spanned;

use super::Diagnostic;
use crate::source::Source;

/// Items that make rustc report each of the diagnostics.
pub fn for_rustc(diagnostics: &[Diagnostic], _sources: &[Source]) -> TokenStream {
    let errors = diagnostics.iter().filter(|it| it.is_error()).map(|diagnostic| {
        let message = &diagnostic.message;
        quote_spanned!(diagnostic.labels[0].location.first=> compile_error!(#message);)
    });
    errors.collect()
}
