//! From a pattern of bytes to the pattern of the characters whose UTF-8 it matches.

use std::collections::BTreeMap;

use regex_syntax::hir::{ClassUnicode, Hir, HirKind};
use regex_syntax::utf8::{Utf8Range, Utf8Sequences};

use crate::import::patterns::dfa::{Dfa, Graph};
use crate::import::patterns::{TooLarge, literal_text, sets};

/// The most runs of characters that one state tells apart: nearly three times the 1,400 or so of `\p{L}`.
const MAX_RUNS: usize = 4_000;

pub struct Decoded {
    pub hir: Hir,
    /// False if Flex could end a match inside a character, which no token of ours does.
    pub is_exact: bool,
}

pub fn decode(bytes: &Hir) -> Result<Decoded, TooLarge> {
    let widened = widen(bytes);
    if widened.as_ref() == Some(bytes) {
        return Ok(Decoded { hir: bytes.clone(), is_exact: true });
    }
    let exact = Decoder::run(bytes);
    let is_same = |dfa: &Dfa, hir| Dfa::new(hir, &Hir::fail())?.is_same(dfa);
    Ok(match (exact, widened) {
        // The form that the author wrote reads better than one made from an automaton.
        (Ok((dfa, true)), Some(hir)) if is_same(&dfa, &hir)? => Decoded { hir, is_exact: true },
        (Ok((_, false)) | Err(TooLarge), Some(hir)) => Decoded { hir, is_exact: false },
        (Ok((dfa, is_exact)), _) => Decoded { hir: dfa.to_pattern()?, is_exact },
        (Err(TooLarge), None) => return Err(TooLarge),
    })
}

/// Reads literals as UTF-8, and a class with all bytes above 127 as having all such characters.
fn widen(hir: &Hir) -> Option<Hir> {
    let parts = || hir.kind().subs().iter().map(widen).collect::<Option<Vec<_>>>();
    match hir.kind() {
        HirKind::Literal(_) => {
            let bytes = literal_text(hir)?.chars().map(|character| u8::try_from(character).ok());
            Some(Hir::literal(String::from_utf8(bytes.collect::<Option<_>>()?).ok()?.into_bytes()))
        }
        HirKind::Class(_) => {
            let (mut set, mut missing) = (sets::of(hir)?, sets::range(0x80, 0xFF));
            missing.difference(&set);
            if missing.ranges().is_empty() {
                set.union(&sets::range(0x80, char::MAX.into()));
            } else if !set.is_ascii() {
                return None;
            }
            Some(sets::pattern(set))
        }
        HirKind::Repetition(repetition) => {
            Some(Hir::repetition(repetition.with(widen(&repetition.sub)?)))
        }
        HirKind::Alternation(_) => parts().map(Hir::alternation),
        HirKind::Concat(_) | HirKind::Capture(_) => parts().map(Hir::concat),
        HirKind::Empty | HirKind::Look(_) => Some(hir.clone()),
    }
}

/// So many characters in a row, and the state that they lead to.
type Runs = Vec<(u32, usize)>;

/// Follows the automaton of bytes through whole characters.
struct Decoder {
    bytes: Dfa,
    known: BTreeMap<(usize, Vec<Utf8Range>, bool), Runs>,
    is_exact: bool,
}

impl Decoder {
    fn run(hir: &Hir) -> Result<(Dfa, bool), TooLarge> {
        let bytes = Dfa::new(hir, &Hir::fail())?;
        let mut decoder = Self { bytes, known: BTreeMap::new(), is_exact: true };
        let graph = Graph::explore(0, |&state| decoder.moves(state))?;
        Ok((graph.to_dfa(|&state| decoder.bytes.states[state].0)?, decoder.is_exact))
    }

    fn moves(&mut self, state: usize) -> Result<Vec<(ClassUnicode, usize)>, TooLarge> {
        let mut moves = Vec::new();
        for (first, last) in [('\0', '\u{D7FF}'), ('\u{E000}', char::MAX)] {
            let mut start = u32::from(first);
            for sequence in Utf8Sequences::new(first, last) {
                for (count, next) in self.runs(state, sequence.as_slice(), false)? {
                    moves.push((sets::range(start, start + count - 1), next));
                    start += count;
                }
            }
        }
        Ok(moves)
    }

    /// Where the characters lead whose remaining bytes lie in these ranges. `has_matched` says
    /// that a match ended after an earlier byte of them.
    fn runs(
        &mut self,
        state: usize,
        ranges: &[Utf8Range],
        has_matched: bool,
    ) -> Result<Runs, TooLarge> {
        let Some((range, later)) = ranges.split_first() else {
            self.is_exact &= self.bytes.states[state].0 || !has_matched;
            return Ok(vec![(1, state)]);
        };
        let key = (state, ranges.to_vec(), has_matched);
        if let Some(runs) = self.known.get(&key) {
            return Ok(runs.clone());
        }
        let mut runs = Runs::new();
        for byte in range.start..=range.end {
            let next = self.bytes.next(state, byte.into());
            for run in self.runs(next, later, has_matched || self.bytes.states[next].0)? {
                match runs.last_mut() {
                    Some(last) if last.1 == run.1 => last.0 += run.0,
                    _ => runs.push(run),
                }
            }
            if runs.len() > MAX_RUNS {
                return Err(TooLarge);
            }
        }
        self.known.insert(key, runs.clone());
        Ok(runs)
    }
}
