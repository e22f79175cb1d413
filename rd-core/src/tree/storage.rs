//! What the entries of a tree stand for. Nothing here depends on the grammar's types.

use alloc::vec::Vec;
use core::iter::successors;

use super::TokenRole;
use super::entries::Entries;
use super::layout::Layout;
use crate::{Error, Span};

#[derive(Clone)]
pub(super) struct Storage<'src> {
    pub src: &'src str,
    pub layout: Layout<'src>,
    pub entries: Entries,
    pub errors: Vec<Error>,
}

impl<'src> Storage<'src> {
    #[inline]
    pub fn root(&self) -> usize {
        self.entries.len() - 1
    }

    /// Tokens tile the input, so each ends at the offset of the next entry. The root ends with the
    /// input, also if that is too long for an offset.
    #[inline]
    pub fn span(&self, index: usize) -> Span {
        let (entries, first) = (&self.entries, self.entries.first(index));
        let last = index + usize::from(first == index);
        let end = if last < self.root() { entries[last].offset as usize } else { self.src.len() };
        Span { start: entries[first].offset as usize, end }
    }

    #[inline]
    pub fn text(&self, index: usize) -> &'src str {
        &self.src[self.span(index).range()]
    }

    /// The name of a node's rule, or the spelling of a token.
    pub fn name(&self, index: usize) -> &'src str {
        let kind = usize::from(self.entries[index].kind);
        match self.entries.role(index) {
            None => &self.layout.rules[kind],
            Some(TokenRole::Trivia) => "trivia",
            Some(_) => self.layout.tokens.get(kind).map_or("invalid text", |name| name),
        }
    }

    pub fn label(&self, index: usize) -> Option<&'src str> {
        self.layout.labels.get(usize::from(self.entries[index].label)).map(|label| &**label)
    }

    #[inline]
    pub fn is_trivia(&self, index: usize) -> bool {
        self.entries.role(index) == Some(TokenRole::Trivia)
    }

    /// The first of the siblings that `step` leads to that is not trivia.
    #[inline]
    pub fn sibling(
        &self,
        index: usize,
        step: impl Fn(&Entries, usize) -> Option<usize>,
    ) -> Option<usize> {
        successors(step(&self.entries, index), |&sibling| step(&self.entries, sibling))
            .find(|&sibling| !self.is_trivia(sibling))
    }

    /// Of the entries at one offset, only the last is a token with text.
    pub fn token_at(&self, offset: usize) -> Option<usize> {
        let later =
            self.entries[..self.root()].partition_point(|entry| entry.offset as usize <= offset);
        (offset < self.src.len()).then(|| later - 1)
    }
}
