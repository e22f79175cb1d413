//! The grammar compiler behind rd's macro and command. It has no stable API.
//!
//! ```text
//! tokens -> syntax -> check -> lower -> lexer -> plan -> emit -> Rust
//!              `--------`--------`--------`-------`-> diagnostics
//! ```

pub mod analyse;
pub mod diagnostics;
pub mod emit;
pub mod grammar;
pub mod lexer;
pub mod lower;
mod outcome;
pub mod plan;
pub mod program;
pub mod source;
pub mod syntax;
pub mod transform;
pub mod util;
pub mod views;

mod check;

use std::path::Path;

use proc_macro2::TokenStream;

pub use outcome::{Compiled, Outcome, Stage};

use diagnostics::Diagnostic;
use syntax::ast::File;

/// What `grammar!` expands to: the parser, and what rustc is to say about the grammar.
pub fn expand(tokens: TokenStream, manifest_dir: &Path) -> TokenStream {
    let mut outcome = compile(syntax::parse(tokens, manifest_dir));
    let mut output = TokenStream::new();
    if let Some(compiled) = outcome.compiled() {
        match emit::emit(compiled) {
            Ok(module) => output = module,
            Err(unknown) => outcome.diagnostics.push(check::crude(&compiled.file, &unknown)),
        }
    }
    output.extend(diagnostics::for_rustc(&outcome.diagnostics, &outcome.sources));
    output
}

/// Takes a grammar as far through the pipeline as its faults allow.
pub fn compile(parsed: syntax::Parsed) -> Outcome {
    let syntax::Parsed { file, sources, mut diagnostics } = parsed;
    let stage = file.map_or(Stage::Unread, |file| run(file, &mut diagnostics));
    Outcome { stage, sources, diagnostics }
}

fn run(file: File, found: &mut Vec<Diagnostic>) -> Stage {
    if found.iter().any(Diagnostic::is_error) {
        return Stage::Written(file);
    }
    let mut lowered = match lower::lower(&file) {
        Ok(lowered) => lowered,
        Err(error) => {
            found.push(check::crude(&file, &error));
            return Stage::Written(file);
        }
    };
    let lexer = lexer::build(&mut lowered.grammar.vocabulary, &lowered.soft, &lowered.split);
    let lexer = match lexer {
        Ok(lexer) => lexer,
        Err(errors) => {
            found.push(check::crude(&file, &errors));
            return Stage::Lowered { file, lowered, refusal: None };
        }
    };
    let plan = match plan::plan(&lowered.grammar) {
        Ok(plan) => plan,
        Err(refusal) => {
            found.push(check::crude(&file, &refusal));
            return Stage::Lowered { file, lowered, refusal: Some(refusal) };
        }
    };
    if !plan.conflicts.is_empty() {
        found.push(check::crude(&file, &plan.conflicts));
    }
    Stage::Planned(Compiled { file, lowered, lexer, plan })
}
