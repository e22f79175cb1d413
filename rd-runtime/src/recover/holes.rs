//! Puts a hole in place of the innermost use of a `#[recover]` rule around each repair, or around
//! an action that has failed.

use alloc::vec::Vec;

use super::Recovery;
use super::survey::{Damage, Range, Survey, Use};
use crate::Span;
use crate::lexeme::{END, Lexeme};

/// A repaired input, and the uses of rules in it that get their fallback.
pub(crate) struct Holes {
    survey: Survey,
    /// In the order of the input, none inside another.
    holes: Vec<(Range, Lexeme)>,
}

impl Holes {
    /// `None` if a repair that needs a hole lies under no `#[recover]` rule.
    pub fn new(recovery: &Recovery<'_>) -> Option<Self> {
        if recovery.gave_up || !recovery.reading.machine.program.has_holes() {
            return None;
        }
        let survey = Survey::new(recovery);
        let mut holes: Vec<(Range, Lexeme)> = Vec::new();
        let mut harmless: Vec<&Damage> = Vec::new();
        for damage in &survey.damage {
            if let Some((range, hole)) = holes.last_mut()
                && range.contains(damage.range)
            {
                hole.span = hole.span.join(damage.span);
                continue;
            } else if survey.is_harmless(damage, &recovery.reading.pairs) {
                harmless.push(damage);
                continue;
            }
            let Use { range, hole, .. } = survey.around(damage.range).next()?;
            let mut span = survey.span_of(range, damage.span);
            while let Some((_, inner)) = holes.pop_if(|inner| range.contains(inner.0)) {
                span = span.join(inner.span);
            }
            while let Some(inner) = harmless.pop_if(|inner| range.contains(inner.range)) {
                span = span.join(inner.span);
            }
            holes.push((range, Lexeme { kind: hole, span }));
        }
        Some(Self { survey, holes })
    }

    /// Adds a hole around the use of an alternative whose action has failed at `span`. Says whether
    /// there is a marked rule to take it.
    pub fn absorb(&mut self, alternative: u32, span: Span) -> bool {
        let Some(Use { range, hole, .. }) = self.survey.around_action(alternative, span) else {
            return false;
        };
        if self.holes.iter().any(|old| (old.0, old.1.kind) == (range, hole)) {
            return false;
        }
        let mut span = self.survey.span_of(range, span);
        for (_, inner) in self.holes.extract_if(.., |inner| range.contains(inner.0)) {
            span = span.join(inner.span);
        }
        let at = self.holes.partition_point(|earlier| earlier.0.end <= range.start);
        self.holes.insert(at, (range, Lexeme { kind: hole, span }));
        true
    }

    /// The input with its holes, up to its end.
    pub fn lexemes(&self) -> Vec<Lexeme> {
        self.with_holes(&self.survey.tokens, |hole| hole)
    }

    /// For each of those that the input has too, how many of its kind stand before it there.
    pub fn ordinals(&self) -> Vec<Option<usize>> {
        self.with_holes(&self.survey.ordinals, |_| None)
    }

    fn with_holes<T: Copy>(&self, of_tokens: &[T], of_hole: fn(Lexeme) -> T) -> Vec<T> {
        debug_assert!(self.survey.tokens.last().is_some_and(|last| last.kind == END));
        let (mut all, mut copied) = (Vec::new(), 0);
        for &(range, hole) in &self.holes {
            all.extend_from_slice(&of_tokens[copied..range.start]);
            all.push(of_hole(hole));
            copied = range.end;
        }
        all.extend_from_slice(&of_tokens[copied..]);
        all
    }
}
