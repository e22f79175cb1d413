//! Calls rd's compiler on the text of a grammar, while a test runs.

use std::path::Path;

use rd_grammar::source::Source;
use rd_grammar::{Compiled, Outcome, syntax};

/// Expands a grammar, and keeps its text in a constant for the compiler.
#[macro_export]
macro_rules! grammar_and_text {
    ($text:ident: $($grammar:tt)*) => {
        rd_runtime::grammar! { $($grammar)* }
        const $text: &str = stringify!($($grammar)*);
    };
}

pub fn parse(grammar: &str) -> syntax::Parsed {
    syntax::parse_text(Source::new("test.rd", grammar), Path::new("."))
}

pub fn try_compile(grammar: &str) -> Outcome {
    rd_grammar::compile(parse(grammar))
}

/// Compiles a grammar that must have no error.
pub fn compile(grammar: &str) -> Compiled {
    try_compile(grammar).into_result().unwrap_or_else(|faults| panic!("{grammar}\n{faults:#?}"))
}

/// The codes of the errors in a grammar.
pub fn refusals(grammar: &str) -> Vec<&'static str> {
    let diagnostics = try_compile(grammar).diagnostics;
    diagnostics.iter().filter(|it| it.is_error()).map(|it| it.code.name()).collect()
}
