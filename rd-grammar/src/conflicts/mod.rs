//! Explains the conflicts of a plan, in terms of the grammar as written.
//!
//! ```text
//! stat ::= "if" stat | "if" stat "else" stat | "x";
//! ```
//!
//! The plan only says that two moves of some state collide on `"else"`. From there:
//!
//! | File | Gives | Here |
//! |---|---|---|
//! | `search` | an input that needs the choice | `if if x • else x` |
//! | `reading` | its tree by each move | the `else` in the outer `if`, or in the inner |
//! | `contrast` | the nodes in which they differ | `if x` against `if x else x` |
//! | `fixes` | an annotation that is shown to work | `#[greedy]` on `stat` |
//! | `report`, `brackets`, `advice` | the message | `if «stat: if x» • else x`, and so on |
//!
//! A fix that works is kept while the next conflict is explained. So conflicts with one cause
//! give one message, and the fixes of all messages are known to work together. The same search
//! finds the sentences that an annotation loses (`losses`), and the inputs that need a prediction
//! (`predictions`). `operators` and `unbounded` warn of operators that no table groups.

mod advice;
mod brackets;
mod contrast;
mod distances;
mod fixes;
mod losses;
mod operators;
mod predictions;
mod reading;
mod replay;
mod report;
mod sample;
mod search;
mod ties;
mod unbounded;
mod words;

pub use advice::order_all;
pub use losses::losses;
pub use operators::ungrouped;
pub use predictions::{Example, Prediction, predictions};
pub use ties::even_ties;

use rd_bnf::grammar::{AlternativeId, NodeId, TokenId};
use rd_bnf::util::{CollectVec, Concat, Order, Reduce, Set};
use rd_lexer::Lexer;
use rd_notation::diagnostics::Diagnostic;
use rd_notation::lower::Lowered;
use rd_notation::syntax::ast::File;
use rd_plan::plan::{Conflict, Plan, Step};

use crate::check::Placeholders;
use contrast::Contrast;
use distances::Distances;
use fixes::{Draft, Fix, Replanner};
use report::Report;
use search::Searcher;
use words::Words;

/// The most conflicts that are explained in one run. Picked as about what a user reads before fixing
/// something: each further one costs a search and several plans.
const MAX_REPORTS: usize = 10;
/// How many conflicts are searched for an ambiguity before one that shows none is explained. Picked
/// to bound the searches for one report. With fewer, a symptom may be shown before its cause.
const MAX_CANDIDATES: usize = 6;

/// Identifies a conflict across plans, which share no states: its written rule and its token.
type Mark = (NodeId, TokenId);

/// The diagnostics for the conflicts of a plan.
pub fn explain(
    file: &File,
    lowered: &Lowered,
    lexer: Option<&Lexer>,
    plan: &Plan,
    placeholders: &Placeholders,
) -> Vec<Diagnostic> {
    let mut draft = Draft { file: file.clone(), lowered: lowered.clone(), plan: plan.clone() };
    let mut replanner = Replanner::default();
    // What is open even without `#[ll1]` comes first, as it needs a fix either way.
    let relaxed = file.header.ll1.and_then(|_| replanner.apply(&draft, &Fix::WithoutLl1));
    let is_only_ll1 = relaxed.as_ref().is_some_and(|relaxed| relaxed.plan.conflicts.is_empty());
    draft = relaxed.filter(|_| !is_only_ll1).unwrap_or(draft);

    let words = Words::new(file, &lowered.grammar, lexer);
    let (mut found, mut explained, mut shown) = (Vec::new(), Set::new(), Set::new());
    let (mut effort, mut is_from_earlier_error, mut is_all_fixed) = (0, false, true);
    // A turn may report nothing, so there are more turns than reports.
    for _ in 0..2 * MAX_REPORTS {
        let next = next_example(&draft, &words, &explained, &mut effort);
        let Some((conflict, contrast)) = next.filter(|_| found.len() < MAX_REPORTS) else { break };
        let report = Report { draft: &draft, words: &words, contrast: &contrast };
        if contrast
            .alternatives()
            .any(|alternative| placeholders.are_in(&draft.plan.grammar, alternative))
        {
            // It involves the placeholder for a faulty name, which has been reported already.
            (is_from_earlier_error, is_all_fixed) = (true, false);
        } else if !shown.insert(contrast.key()) {
            // An earlier report points at the same two alternatives.
        } else if is_only_ll1 {
            found.push(report.not_ll1());
            is_all_fixed = false;
        } else {
            let (fix, fixed) = replanner.find(&draft, conflict, &contrast);
            found.push(report.conflict(fix.as_ref(), fixed.as_ref().map(|fixed| &fixed.plan)));
            if let Some(fixed) = fixed {
                draft = fixed;
                continue;
            }
            is_all_fixed = false;
        }
        explained.extend(marks(&draft.plan, conflict));
    }
    let is_left =
        |conflict: &Conflict| is_all_fixed || !marks(&draft.plan, conflict).is_subset(&explained);
    match found.last_mut() {
        Some(last) if draft.plan.conflicts.iter().any(is_left) => {
            last.notes
                .push("more choices are open; they are shown once this is resolved".to_owned());
        }
        None if !is_from_earlier_error => {
            let draft = Draft { plan: plan.clone(), file: file.clone(), ..draft };
            found.push(report::without_example(&draft, &plan.conflicts[0]));
        }
        _ => {}
    }
    found
}

