//! Finding the way among the entries of a tree. Nothing here depends on the grammar's types.

use alloc::vec::Vec;

use super::TokenRole;
use super::entry::Entry;
use super::layout::Layout;
use crate::{Error, Span};

#[derive(Clone)]
pub(super) struct Storage<'src> {
    pub src: &'src str,
    pub layout: Layout<'src>,
    pub entries: Vec<Entry>,
    pub errors: Vec<Error>,
}

impl<'src> Storage<'src> {
    /// The first entry after `index` and its descendants.
    #[inline]
    pub fn after(&self, index: usize) -> usize {
        index + self.entries[index].size()
    }

    #[inline]
    pub fn span(&self, index: usize) -> Span {
        let next = self.entries.get(self.after(index));
        let end = next.map_or(self.src.len(), |next| next.start as usize);
        Span { start: self.entries[index].start as usize, end }
    }

    #[inline]
    pub fn text(&self, index: usize) -> &'src str {
        &self.src[self.span(index).range()]
    }

    #[inline]
    pub fn parent(&self, index: usize) -> Option<usize> {
        (index > 0).then(|| index - self.entries[index].to_parent as usize)
    }

    /// The name of a node's rule, or the spelling of a token.
    pub fn name(&self, index: usize) -> &'src str {
        let entry = &self.entries[index];
        let kind = usize::from(entry.kind);
        match entry.role() {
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
        self.entries[index].role() == Some(TokenRole::Trivia)
    }

    pub fn next_sibling(&self, index: usize) -> Option<usize> {
        (self.after(index)..self.after(self.parent(index)?)).find(|&next| !self.is_trivia(next))
    }

    pub fn previous_sibling(&self, mut index: usize) -> Option<usize> {
        let parent = self.parent(index)?;
        while index - 1 > parent {
            index -= 1;
            while self.parent(index) != Some(parent) {
                index = self.parent(index)?;
            }
            if !self.is_trivia(index) {
                return Some(index);
            }
        }
        None
    }

    /// Of the entries that start at one place, only the last is a token with text.
    pub fn token_at(&self, offset: usize) -> Option<usize> {
        let later = self.entries.partition_point(|entry| entry.start as usize <= offset);
        (offset < self.src.len()).then(|| later - 1)
    }
}
