//! From the log of a whole parse to its tree.

use alloc::vec::Vec;

use super::{SLACK, TreeBuilder, late_nodes};
use crate::Error;
use crate::lexeme::INVALID;
use crate::short_span::too_long;
use crate::tree::entries::Entries;
use crate::tree::entry::{CAPACITY, Form, NO_LABEL};
use crate::tree::layout::Layout;
use crate::tree::{Storage, TokenRole, Tree, leaves};

impl TreeBuilder {
    /// Makes the tree. The last thing logged is its root.
    pub(crate) fn finish<'a, R>(
        self,
        src: &'a str,
        layout: Layout<'a>,
        kind: fn(u16) -> R,
        errors: Vec<Error>,
    ) -> Tree<'a, R> {
        Tree { storage: self.into_storage(src, layout, errors), kind }
    }

    fn into_storage<'a>(
        mut self,
        src: &'a str,
        layout: Layout<'a>,
        errors: Vec<Error>,
    ) -> Storage<'a> {
        if self.position() > CAPACITY {
            let root = self.log[self.log.len() - 1].kind;
            return unparsed(src, layout, leaves::root_kind(root, &layout));
        }
        if !self.late_nodes.is_empty() {
            self.put_in_asides(self.length);
            self = late_nodes::log_again(&self.log, self.late_nodes, self.length);
        }
        self.widen_root();
        let mut entries = self.log;
        if layout.has_leaves {
            entries = leaves::join(&entries, &layout);
        }
        // A little slack is worth keeping: an allocator can give a block of the same size to the next
        // tree, where glibc would map fresh pages for each that outgrows the last.
        if entries.capacity() - entries.len() > entries.len() / SLACK {
            entries.shrink_to_fit();
        }
        Storage { src, layout, entries, errors }
    }

    /// Closes the root anew, around the asides at both ends of the text.
    fn widen_root(&mut self) {
        let root = self.log.pop_entry();
        let mut end = self.log.len();
        while end > 0
            && let first = self.log.first(end - 1)
            && self.log[first].offset as usize == self.offset
        {
            end = first;
        }
        self.after_text = end;
        self.put_in_asides(self.length);
        self.offset = self.length;
        self.any_node(root, 0);
    }

    /// The tree of an input that is too long: a `root` node over one skipped token.
    pub(crate) fn refused<'a, R>(
        src: &'a str,
        layout: Layout<'a>,
        kind: fn(u16) -> R,
        root: u16,
    ) -> Tree<'a, R> {
        Tree { storage: unparsed(src, layout, root), kind }
    }
}

fn unparsed<'a>(src: &'a str, layout: Layout<'a>, root: u16) -> Storage<'a> {
    let mut entries = Entries::default();
    entries.push_childless(Form::Token(TokenRole::Skipped), INVALID, NO_LABEL, 0);
    entries.push_parent(root, 0, 0);
    Storage { src, layout, entries, errors: alloc::vec![too_long()] }
}
