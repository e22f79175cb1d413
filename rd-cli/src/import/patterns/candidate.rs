//! A token of the source, before it is known how to declare it.

use regex_syntax::hir::Hir;

use super::{Context, choice};
use crate::import::model::{Effects, Head};

/// A token of the source.
#[derive(Clone)]
pub struct Candidate {
    pub head: Head,
    pub hir: Hir,
    /// The literal by which rules may spell it.
    pub spelling: Option<String>,
    /// Its delimiters, if it nests. `hir` then describes only how it starts.
    pub nested: Option<Nested>,
    pub context: Context,
    pub effects: Effects,
}

/// A token that runs from an opener to the closer that balances it.
#[derive(Clone)]
pub struct Nested {
    pub open: String,
    pub close: String,
    pub any_case: bool,
    /// The same as a regular expression, and the depth that it reaches.
    pub unrolled: Option<(Hir, usize)>,
}

impl Nested {
    pub fn cut_off(depth: usize) -> String {
        format!("a token that uses itself now nests only {depth} deep")
    }
}

impl Candidate {
    pub fn new(head: Head, hir: Hir) -> Self {
        Self {
            head,
            hir,
            spelling: None,
            nested: None,
            context: Context::default(),
            effects: Effects::default(),
        }
    }

    /// Adds it after the others, as another option of the last if that is the same token.
    pub fn add_to(self, candidates: &mut Vec<Self>) {
        let is_same = |last: &&mut Self| {
            (&last.head.name, &last.effects) == (&self.head.name, &self.effects)
                && !(self.effects.skip || self.effects.is_error)
                && last.context.is_empty()
                && self.context.is_empty()
        };
        match candidates.last_mut().filter(is_same) {
            Some(last) => {
                last.hir = choice([std::mem::replace(&mut last.hir, Hir::empty()), self.hir])
            }
            None => candidates.push(self),
        }
    }
}
