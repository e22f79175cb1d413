//! From the rules of Flex to the tokens of each mode. A start condition becomes a mode.

use std::collections::BTreeMap;

use rd_grammar::source::Extent;
use regex_syntax::hir::ClassUnicode;

use super::action::{Action, Actions};
use super::code::Code;
use super::layout::{Condition, INITIAL, Layout, Rule};
use super::rule::{ENDED, Translated, mode_name, translate};
use super::{Terminals, trailing};
use crate::import::model::{Effects, Head};
use crate::import::patterns::{Candidate, Nfa, anything, literal_text, sets};
use crate::import::report::{ReadResult, Report, admit};

/// The macros that Flex runs before each action, and before the first.
const HOOKS: [&str; 2] = ["YY_USER_ACTION", "YY_USER_INIT"];

pub fn of(
    layout: &Layout<'_>,
    terminals: &Terminals<'_>,
    report: &mut Report<'_>,
) -> ReadResult<Vec<Candidate>> {
    let code = Code::new(&[&layout.code[..], &layout.preamble].concat(), &terminals.names);
    let actions = Actions { code: &code, terminals, conditions: &layout.conditions };
    report_other_code(layout, &actions, report);
    let translate = |rule| Some((rule, translate(rule, &actions, report)?));
    let rules: Vec<(&Rule<'_>, Translated)> = layout.rules.iter().filter_map(translate).collect();
    // The default rule would skip the text of a pattern that is left out.
    let is_whole = rules.len() == layout.rules.iter().filter(|rule| rule.pattern.is_some()).count();
    let mut all = Vec::new();
    for condition in &layout.conditions {
        let rules: Vec<_> = rules
            .iter()
            .filter(|(rule, _)| applies(rule, condition))
            .map(|(_, translated)| translated)
            .collect();
        let mut candidates = Vec::new();
        for (at, rule) in rules.iter().enumerate() {
            rule.add_to(&mut candidates, &rules[at + 1..]);
        }
        trailing::resolve(&mut candidates, report);
        if let Some(place) = layout.default_rule.filter(|_| is_whole) {
            candidates.extend(default_rule(&rules, place));
        }
        for mut candidate in candidates {
            admit(all.len(), candidate.head.origin)?;
            let (effects, mode) = (&mut candidate.effects, mode_name(condition.name));
            if effects.pop && effects.push.as_ref() == Some(&mode) {
                (effects.pop, effects.push) = (false, None);
            }
            effects.mode = Some(mode).filter(|_| condition.name != INITIAL);
            all.push(candidate);
        }
    }
    if let Some(last) =
        all.iter().find(|candidate| candidate.effects.push.as_deref() == Some(ENDED))
    {
        let effects = Effects { skip: true, mode: Some(ENDED.to_owned()), ..Effects::default() };
        all.push(Candidate {
            effects,
            ..Candidate::new(Head::new("", last.head.origin), anything())
        });
    }
    leave_characters_to_rules(&mut all, terminals, layout, report);
    Ok(all)
}

fn applies(rule: &Rule<'_>, condition: &Condition<'_>) -> bool {
    (rule.conditions.is_empty() && condition.is_inclusive)
        || rule.conditions.iter().any(|&name| name == "*" || name == condition.name)
}

/// Reports the code outside the rules that can change the tokens.
fn report_other_code(layout: &Layout<'_>, actions: &Actions<'_>, report: &mut Report<'_>) {
    let is_inert = |code: &str| actions.read(code) == Some(Action::default());
    let preamble: Vec<&str> = layout.preamble.iter().map(|&(code, _)| code).collect();
    let first = layout.preamble.iter().find(|(code, _)| !code.trim().is_empty());
    if let Some(&(_, place)) = first.filter(|_| !is_inert(&preamble.join("\n"))) {
        report.lose_code(place, "code that runs before each token is left out");
    }
    for hook in
        HOOKS.iter().filter(|hook| actions.code.is_macro(hook) && !is_inert(&format!("{hook};")))
    {
        for &(_, place) in
            layout.code.iter().chain(&layout.preamble).filter(|(code, _)| code.contains(hook))
        {
            report
                .lose_code(place, format!("`{hook}` is left out, and may have changed the tokens"));
        }
    }
    for &place in &actions.code.switches {
        report.lose_code(place, "a function that changes the start condition is left out");
    }
}

/// Flex copies a character that no rule matches to its output, so the parser never sees it.
fn default_rule(rules: &[&Translated], place: Extent) -> Option<Candidate> {
    let mut set = sets::all();
    rules.iter().for_each(|rule| set.difference(&rule.single));
    let head = Head::new("Flex's default rule", place);
    let effects = Effects { skip: true, ..Effects::default() };
    (!set.ranges().is_empty())
        .then(|| Candidate { effects, ..Candidate::new(head, sets::pattern(set)) })
}

/// `"+" return '+';` needs no declaration, since the rules spell that literal. One that no pattern
/// returns is reported.
fn leave_characters_to_rules(
    all: &mut Vec<Candidate>,
    terminals: &Terminals<'_>,
    layout: &Layout<'_>,
    report: &mut Report<'_>,
) {
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    all.iter()
        .flat_map(|candidate| candidate.spelling.clone())
        .for_each(|text| *counts.entry(text).or_default() += 1);
    let missing = terminals
        .characters
        .iter()
        .filter(|character| !counts.contains_key(&character.to_string()));
    let missing: Vec<String> = missing.map(|character| format!("{character:?}")).collect();
    if let Some(first) = layout.rules.first().filter(|_| !missing.is_empty()) {
        let message = format!("no pattern returns {}; here each matches itself", missing.join(" "));
        report.lose(Extent { end: first.place.start, ..first.place }, message);
    }
    let mut taken = ClassUnicode::empty();
    all.retain(|candidate| {
        let is_plain = candidate.effects == Effects::default() && candidate.context.is_empty();
        let own = candidate
            .spelling
            .as_ref()
            .filter(|&text| counts[text] == 1 && literal_text(&candidate.hir) == Some(text));
        let own = own.and_then(|text| text.parse().ok());
        let is_spelled = own.is_some_and(|character| {
            terminals.characters.contains(&character) && !sets::contains(&taken, character)
        });
        if let Ok(automaton) = Nfa::new(&candidate.hir) {
            taken.union(&automaton.singles());
        }
        !(is_plain && is_spelled)
    });
}
