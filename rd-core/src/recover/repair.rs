//! What a generated parser gets from recovery, to build a value in spite of errors.

use alloc::vec::Vec;

use super::ErrorNodes;
use crate::control::{Control, Limits, Stop};
use crate::error::{Draft, Locator};
use crate::lexeme::Lexeme;
use crate::{Error, ErrorKind};

/// The errors of an input, and what to parse for a value in spite of them.
pub struct Repair {
    /// In the order of the input.
    pub errors: Vec<Error>,
    /// If there is an error node for each error that needs one.
    pub(crate) error_nodes: Option<ErrorNodes>,
    pub(crate) limits: Limits,
}

impl Repair {
    /// The tokens up to the end, with their error nodes, if they can give a value.
    #[must_use]
    pub fn lexemes(&self) -> Option<Vec<Lexeme>> {
        self.error_nodes.as_ref().map(ErrorNodes::lexemes)
    }

    /// For each of the `lexemes` that the input has too, how many tokens of its kind stand before
    /// it in the input. That identifies an `extern` token, where spans may not.
    #[must_use]
    pub fn ordinals(&self) -> Vec<Option<usize>> {
        self.error_nodes.as_ref().map(ErrorNodes::ordinals).unwrap_or_default()
    }

    /// Whether the error nodes can get a parser past the error of its plain parse.
    #[must_use]
    pub fn covers(&self, error: &Error) -> bool {
        let is_absorbed = self.limits.absorbs_actions && error.kind() == ErrorKind::Action;
        self.error_nodes.is_some() && (is_absorbed || self.errors.first() == Some(error))
    }

    /// Takes over the error of an action that has stopped a parse of `src`, if it may and a new error node
    /// can go around it. It is then worth parsing again.
    pub fn absorb(&mut self, control: &mut Control, src: &str) -> bool {
        let (Some(error_nodes), Some(Stop::Action(_, span))) =
            (&mut self.error_nodes, &control.stop)
        else {
            return false;
        };
        // The error that ends the parse counts too.
        let may_absorb = self.limits.absorbs_actions && self.errors.len() + 1 < self.limits.errors;
        if may_absorb
            && error_nodes.absorb(control.alternative, *span)
            && let Some(Stop::Action(error, span)) = control.stop.take()
        {
            self.insert(Draft::action(error, span).locate(&mut Locator::new(src)));
            return true;
        }
        false
    }

    /// The value of a generated parser and all errors, its own among them.
    pub fn conclude<T>(mut self, result: Result<T, Error>) -> (Option<T>, Vec<Error>) {
        (result.map_err(|error| self.add(error)).ok(), self.errors)
    }

    /// Adds the error of a generated parser. It may be one that the machine has found too.
    fn add(&mut self, error: Error) {
        if matches!(error.kind(), ErrorKind::TooDeep | ErrorKind::TooComplex) {
            // The machine may not have reached the same limit, and nothing after that is parsed.
            self.errors.retain(|earlier| earlier.span().start < error.span().start);
        } else if self.errors.contains(&error) {
            return;
        } else if error.kind() == ErrorKind::Syntax
            && self.error_nodes.is_some()
            && !self.errors.is_empty()
        {
            // It is about the repaired tokens, which the user has never seen.
            return;
        }
        self.insert(error);
    }

    fn insert(&mut self, error: Error) {
        let at = self.errors.partition_point(|earlier| earlier.span().start < error.span().start);
        self.errors.insert(at, error);
    }
}
