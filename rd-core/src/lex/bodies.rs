//! Finds the closer of a `fenced` or `nested` pattern.

use alloc::vec::Vec;

use super::borders::Finder;
use super::closers::closer_end;
use super::conditional::Runs;
use super::lexicon::{Body, DEAD, Lexicon, Special};
use super::runs::run_until;
use super::surroundings::Sight;
use crate::lexeme::INVALID;

/// Stands for the first piece of the opener in a closer.
const PIECE: u8 = 0xF8;
/// The bytes from [`PIECE`] up, each of which stands for one piece.
const MAX_PIECES: usize = 8;

/// The end of the body that follows the opener from `start` to `end`, if it has one.
pub(super) fn body_end(
    runs: &mut Runs,
    lexicon: &Lexicon<'_>,
    special: &Special<'_>,
    src: &str,
    start: usize,
    end: usize,
) -> Option<usize> {
    let text = Text { bytes: src.as_bytes(), ignore_case: special.ignore_case };
    match special.body {
        Body::None => Some(end),
        Body::Nested { open, close } => text.balance(end, open.as_bytes(), close.as_bytes()),
        Body::Matched { stages, pieces } => {
            let pieces = cut(lexicon, &src[start..end], pieces);
            closer_end(runs, Sight::of(lexicon, src)?, stages, &pieces, special.ignore_case, end)
        }
        Body::Fenced { close, pieces } => {
            let pieces = cut(lexicon, &src[start..end], pieces);
            let parts = close.iter().map(|byte| match byte.checked_sub(PIECE) {
                Some(piece) => pieces[usize::from(piece)].as_bytes(),
                None => core::slice::from_ref(byte),
            });
            text.find_end(end, parts.flatten().copied())
        }
    }
}

/// Each piece takes its longest match that leaves enough for the later ones.
fn cut<'t>(
    lexicon: &Lexicon<'_>,
    mut opener: &'t str,
    pieces: &[(u16, usize)],
) -> [&'t str; MAX_PIECES] {
    let mut texts = [""; MAX_PIECES];
    for (text, &(mut state, needed)) in texts.iter_mut().zip(pieces) {
        let mut length = 0;
        for (at, character) in opener.char_indices() {
            let after = at + character.len_utf8();
            state = lexicon.step(state, character);
            if state == DEAD || after + needed > opener.len() {
                break;
            } else if lexicon.outcome(state) != INVALID {
                length = after;
            }
        }
        (*text, opener) = opener.split_at(length);
    }
    texts
}

struct Text<'a> {
    bytes: &'a [u8],
    ignore_case: bool,
}

impl Text<'_> {
    fn balance(&self, mut at: usize, open: &[u8], close: &[u8]) -> Option<usize> {
        let stands = |at, word: &[u8]| self.common(at, word.iter().copied()) == word.len();
        let mut depth = 1_usize;
        while depth > 0 {
            at = self.next_of(at, open[0], close[0])?;
            // Where one delimiter begins the other, the longer is meant.
            if stands(at, close) && (close.len() > open.len() || !stands(at, open)) {
                (depth, at) = (depth - 1, at + close.len());
            } else if stands(at, open) {
                (depth, at) = (depth + 1, at + open.len());
            } else {
                at += 1;
            }
        }
        Some(at)
    }

    /// The end of the first `closer` from `start` on.
    fn find_end(&self, start: usize, closer: impl Iterator<Item = u8> + Clone) -> Option<usize> {
        let Some(first) = closer.clone().next() else { return Some(start) };
        let (length, mut at, mut compared) = (closer.clone().count(), start, 0);
        // The input chooses the closer, and one that overlaps itself makes this search quadratic.
        while compared <= 16 * (at - start + length) {
            at = self.next_of(at, first, first)?;
            let common = self.common(at, closer.clone());
            if common == length {
                return Some(at + length);
            }
            (at, compared) = (at + 1, compared + common);
        }
        self.find_end_by_borders(at, closer.collect())
    }

    #[cold]
    fn find_end_by_borders(&self, start: usize, closer: Vec<u8>) -> Option<usize> {
        let mut finder = Finder::new(closer, self.ignore_case);
        let last = self.bytes[start..].iter().position(|&byte| {
            finder.read(byte);
            finder.is_found()
        });
        last.map(|last| start + last + 1)
    }

    fn next_of(&self, at: usize, one: u8, other: u8) -> Option<usize> {
        let found = if self.ignore_case {
            let is_wanted =
                |byte: &u8| byte.eq_ignore_ascii_case(&one) || byte.eq_ignore_ascii_case(&other);
            at + self.bytes[at..].iter().position(is_wanted)?
        } else {
            run_until(self.bytes, at, &[(one, one), (other, other)])
        };
        (found < self.bytes.len()).then_some(found)
    }

    /// How many bytes of `word` stand at an offset.
    fn common(&self, at: usize, word: impl Iterator<Item = u8>) -> usize {
        let pairs = word.zip(&self.bytes[at..]);
        pairs.take_while(|&(wanted, &found)| self.fold(wanted) == self.fold(found)).count()
    }

    fn fold(&self, byte: u8) -> u8 {
        if self.ignore_case { byte.to_ascii_lowercase() } else { byte }
    }
}
