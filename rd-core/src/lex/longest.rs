//! The longest match, by the tables, in time linear in the input.
//!
//! With the tokens `a` and `a*b`, each `a` of a long run would read to the end of the run. So a
//! match that fails late leaves marks where it was, and later ones stop at those (Reps,
//! "Maximal-munch" tokenization in linear time).

use alloc::vec::Vec;

use super::lexicon::{DEAD, Lexicon};
use crate::lexeme::INVALID;

/// The bytes between two places at which marks are left. The value was picked: a longer stride
/// needs fewer marks, but more text is read again before one is met.
pub(super) const STRIDE: usize = 64;

/// How far the automaton got.
pub(super) enum Reach {
    /// The outcome of the longest match, and its end.
    Match(u16, usize),
    /// Nothing matches: the last live state, and where it stood.
    Stuck(u16, usize),
}

/// For the first character boundary of each stride, the states from which nothing matches there.
/// It allocates only once a match has failed more than a stride late.
#[derive(Default)]
pub(super) struct DeadEnds(Vec<Vec<u16>>);

impl DeadEnds {
    /// Runs the automaton from `state` at `start`.
    pub fn longest(
        &mut self,
        lexicon: &Lexicon<'_>,
        mut state: u16,
        src: &str,
        start: usize,
    ) -> Reach {
        let (mut at, mut last) = (start, None);
        while let Some(character) = src[at..].chars().next() {
            let (next, after) = (lexicon.step(state, character), at + character.len_utf8());
            if next == DEAD {
                break;
            }
            let (is_at_mark, loops) = (at / STRIDE != after / STRIDE, next == state);
            (state, at) = (next, after);
            // The body of a comment goes faster where no step waits for the one before.
            if loops && self.0.is_empty() {
                at += lexicon.stay(state, &src.as_bytes()[at..]);
            }
            if lexicon.outcome(state) != INVALID {
                last = Some((state, at));
            } else if is_at_mark && last.is_some() && self.is_marked(state, at) {
                break;
            }
        }
        let Some((accepting, end)) = last else { return Reach::Stuck(state, at) };
        if at - end > STRIDE {
            self.mark(lexicon, accepting, &src[..at], end);
        }
        Reach::Match(lexicon.outcome(accepting), end)
    }

    fn is_marked(&self, state: u16, at: usize) -> bool {
        self.0.get(at / STRIDE).is_some_and(|states| states.contains(&state))
    }

    #[cold]
    fn mark(&mut self, lexicon: &Lexicon<'_>, mut state: u16, src: &str, mut at: usize) {
        self.0.resize_with(self.0.len().max(src.len() / STRIDE + 1), Vec::new);
        for character in src[at..].chars() {
            let before = at / STRIDE;
            (state, at) = (lexicon.step(state, character), at + character.len_utf8());
            if at / STRIDE != before && !self.is_marked(state, at) {
                self.0[at / STRIDE].push(state);
            }
        }
    }
}
