//! Warns of an ambiguity that a guard hides and does not resolve, since both readings pass it.
//!
//! ```text
//! s ::= "b" r | "b" "b" r;   r ::= "b"? !"b";
//! ```
//!
//! `b b` has two trees, and each ends in the guard. The planner has let the guard favour the move that
//! begins with it, so the grammar compiles. But which move that is depends on how it was factored.

use rd_bnf::util::{BitSet, Id};
use rd_lexer::Lexer;
use rd_notation::diagnostics::{Code, Diagnostic};
use rd_notation::lower::Lowered;
use rd_notation::syntax::ast::File;
use rd_plan::plan::Plan;

use super::contrast::Contrast;
use super::distances::Distances;
use super::fixes::Draft;
use super::report::Report;
use super::rule_of;
use super::search::Searcher;
use super::words::Words;
use crate::check::is_allowed;

/// A warning for each rule in which the search finds such an input.
pub fn even_ties(
    file: &File,
    lowered: &Lowered,
    lexer: Option<&Lexer>,
    plan: &Plan,
) -> Vec<Diagnostic> {
    let (mut found, mut done) = (Vec::new(), BitSet::new());
    if plan.even_ties.is_empty() {
        return found;
    }
    let (words, mut effort) = (Words::new(file, &lowered.grammar, lexer), 0);
    let mut searcher = Searcher::new(Distances::new(plan, &words), &mut effort);
    for tie in &plan.even_ties {
        let node = rule_of(plan, tie);
        let rule = &file.rules[node.index()];
        if !done.contains(node)
            && !is_allowed(Code::UnbrokenTie, file, &rule.allow)
            && let Some(contrast) =
                searcher.readings(tie).and_then(|readings| Contrast::new(&plan.grammar, readings))
            && contrast.is_ambiguity
        {
            done.insert(node);
            let draft = Draft { file: file.clone(), lowered: lowered.clone(), plan: plan.clone() };
            let report = Report { draft: &draft, words: &words, contrast: &contrast };
            let [first, second] = report.bracketed_readings();
            let message = format!(
                "the input `{}` has two trees, and both may pass the guard at •",
                report.marked_input()
            );
            let warning = Diagnostic::new(Code::UnbrokenTie, rule.name.location, message)
                .note(format!("reading 1: {first}\nreading 2: {second}"))
                .help("put `#[ordered]` before the `mod` line: the first tree that fits then wins");
            found.push(warning);
        }
    }
    found
}
