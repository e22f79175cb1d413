//! Takes keywords out of the automaton and puts them in a hash table.
//!
//! A keyword is a literal that a regular expression, its host, matches too. Leaving it out
//! changes the length of no match, so it is enough to look the host's matches up. A name is
//! then one run of bytes, and a grammar's code does not grow with its keywords.

use rd_bnf::grammar::{ModeId, Pattern, PatternId, TokenPattern, Vocabulary};
use rd_bnf::util::{CollectVec, Concat, Id, Order};

use super::Dfa;

/// A key is 16 bytes, of which the last is the length.
const MAX_LENGTH: usize = 15;
/// The bit in which the cases of an ASCII letter differ.
const CASE: u8 = 0x20;
/// How many multipliers are tried in search of a table without collisions. The value was picked:
/// after them, a table with collisions only costs a further probe.
const ATTEMPTS: u64 = 200;

/// A table with open addressing. It has no slots if there are no keywords.
#[derive(Default)]
pub struct Keywords {
    /// The multiplier of the hash.
    pub multiplier: u64,
    /// How many slots a search must look at.
    pub probes: usize,
    /// Positions in `words`. The length is a power of two.
    pub slots: Vec<u16>,
    /// For each keyword: its key, the bits to set in a text's key before comparing, its token.
    pub words: Vec<(u128, u128, u16)>,
}

pub(super) struct Keyword {
    pub pattern: PatternId,
    pub host: PatternId,
    mode: ModeId,
    word: (u128, u128, u16),
}

/// The keywords, in the order of their patterns.
pub(super) fn find(vocabulary: &Vocabulary, dfa: &Dfa) -> Vec<Keyword> {
    let is_plain = |pattern: &TokenPattern| {
        pattern.token.is_some() && !pattern.extended && !pattern.pop && pattern.push.is_none()
    };
    let keyword = |(pattern, written): (PatternId, &TokenPattern)| {
        let Pattern::Literal(text) = &written.pattern else { return None };
        if !is_plain(written) || !text.is_ascii() || text.len() > MAX_LENGTH {
            return None;
        }
        let host = host(dfa, pattern, written, text)?;
        let word = word(text, written.ignore_case, written.token?.0 as u16);
        let hosting = &vocabulary.patterns[host];
        (is_plain(hosting) && matches!(hosting.pattern, Pattern::Regex(_))).then_some(Keyword {
            pattern,
            host,
            mode: written.mode,
            word,
        })
    };
    vocabulary.patterns.entries().filter_map(keyword).collect_vec()
}

/// The pattern that comes second to the literal on each of its spellings, whatever surrounds it.
fn host(dfa: &Dfa, literal: PatternId, written: &TokenPattern, text: &str) -> Option<PatternId> {
    let mut states = dfa.entries[written.mode.index()].to_vec();
    for letter in text.chars() {
        let cases = [letter.to_ascii_lowercase(), letter.to_ascii_uppercase()];
        let spellings = if written.ignore_case { cases } else { [letter; 2] };
        states = states
            .iter()
            .concat_map(|&state| spellings.map(|character| dfa.step(state, character)))
            .collect_vec();
        states.order();
        states.dedup();
    }
    let matches = |state: u16| &dfa.states[usize::from(state)].matches;
    let host = *matches(states[0]).get(1)?;
    let is_second = |&state: &u16| {
        matches(state).starts_with(&[literal, host]) && dfa.states[usize::from(state)].tests[1] == 0
    };
    states.iter().all(is_second).then_some(host)
}

fn word(text: &str, ignore_case: bool, kind: u16) -> (u128, u128, u16) {
    let (mut key, mut fold) = ([0; 16], [0; 16]);
    for (at, byte) in text.bytes().enumerate() {
        fold[at] = if ignore_case && byte.is_ascii_alphabetic() { CASE } else { 0 };
        key[at] = byte | fold[at];
    }
    key[MAX_LENGTH] = text.len() as u8;
    (u128::from_le_bytes(key), u128::from_le_bytes(fold), kind)
}

/// The table of one mode, with the fewest probes that a short search finds.
pub(super) fn table(keywords: &[Keyword], mode: ModeId) -> Keywords {
    let words: Vec<_> = keywords
        .iter()
        .filter(|keyword| keyword.mode == mode)
        .map(|keyword| keyword.word)
        .collect_vec();
    if words.is_empty() {
        return Keywords::default();
    }
    let mut best = place(&words, 1);
    for attempt in 1..ATTEMPTS {
        if best.probes == 1 {
            break;
        }
        let table = place(&words, 0x9E37_79B9_7F4A_7C15_u64.wrapping_pow(attempt as u32));
        if table.probes < best.probes {
            best = table;
        }
    }
    Keywords { words, ..best }
}

/// A free slot names the first word, which does no harm: every hit is compared.
fn place(words: &[(u128, u128, u16)], multiplier: u64) -> Keywords {
    let size = (4 * words.len()).next_power_of_two();
    let (mut slots, mut taken, mut probes) = (vec![0; size], vec![false; size], 1);
    for (index, &(key, ..)) in words.iter().enumerate() {
        // The runtime's `Keywords::find` hashes in the same way.
        let folded = (key as u64 ^ (key >> 64) as u64) | u64::from_le_bytes([CASE; 8]);
        let home = (folded.wrapping_mul(multiplier) >> (64 - size.trailing_zeros())) as usize;
        let distance = (0..size).find(|step| !taken[(home + step) % size]).unwrap_or(0);
        taken[(home + distance) % size] = true;
        slots[(home + distance) % size] = index as u16;
        probes = probes.max(distance + 1);
    }
    Keywords { multiplier, probes, slots, words: Vec::new() }
}
