//! Puts a hole in place of the innermost use of a `#[recover]` rule around each repair.

use alloc::vec::Vec;

use super::{Piece, Recovery};
use crate::Span;
use crate::lexeme::{END, Lexeme};

/// The tokens from `start` up to `end` of the repaired input.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Range {
    start: usize,
    end: usize,
}

impl Range {
    /// An empty range at either edge counts: that is a token skipped just before or after.
    fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// A repair, and the text that it skipped.
struct Damage {
    range: Range,
    span: Span,
}

/// The repaired input, taken apart.
#[derive(Default)]
struct Survey {
    tokens: Vec<Lexeme>,
    damage: Vec<Damage>,
    /// The uses of `#[recover]` rules in the order in which they end, each with its hole.
    nodes: Vec<(Range, u16)>,
}

/// The input with holes, up to its end; `None` if a repair lies under no `#[recover]` rule.
pub(crate) fn with_holes(recovery: &Recovery<'_>) -> Option<Vec<Lexeme>> {
    let machine = &recovery.reading.machine;
    if recovery.gave_up || !machine.program.has_holes() {
        return None;
    }
    let survey = Survey::new(recovery);
    let (mut lexemes, mut copied) = (Vec::new(), 0);
    for (range, hole) in survey.holes()? {
        lexemes.extend_from_slice(&survey.tokens[copied..range.start]);
        lexemes.push(hole);
        copied = range.end;
    }
    lexemes.extend_from_slice(&survey.tokens[copied..]);
    lexemes.extend(machine.tokens.list.last().filter(|last| last.kind == END));
    Some(lexemes)
}

impl Survey {
    fn new(recovery: &Recovery<'_>) -> Self {
        let (mut survey, program) = (Self::default(), recovery.reading.machine.program);
        // Where each symbol in hand starts, and where the text has got to.
        let (mut starts, mut offset): (Vec<usize>, usize) = (Vec::new(), 0);
        recovery.replay(&mut |piece| {
            let count = survey.tokens.len();
            match piece {
                Piece::Token(lexeme) => {
                    starts.push(count);
                    survey.tokens.push(lexeme);
                    offset = lexeme.span.end;
                }
                Piece::Missing(kind) => {
                    let span = Span { start: offset, end: offset };
                    starts.push(count);
                    survey.tokens.push(Lexeme { kind, span });
                    survey.add_damage(Range { start: count, end: count + 1 }, span);
                }
                Piece::Skipped(lexeme) => {
                    survey.add_damage(Range { start: count, end: count }, lexeme.span);
                    offset = lexeme.span.end;
                }
                Piece::Reduce(production) => {
                    let (width, nodes) = program.holes(production);
                    let first = starts.len() - width;
                    let start_of =
                        |symbol: usize| starts.get(first + symbol).map_or(count, |it| *it);
                    for (hole, start, end) in nodes {
                        survey
                            .nodes
                            .push((Range { start: start_of(start), end: start_of(end) }, hole));
                    }
                    starts.resize(first + 1, count);
                }
            }
        });
        survey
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

    /// The holes in the order of the input, none inside another.
    fn holes(&self) -> Option<Vec<(Range, Lexeme)>> {
        let mut holes: Vec<(Range, Lexeme)> = Vec::new();
        for damage in &self.damage {
            if let Some((range, hole)) = holes.last_mut()
                && range.contains(damage.range)
            {
                hole.span = hole.span.join(damage.span);
                continue;
            }
            let (range, kind) = self.innermost(damage.range)?;
            let tokens = self.tokens[range.start..range.end].iter();
            let mut span = tokens.fold(damage.span, |span, token| span.join(token.span));
            while let Some((_, inner)) = holes.pop_if(|it| range.contains(it.0)) {
                span = span.join(inner.span);
            }
            holes.push((range, Lexeme { kind, span }));
        }
        Some(holes)
    }

    /// Nodes end in order, so the first that holds the damage has no such node inside it.
    fn innermost(&self, damage: Range) -> Option<(Range, u16)> {
        let ends_later = &self.nodes[self.nodes.partition_point(|it| it.0.end < damage.end)..];
        ends_later.iter().copied().find(|node| node.0.contains(damage))
    }
}
