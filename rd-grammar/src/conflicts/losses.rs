//! The warning `loses_input`: a sentence that `#[greedy]` or `#[backtrack]` makes the parser reject.
//!
//! ```text
//! s ::= list list;        #[greedy] list ::= "a" "a"*;
//! ```
//!
//! `#[greedy]` lets `"a"*` go on, and rules out the move that ends it. The search proposes inputs that
//! need that move, and the first is `a • a`. `replay` runs the plan on it twice: as it is, which rejects
//! it, and with that one choice left open, which accepts it. Only an input that passes both tests is
//! shown, so a warning is never false.
//!
//! That search misses a sentence which needs two such moves, or lies beyond its bounds. So a `sample` of the
//! grammar's sentences is replayed too, with all choices left open. A lost sentence may still be missed.

use rd_bnf::analyse::Shortest;
use rd_bnf::grammar::{NodeId, Test, TokenSet};
use rd_bnf::util::{CollectVec, Concat, Id, MapBoth, PushAll, Set};
use rd_lexer::Lexer;
use rd_notation::diagnostics::{Code, Diagnostic, Edit};
use rd_notation::lower::Lowered;
use rd_notation::syntax::ast::File;
use rd_plan::plan::{Commitment, Conflict, Decision, Plan, StateId};

use super::advice::order_all;
use super::distances::Distances;
use super::fixes::{Draft, Fix, Replanner};
use super::reading::Reading;
use super::replay::Replay;
use super::sample;
use super::search::Searcher;
use super::words::Words;
use crate::check::is_allowed;

/// The most pairs of runs that are looked at for one choice. A grammar that loses nothing pays for
/// all of them in each build, a fifth of a second for one choice. So the value, which was picked, trades
/// that time against the losses that are found. Finishing the inputs may take as many pairs again.
const MAX_PAIRS: usize = 20_000;
/// The same for a whole grammar. Its choices share it, down to a tenth of [`MAX_PAIRS`] each, so only
/// the first 50 are searched.
const MAX_EFFORT: usize = 100_000;

/// The steps of replay after which no further sample is tried. It bounds the time of a build.
const MAX_SAMPLE_STEPS: usize = 100_000;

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
    let mut choices = plan
        .commitments
        .iter()
        .map(|commitment| (Annotation::Greedy, commitment.clone()))
        .collect_vec();
    for (state, entry) in plan.states.entries() {
        add_attempts(plan, state, &entry.decision, &mut choices);
    }
    choices.retain(|(_, commitment)| {
        !is_allowed(Code::LosesInput, file, &file.rules[commitment.rule.index()].allow)
    });
    if choices.is_empty() {
        return Vec::new();
    }
    let pairs = choices.iter().concat_map(|(annotation, commitment)| {
        pairs(commitment).map(|pair| (commitment.rule, *annotation, pair))
    });
    let pairs = pairs.collect_vec();
    let (words, mut effort) = (Words::new(file, &lowered.grammar, lexer), 0);
    let mut searcher = Searcher::new(Distances::new(plan, &words), &mut effort);
    let share = MAX_PAIRS.min(MAX_EFFORT / pairs.len()).max(MAX_PAIRS / 10);
    let (mut lost, mut done) = (Vec::new(), Set::new());
    for &(rule, annotation, ref pair) in pairs.iter().take(MAX_EFFORT / share) {
        let mut tried = Set::new();
        let is_lost = &mut |reading: &Reading| {
            tried.insert(reading.tokens.clone()) && is_lost(plan, pair, reading)
        };
        if !done.contains(&(rule, annotation))
            && let Some(reading) = searcher.find_input(pair, share, is_lost)
        {
            done.insert((rule, annotation));
            lost.push((rule, annotation, reading));
        }
    }
    if pairs.iter().any(|&(rule, annotation, _)| !done.contains(&(rule, annotation))) {
        let reopened = pairs.iter().map(|(.., pair)| pair.clone()).collect_vec();
        for (choice, reading) in lost_samples(plan, &reopened) {
            let (rule, annotation, _) = pairs[choice];
            lost.push_all(done.insert((rule, annotation)).then_some((rule, annotation, reading)));
        }
    }
    let mut replanner = Replanner::default();
    let warn = |(rule, annotation, reading): (NodeId, Annotation, Reading)| {
        let draft = Draft { file: file.clone(), lowered: lowered.clone(), plan: plan.clone() };
        let resolves = |&on_header: &bool| {
            replanner.resolves_all(&draft, &Fix::OrderedInstead { rule, annotation, on_header })
        };
        let on_header = [false, true].into_iter().find(resolves);
        warning(&draft, &words, (rule, annotation), &reading, on_header)
    };
    lost.into_iter().map(warn).collect_vec()
}

/// For each move that an annotation rules out, the choice between that move and the winner.
fn pairs(Commitment { choice, winner, .. }: &Commitment) -> impl Iterator<Item = Conflict> {
    let losers = choice.moves.iter().filter(move |&move_index| move_index != winner);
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
        let lookahead =
            |move_index: usize| -> &TokenSet { &plan.states[state].moves[move_index].lookahead };
        for loser in otherwise.moves() {
            let (moves, tokens) =
                (vec![winner, loser], lookahead(winner).intersection(lookahead(loser)));
            let mut here = choices
                .iter()
                .rev()
                .map(|(_, known)| &known.choice)
                .take_while(|choice| choice.state == state);
            if !tokens.is_empty() && !here.any(|choice| choice.moves == moves) {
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

/// Whether the parser rejects an input, and only because of how it makes this choice.
fn is_lost(plan: &Plan, choice: &Conflict, reading: &Reading) -> bool {
    let Some(entry) = reading.entry(plan) else { return false };
    let accepts =
        |reopened| Some(Replay::new(plan, &reading.tokens, reopened).parse(entry).ok()?.is_some());
    accepts(&[]) == Some(false) && accepts(std::slice::from_ref(choice)) == Some(true)
}

/// The samples that the parser rejects only because of how it makes some of these choices, shortest first.
/// Each has the position of the first choice that stands in its way.
fn lost_samples(plan: &Plan, choices: &[Conflict]) -> Vec<(usize, Reading)> {
    let (shortest, mut lost, mut steps) = (Shortest::new(&plan.grammar, &|_| 1), Vec::new(), 0);
    for (entry, tokens) in sample::sentences(&plan.grammar, &shortest) {
        // It leaves the parser's own way only once that has failed.
        let mut replay = Replay::new(plan, &tokens, choices);
        if let Ok(Some(events)) = replay.parse(plan.entries[entry])
            && let Some(overruled) = replay.overruled
        {
            let (before, after) = events.split_at(overruled.events);
            let reading = Reading::new(&plan.grammar, &shortest, before, after);
            lost.push_all(reading.map(|reading| (overruled.choice, reading)));
        }
        steps += replay.steps;
        if steps > MAX_SAMPLE_STEPS {
            break;
        }
    }
    lost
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
        .map_both(|tokens| words.text(tokens));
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
            edits.push_all(order_all(&draft.file));
            "remove it, and put `#[ordered]` before the `mod` line, which keeps every sentence"
                .to_owned()
        }
    };
    edits.retain(|_| on_header.is_some() && rule.ordered.is_none());
    warning.help(format!("{fix}\n{allow}")).edits(edits)
}
