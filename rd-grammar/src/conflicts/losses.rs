//! The warning `loses_input`: a sentence that `#[greedy]` or `#[backtrack]` makes the parser reject.
//!
//! For each choice that an annotation makes, the search proposes inputs that need the other move.
//! One is shown only if the plan rejects it, and accepts it once that choice is left open.

use super::advice::order_all;
use super::distances::Distances;
use super::fixes::{Draft, Fix, Trials};
use super::reading::Reading;
use super::replay::Replay;
use super::search::Searcher;
use super::words::Words;
use crate::check::is_allowed;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::grammar::{NodeId, Test, TokenSet};
use crate::lexer::Lexer;
use crate::lower::Lowered;
use crate::plan::{Commitment, Conflict, Decision, Plan, StateId};
use crate::syntax::ast::File;
use crate::util::{CollectVec, Id, Set};

/// The most pairs of runs that are looked at for one choice, and for a whole grammar. A grammar that
/// loses nothing pays for all of them in each build, a fifth of a second for one choice.
const MAX_PAIRS: usize = 20_000;
const MAX_EFFORT: usize = 100_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Annotation {
    Greedy,
    Backtrack,
}

/// At most one warning for each annotation of a grammar that has no conflict.
pub fn losses(
    file: &File,
    lowered: &Lowered,
    lexer: Option<&Lexer>,
    plan: &Plan,
) -> Vec<Diagnostic> {
    let mut choices =
        plan.commitments.iter().map(|it| (Annotation::Greedy, it.clone())).collect_vec();
    for (state, entry) in plan.states.entries() {
        add_attempts(plan, state, &entry.decision, &mut choices);
    }
    choices
        .retain(|(_, it)| !is_allowed(Code::LosesInput, file, &file.rules[it.rule.index()].allow));
    if choices.is_empty() {
        return Vec::new();
    }
    let pairs = choices
        .iter()
        .flat_map(|(annotation, it)| pairs(it).map(|pair| (it.rule, *annotation, pair)));
    let pairs = pairs.collect_vec();
    let (words, mut effort) = (Words::new(file, &lowered.grammar, lexer), 0);
    let mut searcher = Searcher::new(Distances::new(plan, &words), &mut effort);
    let share = MAX_PAIRS.min(MAX_EFFORT / pairs.len()).max(MAX_PAIRS / 10);
    let (mut found, mut done, mut trials) = (Vec::new(), Set::new(), Trials::default());
    for &(rule, annotation, ref pair) in pairs.iter().take(MAX_EFFORT / share) {
        let mut tried = Set::new();
        let is_lost =
            &mut |it: &Reading| tried.insert(it.tokens.clone()) && is_lost(plan, pair, it);
        if !done.contains(&(rule, annotation))
            && let Some(reading) = searcher.find_input(pair, share, is_lost)
        {
            done.insert((rule, annotation));
            let draft = Draft { file: file.clone(), lowered: lowered.clone(), plan: plan.clone() };
            let settles = |&on_header: &bool| {
                trials.settles_all(&draft, &Fix::OrderedInstead { rule, annotation, on_header })
            };
            let on_header = [false, true].into_iter().find(settles);
            found.push(warning(&draft, &words, (rule, annotation), &reading, on_header));
        }
    }
    found
}

/// Each loser of a choice, and then its winner.
fn pairs(Commitment { choice, winner, .. }: &Commitment) -> impl Iterator<Item = Conflict> {
    let losers = choice.moves.iter().filter(move |&at| at != winner);
    losers.map(|&loser| Conflict { moves: vec![loser, *winner], ..choice.clone() })
}

/// Adds the choices that the attempts of `#[backtrack]` make in a decision.
fn add_attempts(
    plan: &Plan,
    state: StateId,
    decision: &Decision,
    choices: &mut Vec<(Annotation, Commitment)>,
) {
    if let Decision::Guard { guard, then, otherwise } = decision
        && let guard = &plan.grammar.guards[*guard]
        && guard.tests.iter().any(|test| matches!(test, Test::Attempt(..)))
        && let Some(&winner) = then.moves().first()
    {
        let lookahead = |at: usize| -> &TokenSet { &plan.states[state].moves[at].lookahead };
        for loser in otherwise.moves() {
            let (moves, tokens) =
                (vec![winner, loser], lookahead(winner).intersection(lookahead(loser)));
            let mut here =
                choices.iter().rev().map(|it| &it.1.choice).take_while(|it| it.state == state);
            if !tokens.is_empty() && !here.any(|it| it.moves == moves) {
                let choice = Conflict { state, moves, tokens };
                choices.push((
                    Annotation::Backtrack,
                    Commitment { choice, winner, rule: guard.owner },
                ));
            }
        }
    }
    decision.arms().into_iter().for_each(|arm| add_attempts(plan, state, arm, choices));
}

fn is_lost(plan: &Plan, choice: &Conflict, reading: &Reading) -> bool {
    let Some(entry) = reading.entry(plan) else { return false };
    let accepts =
        |reopened| Some(Replay::new(plan, &reading.tokens, reopened).parse(entry).ok()?.is_some());
    accepts(None) == Some(false) && accepts(Some(choice)) == Some(true)
}

/// `on_header` says where `#[ordered]` can take the place of the annotation, if it can.
fn warning(
    draft: &Draft,
    words: &Words,
    (node, annotation): (NodeId, Annotation),
    reading: &Reading,
    on_header: Option<bool>,
) -> Diagnostic {
    let rule = &draft.file.rules[node.index()];
    let (attribute, location, what) = match annotation {
        Annotation::Greedy => ("greedy", rule.greedy, "goes on"),
        Annotation::Backtrack => {
            ("backtrack", rule.backtrack, "keeps the first attempt that matches")
        }
    };
    let (name, location) = (&rule.name.value, location.unwrap_or(rule.name.location));
    let input = words.input(&reading.tokens);
    let message = format!(
        "{input}{} is valid, but the parser rejects it",
        reading.as_rule(&draft.lowered.grammar)
    );
    let [before, after] = [&reading.tokens[..reading.choice], &reading.tokens[reading.choice..]]
        .map(|it| words.text(it));
    let marked = format!("{before} • {after}");
    let warning = Diagnostic::new(Code::LosesInput, location, message).note(format!(
        "at •, `#[{attribute}]` {what} in `{name}`, and never comes back: {}",
        marked.trim()
    ));
    let allow = "to reject such input on purpose, add `#[allow(loses_input)]`";
    let mut edits = vec![Edit::Replace(location, "ordered".to_owned())];
    let fix = match on_header {
        None => {
            format!("remove `#[{attribute}]`, and follow the help for the conflict that it hides")
        }
        Some(false) if rule.ordered.is_some() => {
            format!("remove `#[{attribute}]`: `#[ordered]` keeps every sentence")
        }
        Some(false) => "write `#[ordered]` in its place, which keeps every sentence".to_owned(),
        Some(true) => {
            edits.extend(order_all(&draft.file));
            "remove it, and put `#[ordered]` before the `mod` line, which keeps every sentence"
                .to_owned()
        }
    };
    edits.retain(|_| on_header.is_some() && rule.ordered.is_none());
    warning.help(format!("{fix}\n{allow}")).edits(edits)
}
