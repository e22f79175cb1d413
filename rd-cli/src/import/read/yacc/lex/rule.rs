//! From one rule of Flex to the tokens that it can give.

use regex_syntax::hir::{ClassUnicode, Hir};

use super::Terminals;
use super::action::{Action, Actions, Outcome};
use super::layout::{INITIAL, Rule};
use super::pattern::Pattern;
use super::utf8::{Decoded, decode};
use crate::import::model::{Effects, Head};
use crate::import::patterns::{Candidate, Context, Nfa, TooLarge, literal_text, sets};
use crate::import::read::excerpt::excerpt;
use crate::import::report::Report;

/// The mode that skips all that comes after `yyterminate()`.
pub const ENDED: &str = "input ended";

/// A rule, whatever its start conditions.
pub struct Translated {
    candidates: Vec<Candidate>,
    /// The characters that it returns, but that the grammar has no use for.
    unused: Option<Candidate>,
    /// The characters that it matches alone, wherever they stand.
    pub single: ClassUnicode,
}

impl Translated {
    pub fn add_to(&self, candidates: &mut Vec<Candidate>, later: &[&Self]) {
        self.candidates.iter().for_each(|candidate| candidate.clone().add_to(candidates));
        // A character that the grammar never uses is an error without a token of its own. It needs one only to keep it
        // from a later rule.
        let is_wanted = |unused: &&Candidate| {
            let set = sets::of(&unused.hir).unwrap_or_else(ClassUnicode::empty);
            later.iter().any(|rule| sets::overlap(&set, &rule.single))
        };
        candidates.extend(self.unused.as_ref().filter(is_wanted).cloned());
    }
}

pub fn mode_name(condition: &str) -> String {
    match condition {
        INITIAL => "main".to_owned(),
        "main" => "main_".to_owned(),
        _ => condition.to_owned(),
    }
}

pub fn translate(
    rule: &Rule<'_>,
    actions: &Actions<'_>,
    report: &mut Report<'_>,
) -> Option<Translated> {
    let (place, action) = (rule.place, actions.read(rule.action));
    let pattern = match &rule.pattern {
        Some(Ok(pattern)) => pattern,
        Some(Err(fault)) => {
            report.lose(place, format!("a pattern is left out, since {fault}"));
            return None;
        }
        None => {
            if action.is_none_or(|action| action.outcome != Outcome::End) {
                report.lose_code(
                    place,
                    "the action of `<<EOF>>` is left out, so the input just ends",
                );
            }
            return None;
        }
    };
    let Ok((Decoded { hir, is_exact }, context, single)) = decode_all(pattern) else {
        report.lose(place, TooLarge::MESSAGE);
        return None;
    };
    // A rule such as `. ;` skips or refuses a character byte by byte, which has the same effect as taking it whole.
    let is_named =
        action.as_ref().is_some_and(|action| matches!(action.outcome, Outcome::Token(_)));
    if !is_exact && (is_named || sets::of(&hir).is_none()) {
        report.lose(place, "Flex can end this match inside a character; here it takes whole ones");
    }
    let mut candidate = Candidate { context, ..Candidate::new(Head::new("", place), hir) };
    let mut translated = Translated { candidates: Vec::new(), unused: None, single };
    if action
        .and_then(|action| apply(action, &candidate, actions.terminals, &mut translated))
        .is_none()
    {
        let message = "an action does more than return or change the start condition, or may do so; \
                       no rule takes the text of its pattern";
        report.lose_code(place, message);
        let advice = "name the token that it returns, or make this a `skip`";
        candidate.head.comments.push(format!("TODO {}: {advice}", excerpt(rule.action)));
        (candidate.head.name, candidate.effects.is_error) = ("unknown action".to_owned(), true);
        translated.candidates = vec![candidate];
    }
    Some(translated)
}

fn decode_all(pattern: &Pattern) -> Result<(Decoded, Context, ClassUnicode), TooLarge> {
    let ahead = pattern.ahead.as_ref().map(decode).transpose()?.map(|decoded| decoded.hir);
    let (body, context) =
        (decode(&pattern.body)?, Context { starts_line: pattern.starts_line, ahead });
    let single =
        if context.is_empty() { Nfa::new(&body.hir)?.singles() } else { ClassUnicode::empty() };
    Ok((body, context, single))
}

/// Adds the tokens that an action makes of a pattern. None if they cannot be told.
fn apply(
    action: Action,
    pattern: &Candidate,
    terminals: &Terminals<'_>,
    rule: &mut Translated,
) -> Option<()> {
    let mut candidate = pattern.clone();
    (candidate.effects.pop, candidate.effects.push) =
        (action.pop, action.push.as_deref().map(mode_name));
    let returning = |character: char, hir: Hir| {
        let head = Head::new(format!("CHAR {:02X}", u32::from(character)), pattern.head.origin);
        Candidate { head, hir, spelling: Some(character.into()), ..candidate.clone() }
    };
    match action.outcome {
        Outcome::Skip => candidate.effects.skip = true,
        Outcome::End => {
            candidate.effects =
                Effects { skip: true, push: Some(ENDED.to_owned()), ..Effects::default() };
        }
        Outcome::Token(name) => candidate.head.name = name,
        Outcome::Character(character) => candidate = returning(character, pattern.hir.clone()),
        Outcome::FirstCharacter => match sets::of(&pattern.hir) {
            Some(mut set) => {
                let used = terminals
                    .characters
                    .iter()
                    .filter(|&&character| character.is_ascii() && sets::contains(&set, character));
                for character in used.copied().collect::<Vec<_>>() {
                    rule.candidates.push(returning(character, sets::pattern(sets::one(character))));
                    set.difference(&sets::one(character));
                }
                (candidate.head.name, candidate.hir) =
                    ("other character".to_owned(), sets::pattern(set));
                candidate.effects.is_error = true;
                rule.unused = Some(candidate);
                return Some(());
            }
            None => {
                candidate =
                    returning(literal_text(&pattern.hir)?.chars().next()?, pattern.hir.clone())
            }
        },
    }
    rule.candidates.push(candidate);
    Some(())
}
