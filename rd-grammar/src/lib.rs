//! The grammar compiler behind rd's macro and command. It has no stable API.
//!
//! ```text
//! tokens -> syntax -> check -> lower -+-> transform <-> plan -+-> emit -> Rust
//!                                     |                       +-> program -> tables
//!                                     +-> lexer               +-> views, conflicts
//! ```
//!
//! `plan` calls `transform` once in each round. Any pass may add diagnostics. `run`, below, calls the
//! passes up to `plan`.
//!
//! The passes are crates of their own, so that they compile side by side. This one runs them,
//! re-exports them, and finds and words the faults of a grammar.

pub mod views;

mod check;
mod conflicts;
mod misreads;
mod outcome;
mod refusals;

use std::path::Path;

use proc_macro2::TokenStream;
use rd_bnf::util::PushAll;
use rd_notation::template::quote;

pub use rd_bnf::{analyse, grammar, util};
pub use rd_emit::{self as emit, Audience, Compiled};
pub use rd_lexer as lexer;
pub use rd_notation::{diagnostics, lower, source, syntax};
pub use rd_plan::{plan, program, transform};

pub use check::looks_like_regex;
pub use conflicts::{Example, Prediction, predictions};
pub use outcome::{Outcome, Stage};

use diagnostics::Diagnostic;
use syntax::ast::File;

/// What `grammar!` expands to: the parser, and what rustc is to say about the grammar.
pub fn expand(tokens: TokenStream, manifest_dir: &Path) -> TokenStream {
    expand_for(Audience::Compiler, tokens, manifest_dir)
}

/// The same, for rustc or for an editor.
pub fn expand_for(audience: Audience, tokens: TokenStream, manifest_dir: &Path) -> TokenStream {
    let mut outcome = compile(syntax::parse(tokens, manifest_dir));
    let module = generate_for(audience, &mut outcome)
        .or_else(|| emit::emit(&outline(outcome.file()?)?, &outcome.sources, audience).ok());
    let report = diagnostics::for_rustc(&outcome.diagnostics, &outcome.sources);
    quote!(#report #module)
}

/// Takes a grammar as far as its plan, or as far as its faults allow.
pub fn compile(parsed: syntax::Parsed) -> Outcome {
    let syntax::Parsed { file, sources, mut diagnostics } = parsed;
    let stage = file.map_or(Stage::Unread, |file| run(file, &mut diagnostics));
    Outcome { stage, sources, diagnostics }
}

/// The module of a grammar that has no error. It can still find one, which it adds.
pub fn generate(outcome: &mut Outcome) -> Option<TokenStream> {
    generate_for(Audience::Compiler, outcome)
}

fn generate_for(audience: Audience, outcome: &mut Outcome) -> Option<TokenStream> {
    let compiled = outcome.compiled()?;
    let module = emit::emit(compiled, &outcome.sources, audience);
    let module = module.map_err(|error| refusals::unknown_type(&compiled.lowered, error));
    module.map_err(|fault| outcome.diagnostics.push(fault)).ok()
}

/// The plan of a grammar, with no lexer and no word on its faults, which take long to explain.
pub fn plan_quietly(parsed: syntax::Parsed) -> Option<plan::Plan> {
    let (mut file, mut found) = (parsed.file?, parsed.diagnostics);
    let placeholders = check::written(&mut file, &mut found);
    let lowered = lower::lower(&file).ok()?;
    check::lowered(&lowered, &placeholders, &mut found).then(|| plan::plan(&lowered.grammar))?.ok()
}

/// A grammar in BNF, and the faults that are found on the way there. It leaves out the lexer
/// and the plan, which take most of the time.
pub fn lower_only(parsed: syntax::Parsed) -> (Option<lower::Lowered>, Vec<Diagnostic>) {
    let mut found = parsed.diagnostics;
    let Some(mut file) = parsed.file else { return (None, found) };
    let placeholders = check::written(&mut file, &mut found);
    let lowered =
        lower::lower(&file).map_err(|error| found.push(refusals::lowering_error(&error))).ok();
    if let Some(lowered) = &lowered {
        check::lowered(lowered, &placeholders, &mut found);
    }
    (lowered, found)
}

/// A module with the interface of a faulty grammar, so that its callers still compile.
pub fn generate_outline(file: &File) -> Option<TokenStream> {
    emit::emit(&outline(file)?, &[], Audience::Compiler).ok()
}

/// The grammar with every rule's body replaced by a stub, and its plan. See [`check::outline`].
fn outline(file: &File) -> Option<Compiled> {
    file.header.location?;
    let typed = file.header.ast.and_then(|_| lower::lower(file).ok());
    let mut lowered = lower::lower(&check::outline(file, typed.as_ref())).ok()?;
    lowered.code.ast = typed.and_then(|typed| typed.code.ast);
    let lexer = lexer::build(&mut lowered.grammar.vocabulary, &[], &[]).ok()?;
    let plan = plan::plan(&lowered.grammar).ok()?;
    Some(Compiled { file: file.clone(), lowered, lexer, plan })
}

/// Runs the passes. After a fault, each later one still runs unless that fault would make it report false ones.
fn run(mut file: File, found: &mut Vec<Diagnostic>) -> Stage {
    let placeholders = check::written(&mut file, found);
    if check::placeholders_mislead(&file, &placeholders) {
        return Stage::Written(file);
    }
    let lowered = lower::lower(&file).map_err(|error| found.push(refusals::lowering_error(&error)));
    let Ok(mut lowered) = lowered else { return Stage::Written(file) };
    let is_as_meant = check::choices_are_as_meant(&file, found);
    let is_whole = found.is_empty();
    let can_plan = check::lowered(&lowered, &placeholders, found) && is_as_meant;

    let lexer = lexer::build(&mut lowered.grammar.vocabulary, &lowered.soft, &lowered.split);
    let lexer = lexer
        .map_err(|errors| found.push_all(refusals::lexer_errors(&file, &lowered, &errors)))
        .ok();

    let plan = can_plan.then(|| plan::plan(&lowered.grammar));
    match &plan {
        Some(Err(refusal)) => found.push(refusals::no_plan(&file, &lowered, refusal)),
        Some(Ok(plan)) if !plan.conflicts.is_empty() => {
            found.push_all(conflicts::explain(
                &file,
                &lowered,
                lexer.as_ref(),
                plan,
                &placeholders,
            ));
        }
        Some(Ok(plan)) if is_whole => {
            check::idle_annotations(&file, plan, found);
            found.push_all(conflicts::ungrouped(&file, &lowered));
            found.push_all(conflicts::even_ties(&file, &lowered, lexer.as_ref(), plan));
            found.push_all(conflicts::losses(&file, &lowered, lexer.as_ref(), plan));
        }
        _ => {}
    }
    if is_whole {
        check::unused(&file, &lowered, found);
        if let Some(lexer) = lexer.as_ref().filter(|_| can_plan) {
            found.push_all(misreads::find(&file, &lowered, lexer));
        }
    }
    match (lexer, plan) {
        _ if !placeholders.is_empty() => Stage::Written(file),
        (Some(lexer), Some(Ok(plan))) => Stage::Planned(Compiled { file, lowered, lexer, plan }),
        (_, plan) => Stage::Lowered { file, lowered, refusal: plan.and_then(Result::err) },
    }
}
