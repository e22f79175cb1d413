//! The matches that lost to a longer one, for the words of an error.

use alloc::vec::Vec;

use super::lexicon::{Body, DEAD, SPECIAL, Special};
use super::matcher::MatcherLexicon;
use super::surroundings::Sight;
use super::tokenizer::lexeme;
use crate::lexeme::Lexeme;

/// How many characters are read. A token that is cut further on than this gets no hint.
const MAX_LENGTH: usize = 256;

/// The longest match of each token at `start`, in any mode.
pub(super) fn matches_at(lexicon: &MatcherLexicon<'_>, src: &str, start: usize) -> Vec<Lexeme> {
    let (sight, mut found) = (Sight::of(lexicon, src).zip(lexicon.asserted), Vec::<Lexeme>::new());
    for (entry, mode) in (0..).zip(lexicon.modes) {
        let mut state =
            sight.map_or(mode.start, |(sight, asserted)| (asserted.start)(sight, entry, start));
        for (at, character) in src[start..].char_indices().take(MAX_LENGTH) {
            let end = start + at + character.len_utf8();
            state = lexicon.step(state, character);
            if state == DEAD {
                break;
            }
            let accepted =
                sight.and_then(|(sight, asserted)| (asserted.accepted)(sight, state, end));
            let outcome = accepted.map_or(lexicon.outcome(state), |found| found.outcome);
            let special = outcome
                .checked_sub(SPECIAL)
                .and_then(|index| lexicon.specials.get(usize::from(index)));
            let is_whole =
                matches!(special, None | Some(Special { body: Body::None, extension: None, .. }));
            if let kind @ ..SPECIAL = lexicon.kind(outcome)
                && is_whole
            {
                let kind = mode.keywords.find(src.as_bytes(), start, end, kind);
                found.retain(|earlier| earlier.kind != kind);
                found.push(lexeme(kind, start, end));
            }
        }
    }
    found
}