/// The next conflict to explain. Operators without a table are searched first, or a `#[greedy]` that is
/// advised for something else would group them in passing. Of those searched, an ambiguity is preferred,
/// since it can cause other conflicts.
fn next_example<'a>(
    draft: &'a Draft,
    words: &Words,
    explained: &Set<Mark>,
    effort: &mut usize,
) -> Option<(&'a Conflict, Contrast)> {
    let plan = &draft.plan;
    let is_left = |conflict: &&Conflict| !marks(plan, conflict).is_subset(explained);
    let mut left: Vec<&Conflict> = plan.conflicts.iter().filter(is_left).collect_vec();
    left.order_by_key(|conflict| lacking_table(plan, conflict).is_empty());
    left.first()?;
    let mut searcher = Searcher::new(Distances::new(plan, words), effort);
    let mut first = None;
    for (index, &conflict) in left.iter().enumerate() {
        if index >= MAX_CANDIDATES && first.is_some() {
            break;
        }
        let readings = searcher.readings(conflict);
        match readings.and_then(|readings| Contrast::new(&plan.grammar, readings)) {
            Some(contrast) if contrast.is_ambiguity => return Some((conflict, contrast)),
            Some(contrast) => drop(first.get_or_insert((conflict, contrast))),
            None => {}
        }
    }
    first
}

/// The operators that could be taken in the state of a conflict, and that need a `precedence` table.
fn lacking_table(plan: &Plan, conflict: &Conflict) -> Vec<AlternativeId> {
    // The operand may first be put in a wrapper, as in `e ::= (e => { … }) "+" e`.
    let state = &plan.states[conflict.state];
    let wrapped = conflict.moves.iter().filter_map(|&index| match state.moves[index].step {
        Step::Reduce { next, .. } => Some(&plan.states[next]),
        _ => None,
    });
    let states = [state].into_iter().followed_by(wrapped);
    let items = states.concat_map(|state| &state.items).filter(|item| item.dot == 1);
    let begun = items.filter_map(|item| plan.grammar.productions[item.production].alternative());
    begun.filter(|&alternative| plan.grammar.lacks_table(alternative)).collect_vec()
}

fn marks(plan: &Plan, conflict: &Conflict) -> Set<Mark> {
    conflict.tokens.iter().map(|token| (rule_of(plan, conflict), token)).collect()
}

/// The written rule in which a conflict arises.
fn rule_of(plan: &Plan, conflict: &Conflict) -> NodeId {
    let (state, grammar) = (&plan.states[conflict.state], &plan.grammar);
    let rules = state.items.iter().map(|item| grammar.productions[item.production].rule);
    let owners = rules.map(|rule| grammar.rules[rule].owner);
    owners.least().unwrap_or(plan.functions[state.function].owner)
}
