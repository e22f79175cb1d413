//! What the automaton of all patterns tells about each of them.

use rd_bnf::grammar::{Pattern, PatternId, Split, TokenId, Vocabulary};
use rd_bnf::util::{CollectVec, Concat, Id, IdVec, PushAll};

use super::assertions::LINE_START;
use super::patterns::Patterns;
use super::{Body, Dfa, LexerError, State};

/// The patterns that no input gives.
pub(super) fn find_losers(vocabulary: &Vocabulary, dfa: &Dfa) -> Vec<LexerError> {
    let wins = first_states(vocabulary, dfa, State::contenders);
    let matches = first_states(vocabulary, dfa, |state| &state.matches);
    let losers = wins
        .ids()
        .filter(|&pattern| wins[pattern].is_none() && !is_default_skip(vocabulary, pattern));
    let explain = |pattern| match matches[pattern].or(dfa.cut_short[pattern]) {
        Some(state) => {
            let winner = dfa.states[usize::from(state)].matches[0];
            LexerError::NeverWins { pattern, winner, sample: dfa.way_to(state).1 }
        }
        None => LexerError::BadPattern { pattern, message: "no text matches it".into() },
    };
    losers.map(explain).collect_vec()
}

/// Tokens may take all white space from a skip that the user never wrote.
fn is_default_skip(vocabulary: &Vocabulary, pattern: PatternId) -> bool {
    let written = &vocabulary.patterns[pattern];
    pattern.index() + 1 == vocabulary.patterns.len()
        && written.token.is_none()
        && matches!(&written.pattern, Pattern::Regex(regex) if regex == r"\s+")
}

/// For each pattern, the nearest state in which it is `among` some of the matches.
fn first_states(
    vocabulary: &Vocabulary,
    dfa: &Dfa,
    among: fn(&State) -> &[PatternId],
) -> IdVec<PatternId, Option<u16>> {
    let mut found: IdVec<PatternId, _> = IdVec::filled(None, vocabulary.patterns.len());
    // Lookaheads, closers and the pieces of openers have states of their own, which no mode reaches.
    let (mut in_mode, roots) = (vec![false; dfa.states.len()], dfa.roots());
    for (index, state) in dfa.states.iter().enumerate() {
        in_mode[index] = in_mode[usize::from(state.source.0)] || roots.contains(&(index as u16));
        for &pattern in among(state).iter().filter(|_| in_mode[index]) {
            found[pattern].get_or_insert(index as u16);
        }
    }
    found
}

/// Gives each `soft` keyword the token that comes second on its text.
pub(super) fn resolve_soft(
    vocabulary: &mut Vocabulary,
    dfa: &Dfa,
    soft: &[TokenId],
) -> Vec<LexerError> {
    let mut errors = Vec::new();
    for &token in soft {
        let mut own = vocabulary.patterns.iter().filter(|written| written.token == Some(token));
        let other = own.find_map(|written| {
            let Pattern::Literal(text) = &written.pattern else { return None };
            let start = dfa.starts[written.mode.index()];
            let state = text.chars().fold(start, |state, character| dfa.step(state, character));
            let second = &vocabulary.patterns[*dfa.states[usize::from(state)].matches.get(1)?];
            second.token.filter(|_| !second.extended)
        });
        vocabulary.tokens[token].soft = other;
        if other.is_none() {
            errors.push(LexerError::NotSoft { token });
        }
    }
    errors
}

/// Cuts each `split` token after its shortest prefix that leaves two literal tokens.
pub(super) fn resolve_split(vocabulary: &mut Vocabulary, split: &[TokenId]) -> Vec<LexerError> {
    let mut errors = Vec::new();
    for &token in split {
        let tokens = &vocabulary.tokens;
        let find =
            |text| tokens.ids().find(|&token| tokens[token].literal.as_deref() == Some(text));
        let text = tokens[token].literal.as_deref().unwrap_or_default();
        let parts = text.char_indices().skip(1).find_map(|(cut, _)| {
            Some(Split { first: find(&text[..cut])?, rest: find(&text[cut..])? })
        });
        vocabulary.tokens[token].split = parts;
        if parts.is_none() {
            errors.push(LexerError::NotSplit { token });
        }
    }
    errors
}

/// A shortest text of each token.
pub(super) fn samples(
    vocabulary: &Vocabulary,
    patterns: &Patterns,
    dfa: &Dfa,
) -> IdVec<TokenId, Option<String>> {
    let mut samples: IdVec<TokenId, _> =
        vocabulary.tokens.iter().map(|token| token.literal.clone()).collect();
    for (pattern, &state) in first_states(vocabulary, dfa, State::contenders).entries() {
        let (Some(token), Some(state)) = (vocabulary.patterns[pattern].token, state) else {
            continue;
        };
        samples[token].get_or_insert_with(|| {
            let pieces: Vec<_> =
                dfa.pieces[pattern].iter().map(|&piece| shortest(dfa, piece)).collect_vec();
            let opener = if pieces.is_empty() { dfa.way_to(state).1 } else { pieces.concat() };
            let mut text = opener.into_bytes();
            for &byte in &patterns[pattern].close {
                match byte.checked_sub(Body::PIECE) {
                    Some(piece) => text.push_all(pieces[usize::from(piece)].bytes()),
                    None => text.push(byte),
                }
            }
            let starts = dfa.directory.stages.iter().filter(|stage| stage.0 == pattern);
            for ((branches, piece), &(_, entry)) in patterns[pattern].stages.iter().zip(starts) {
                text.push_all(
                    branches.iter().any(|branch| branch.starts == LINE_START).then_some(b'\n'),
                );
                text.push_all(shortest(dfa, dfa.entries[entry as usize][1]).bytes());
                text.push_all(piece.iter().concat_map(|&piece| pieces[usize::from(piece)].bytes()));
            }
            String::from_utf8_lossy(&text).into_owned()
        });
    }
    samples
}

/// A shortest text that matches from `start`.
fn shortest(dfa: &Dfa, start: u16) -> String {
    let accepting = (start..dfa.states.len() as u16)
        .filter(|&state| !dfa.states[usize::from(state)].matches.is_empty());
    let way = accepting.map(|state| dfa.way_to(state)).find(|way| way.0 == start);
    way.map(|way| way.1).unwrap_or_default()
}
