//! A log that a generated parser has given up, and how the machine takes it over.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::TreeBuilder;
use crate::Span;
use crate::tree::TokenRole;
use crate::tree::entry::NO_LABEL;

/// What a generated parser had logged when it failed, if the machine can go on from that.
pub struct Unfinished(pub(crate) Option<Box<TreeBuilder>>);

impl Unfinished {
    /// The machine starts afresh.
    pub const NONE: Self = Self(None);
}

impl TreeBuilder {
    /// The end of the last matched text.
    pub(crate) fn offset(&self) -> usize {
        self.offset
    }

    /// Gives up. Nothing is kept if there are late nodes, which may belong anywhere.
    pub(crate) fn unfinished(mut self) -> Unfinished {
        if !self.late_nodes.is_empty() {
            return Unfinished::NONE;
        }
        // The log can still grow in place. Once the machine has allocated, it would be copied.
        self.make_room(0);
        Unfinished(Some(Box::new(self)))
    }

    /// Forgets all that came after the token which ends at `offset`, and the labels of the outermost
    /// entries that are left. Returns the positions of those, the last first.
    pub(crate) fn cut_back(&mut self, offset: usize) -> Vec<Span> {
        let length = self.log.partition_point(|entry| (entry.offset as usize) < offset);
        while self.log.len() > length {
            self.log.pop_entry();
        }
        self.asides.clear();
        (self.offset, self.after_text, self.waiting) = (offset, length, 0);
        let (mut outermost, mut end) = (Vec::new(), length);
        while end > 0 {
            let start = self.log.first(end - 1);
            self.log[start].set_to_parent(0);
            if !matches!(self.log.role(end - 1), Some(TokenRole::Trivia | TokenRole::Skipped)) {
                self.log[end - 1].label = NO_LABEL;
                outermost.push(Span { start, end });
            }
            end = start;
        }
        outermost
    }
}
