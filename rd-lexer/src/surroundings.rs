//! The tables for tokens that depend on their place: anchors, lookahead, `#[contextual]`, `line_end`.

use rd_bnf::grammar::{PatternId, TokenId, TokenSet, Vocabulary};
use rd_bnf::util::{CollectVec, IdVec, PushAll};

use super::Dfa;
use super::dfa::Rank;
use super::patterns::Patterns;

/// The twin of the runtime's `Surroundings`, which describes the format.
#[derive(Default)]
pub struct Surroundings {
    /// The four start states of each entry.
    pub starts: Vec<[u16; 4]>,
    /// The state that goes on with the characters of words.
    pub word: u16,
    /// Where the candidates of each state begin.
    pub firsts: Vec<u32>,
    /// The outcome, the priority and the first test of each match that may win.
    pub candidates: Vec<[u32; 3]>,
    /// Lists of tests.
    pub tests: Vec<[u32; 2]>,
    /// The mode, the entry and the token of each `#[contextual]` pattern.
    pub contextual: Vec<[u32; 3]>,
    /// For each of those, a flag for each token that can come before it.
    pub places: Vec<u8>,
}

/// The tables, if any pattern needs them. `results` begin with the outcome of each pattern.
pub(super) fn tables(
    vocabulary: &Vocabulary,
    patterns: &Patterns,
    dfa: &Dfa,
    results: &IdVec<PatternId, (u16, u16)>,
) -> Option<Surroundings> {
    let directory = &dfa.directory;
    if dfa.entries.len() == dfa.starts.len()
        && patterns.iter().all(|pattern| pattern.branches.is_empty())
    {
        return None;
    }
    let mut tables = Surroundings {
        starts: dfa.entries.clone(),
        word: directory.word.map_or(super::DEAD, |entry| dfa.entries[entry as usize][0]),
        firsts: vec![0],
        tests: directory.tests.clone(),
        ..Surroundings::default()
    };
    for state in &dfa.states {
        for (&pattern, &tests) in state.contenders().iter().zip(&state.tests) {
            let priority =
                (Rank::of(&vocabulary.patterns[pattern].pattern) as u32) << 16 | pattern.0;
            tables.candidates.push([results[pattern].0.into(), priority, tests]);
        }
        tables.firsts.push(tables.candidates.len() as u32);
    }
    for ((pattern, before), &entry) in vocabulary.contextual.iter().zip(&directory.contextual) {
        let written = &vocabulary.patterns[*pattern];
        tables.contextual.push([written.mode.0, entry, written.token?.0]);
        tables.places.push_all(ending_as(vocabulary, before));
    }
    Some(tables)
}

/// The token of `line_end`, and a flag for each token after which it comes.
pub(super) fn line_end(vocabulary: &Vocabulary) -> Option<(u16, Vec<u8>)> {
    let line_end = vocabulary.line_end.as_ref()?;
    Some((line_end.token.0 as u16, ending_as(vocabulary, &line_end.after)))
}

/// For each token, whether it is one of `tokens`, or `soft` or `split` can make it end as one.
fn ending_as(vocabulary: &Vocabulary, tokens: &TokenSet) -> Vec<u8> {
    let ends_as = |token: TokenId| {
        let mut rests =
            std::iter::successors(Some(token), |&whole| Some(vocabulary.tokens[whole].split?.rest));
        rests.any(|rest| {
            tokens.contains(rest)
                || vocabulary.tokens[rest].soft.is_some_and(|stand_in| tokens.contains(stand_in))
        })
    };
    vocabulary.tokens.ids().map(|token| u8::from(ends_as(token))).collect_vec()
}
