//! Puts an error node in place of the innermost use of a `#[recover]` rule around each repair, or around
//! an action that has failed.
//!
//! With `#[recover(None)] setting ::= NAME "=" NUM ";"`:
//!
//! ```text
//! input           { a = 1; b = ;     c = 3; }
//! repaired        { a = 1; b = NUM ; c = 3; }
//! parsed again    { a = 1; ERROR     c = 3; }
//! ```
//!
//! The generated parser takes the error node as one token and gives the fallback for it, so no
//! action sees the `NUM` that was made up.

use alloc::vec::Vec;

use super::Recovery;
use super::survey::{Damage, Range, Survey, Use};
use crate::Span;
use crate::lexeme::{END, Lexeme};

/// A repaired input, and the uses of rules in it that get their fallback.
pub(crate) struct ErrorNodes {
    survey: Survey,
    /// In the order of the input, none inside another.
    error_nodes: Vec<(Range, Lexeme)>,
}

impl ErrorNodes {
    /// `None` if a repair that needs an error node lies under no `#[recover]` rule.
    pub fn new(recovery: &Recovery<'_>) -> Option<Self> {
        if recovery.gave_up || !recovery.reparse.machine.program.has_error_nodes() {
            return None;
        }
        let survey = Survey::new(recovery);
        let mut error_nodes: Vec<(Range, Lexeme)> = Vec::new();
        let mut harmless: Vec<&Damage> = Vec::new();
        for damage in &survey.damage {
            if let Some((range, error_node)) = error_nodes.last_mut()
                && range.contains(damage.range)
            {
                error_node.span = error_node.span.join(damage.span);
                continue;
            } else if survey.is_harmless(damage, &recovery.reparse.pairs) {
                harmless.push(damage);
                continue;
            }
            let Use { range, error_node, .. } = survey.around(damage.range).next()?;
            let mut span = survey.span_of(range, damage.span);
            while let Some((_, inner)) = error_nodes.pop_if(|inner| range.contains(inner.0)) {
                span = span.join(inner.span);
            }
            while let Some(inner) = harmless.pop_if(|inner| range.contains(inner.range)) {
                span = span.join(inner.span);
            }
            error_nodes.push((range, Lexeme { kind: error_node, span }));
        }
        Some(Self { survey, error_nodes })
    }

    /// Adds an error node around the use of an alternative whose action has failed at `span`. Says whether
    /// there is a marked rule to take it.
    pub fn absorb(&mut self, alternative: u32, span: Span) -> bool {
        let Some(Use { range, error_node, .. }) = self.survey.around_action(alternative, span)
        else {
            return false;
        };
        if self.error_nodes.iter().any(|old| (old.0, old.1.kind) == (range, error_node)) {
            return false;
        }
        let mut span = self.survey.span_of(range, span);
        for (_, inner) in self.error_nodes.extract_if(.., |inner| range.contains(inner.0)) {
            span = span.join(inner.span);
        }
        let at = self.error_nodes.partition_point(|earlier| earlier.0.end <= range.start);
        self.error_nodes.insert(at, (range, Lexeme { kind: error_node, span }));
        true
    }

    /// The input with its error nodes, up to its end.
    pub fn lexemes(&self) -> Vec<Lexeme> {
        self.with_error_nodes(&self.survey.tokens, |error_node| error_node)
    }

    /// For each of the `lexemes` that the input has too, how many tokens of its kind stand before
    /// it in the input. That identifies an `extern` token, where spans may not.
    pub fn ordinals(&self) -> Vec<Option<usize>> {
        self.with_error_nodes(&self.survey.ordinals, |_| None)
    }

    fn with_error_nodes<T: Copy>(&self, of_tokens: &[T], of_error_node: fn(Lexeme) -> T) -> Vec<T> {
        debug_assert!(self.survey.tokens.last().is_some_and(|last| last.kind == END));
        let (mut all, mut copied) = (Vec::new(), 0);
        for &(range, error_node) in &self.error_nodes {
            all.extend_from_slice(&of_tokens[copied..range.start]);
            all.push(of_error_node(error_node));
            copied = range.end;
        }
        all.extend_from_slice(&of_tokens[copied..]);
        all
    }
}
