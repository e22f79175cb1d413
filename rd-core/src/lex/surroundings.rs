//! Anchors and lookahead: what a match asks of the text around it.

use super::lexicon::{DEAD, Lexicon, Surroundings};
use crate::lexeme::text_start;

/// The ranks of patterns, in the high half of a priority.
const OPENER: u32 = 0;
const LITERAL: u32 = 1;
const REGEX: u32 = 2;

/// A match whose tests hold.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub outcome: u16,
    /// The rank of its pattern, then its place in the grammar. The lower wins a tie.
    priority: u32,
    pub end: usize,
}

impl Found {
    pub fn is_opener(self) -> bool {
        self.priority >> 16 == OPENER
    }

    pub fn is_regex(self) -> bool {
        self.priority >> 16 == REGEX
    }

    /// The match of a keyword with the same text.
    pub fn as_keyword(self, outcome: u16) -> Self {
        Self { outcome, priority: LITERAL << 16, ..self }
    }

    /// Whether it wins over another match from the same start.
    pub fn beats(self, other: Self) -> bool {
        if self.is_opener() && other.is_regex() || self.is_regex() && other.is_opener() {
            return self.is_opener();
        }
        (self.end, other.priority) > (other.end, self.priority)
    }
}

/// An automaton with assertions, over a text.
#[derive(Clone, Copy)]
pub(super) struct Sight<'a> {
    pub lexicon: &'a Lexicon<'a>,
    pub tables: &'a Surroundings<'a>,
    pub src: &'a str,
}

impl<'a> Sight<'a> {
    pub fn of(lexicon: &'a Lexicon<'a>, src: &'a str) -> Option<Self> {
        Some(Self { lexicon, tables: lexicon.surroundings.as_ref()?, src })
    }

    /// The state in which an entry starts at an offset.
    pub fn start(self, entry: u32, at: usize) -> u16 {
        let number = usize::from(self.is_line_start(at)) | usize::from(self.is_boundary(at)) << 1;
        self.tables.starts[entry as usize][number]
    }

    /// The best match of a state that ends at `end`.
    #[inline]
    pub fn accepted(self, state: u16, end: usize) -> Option<Found> {
        let (firsts, state) = (self.tables.firsts, usize::from(state));
        let candidates =
            &self.tables.candidates[firsts[state] as usize..firsts[state + 1] as usize];
        let &[outcome, priority, _] =
            candidates.iter().find(|candidate| self.all_hold(candidate[2], end))?;
        Some(Found { outcome: outcome as u16, priority, end })
    }

    fn all_hold(self, first: u32, at: usize) -> bool {
        let mut tests = self.tables.tests[first as usize..].iter().take_while(|test| test[0] != 0);
        tests.all(|&[kind, operand]| match kind {
            1 => self.is_line_start(at),
            2 => matches!(self.src.as_bytes()[at..], [] | [b'\n', ..] | [b'\r', b'\n', ..]),
            3 => at == self.src.len(),
            4 => self.is_boundary(at) == (operand == 1),
            5 => self.matches(operand, at),
            _ => !self.matches(operand, at),
        })
    }

    /// Whether a lookahead matches. It has a bounded length, and holds no other.
    fn matches(self, entry: u32, mut at: usize) -> bool {
        let (mut state, mut rest) = (self.start(entry, at), self.src[at..].chars());
        while state != DEAD {
            if self.accepted(state, at).is_some() {
                return true;
            }
            let Some(character) = rest.next() else { break };
            (state, at) = (self.lexicon.step(state, character), at + character.len_utf8());
        }
        false
    }

    fn is_line_start(self, at: usize) -> bool {
        at <= text_start(self.src) || self.src.as_bytes()[at - 1] == b'\n'
    }

    fn is_boundary(self, at: usize) -> bool {
        let is_of_word = |neighbour: Option<char>| {
            neighbour
                .is_some_and(|character| self.lexicon.step(self.tables.word, character) != DEAD)
        };
        let (before, after) = self.src.split_at(at);
        self.tables.word != DEAD
            && is_of_word(before.chars().next_back()) != is_of_word(after.chars().next())
    }
}
