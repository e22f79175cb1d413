//! Takes a repaired input apart: its tokens, its repairs, and the uses of rules around them.
//!
//! With `setting ::= NAME "=" NUM ";"` marked `#[recover]`, and a `NUM` made up:
//!
//! ```text
//! token     0  1  2  3  4  5  6  7    8  9
//!           {  a  =  1  ;  b  =  NUM  ;  }
//! uses      1..5 and 5..9
//! damage    7..8, which lies in the second use
//! ```

use alloc::vec::Vec;

use super::Recovery;
use super::replay::{Piece, Replay};
use crate::Span;
use crate::diagnose::Pairs;
use crate::lexeme::{END, INVALID, Lexeme};

/// The tokens from `start` up to `end` of the repaired input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Range {
    pub start: usize,
    pub end: usize,
}

impl Range {
    /// An empty range at either edge counts: that is a token skipped just before or after.
    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// A token that was made up, or none, and the text that was skipped before it.
pub(super) struct Damage {
    pub range: Range,
    pub span: Span,
}

/// A use of an alternative.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub range: Range,
    /// The error node of its rule, or [`END`] if that is not marked `#[recover]`.
    pub error_node: u16,
    alternative: u32,
}

#[derive(Default)]
pub(super) struct Survey {
    /// The last is the end.
    pub tokens: Vec<Lexeme>,
    /// For each token that the input has too, how many of its kind stand before it there. Spans
    /// would not tell `extern` tokens apart.
    pub ordinals: Vec<Option<usize>>,
    pub damage: Vec<Damage>,
    /// In the order in which they end. Those of unmarked rules are kept only to absorb actions.
    uses: Vec<Use>,
    has_text: bool,
}

impl Survey {
    pub fn new(recovery: &Recovery<'_>) -> Self {
        let (mut survey, machine) = (Self::default(), &recovery.reparse.machine);
        survey.has_text = machine.judge.src.is_some();
        // Where each symbol on the value stack starts, and where the text has got to.
        let (mut starts, mut offset): (Vec<usize>, usize) = (Vec::new(), 0);
        let mut counts: Vec<usize> = Vec::new();
        let mut ordinal = |kind: u16| {
            let kind = usize::from(if kind == INVALID { END } else { kind });
            counts.resize(counts.len().max(kind + 1), 0);
            counts[kind] += 1;
            counts[kind] - 1
        };
        for piece in Replay::new(&recovery.reparse, &recovery.skipped, 0, usize::MAX) {
            let count = survey.tokens.len();
            match piece {
                Piece::Token { lexeme, lexed_as } => {
                    starts.push(count);
                    survey
                        .push(lexeme, Some(ordinal(lexed_as)).filter(|_| lexeme.kind == lexed_as));
                    offset = lexeme.span.end;
                }
                Piece::Missing(kind) => {
                    let span = Span { start: offset, end: offset };
                    starts.push(count);
                    survey.push(Lexeme { kind, span }, None);
                    survey.add_damage(Range { start: count, end: count + 1 }, span);
                }
                Piece::Skipped(lexeme) => {
                    ordinal(lexeme.kind);
                    survey.add_damage(Range { start: count, end: count }, lexeme.span);
                    offset = lexeme.span.end;
                }
                Piece::Reduce(production) => {
                    let (width, uses) = machine.program.uses(production);
                    let first = starts.len() - width;
                    let start_of = |symbol: u32| {
                        starts.get(first + symbol as usize).map_or(count, |start| *start)
                    };
                    for [error_node, start, end, alternative] in uses {
                        let (error_node, range) = (
                            error_node as u16,
                            Range { start: start_of(start), end: start_of(end) },
                        );
                        if error_node != END || machine.limits.absorbs_actions {
                            survey.uses.push(Use { range, error_node, alternative });
                        }
                    }
                    starts.resize(first + 1, count);
                }
            }
        }
        let end = machine.tokens.list.last().filter(|last| last.kind == END).map(|end| end.span);
        survey.push(
            Lexeme { kind: END, span: end.unwrap_or(Span { start: offset, end: offset }) },
            None,
        );
        survey
    }

    fn push(&mut self, lexeme: Lexeme, ordinal: Option<usize>) {
        self.tokens.push(lexeme);
        self.ordinals.push(ordinal);
    }

    /// Skipped tokens go with those that are skipped or made up right after them.
    fn add_damage(&mut self, range: Range, span: Span) {
        match self.damage.last_mut() {
            Some(last) if last.range.start == range.start => {
                *last = Damage { range, span: last.span.join(span) };
            }
            _ => self.damage.push(Damage { range, span }),
        }
    }

    /// `span`, widened to hold these tokens.
    pub fn span_of(&self, range: Range, span: Span) -> Span {
        self.tokens[range.start..range.end].iter().fold(span, |span, token| span.join(token.span))
    }

    /// The uses of marked rules that end at or after this token.
    fn marked_from(&self, end: usize) -> impl Iterator<Item = Use> {
        let later = &self.uses[self.uses.partition_point(|earlier| earlier.range.end < end)..];
        later.iter().copied().filter(|later| later.error_node != END)
    }

    /// The uses of marked rules that hold these tokens. They end in order, so the innermost is first.
    pub fn around(&self, range: Range) -> impl Iterator<Item = Use> {
        self.marked_from(range.end).filter(move |outer| outer.range.contains(range))
    }

    /// Whether a repair leaves every value as it was written, so that it needs no fallback. It must
    /// only skip tokens or make up a closer, and stand outside or between the uses of marked rules.
    pub fn is_harmless(&self, &Damage { range, .. }: &Damage, pairs: &Pairs<'_>) -> bool {
        let (at, next) = (range.start, self.tokens[range.start].kind);
        let follows_use = self.marked_from(at).next().is_some_and(|marked| marked.range.end == at);
        if range.end > at {
            // An `extern` closer may carry a value, which cannot be made up.
            let follows_use = follows_use && self.has_text;
            return pairs.is_closer(next) && (follows_use || self.around(range).next().is_none());
        }
        let is_inside =
            self.around(range).any(|marked| marked.range.start < at && at < marked.range.end);
        if !is_inside {
            return true;
        }
        let mut later = self.marked_from(at + 1).take_while(|marked| marked.range.start >= at);
        let precedes_use = later.any(|marked| marked.range.start == at);
        (follows_use || pairs.is_opener(self.tokens[at - 1].kind))
            && (precedes_use || pairs.is_closer(next))
    }

    /// The innermost use of a marked rule that is, or holds, the use of `alternative` at `span`.
    pub fn around_action(&self, alternative: u32, span: Span) -> Option<Use> {
        // How much text a use has, if that lies within the span.
        let length = |Range { start, end }: Range| {
            let mut written = self.tokens[start..end].iter().filter(|token| !token.span.is_empty());
            let (from, to) = match written.next() {
                Some(first) => (first.span.start, written.next_back().unwrap_or(first).span.end),
                None => (self.tokens[start].span.start, self.tokens[start].span.start),
            };
            (span.start <= from && to <= span.end).then_some(to - from)
        };
        let uses = self.uses.iter().enumerate().filter(|(_, used)| used.alternative == alternative);
        let (_, failed) = uses.filter_map(|(at, used)| Some((length(used.range)?, at))).max()?;
        let range = self.uses[failed].range;
        self.uses[failed..]
            .iter()
            .copied()
            .find(|outer| outer.error_node != END && outer.range.contains(range))
    }
}
