//! The bound on the depth of a typed tree, whose `Drop`, `Clone`, `PartialEq` and `Debug` recurse.
//!
//! The nesting guard cannot give it: `1 + 1 + …` is parsed by a loop, and is as deep as it is long.

use alloc::vec::Vec;
use core::mem;

use crate::Span;
use crate::control::{Control, Failed, Limits, Stop};

/// The bytes of stack that one level of a tree may take. A thousand fit a thread that Rust spawns.
const LEVEL_BYTES: usize = 1792;
/// The same for dropping alone, which a failed parse does on top of its own frames. An unoptimised
/// build takes under 128 bytes for each layer, and a level has at most four.
const DROP_BYTES: usize = 512;

/// How many levels a node of type `T` counts for. Its variants have so many `fields`, of
/// `field_bytes` in all, and none has more `layers` of node, `Option`, `Vec`, `Box` and tuple.
///
/// The factors are a little above what an unoptimised build was measured to take on x86-64. There
/// each arm of a derived method has its own temporaries, and cloning a `Vec` passes each element
/// by value through four frames.
#[must_use]
pub const fn levels<T>(fields: usize, field_bytes: usize, layers: usize) -> usize {
    let cloning = field_bytes * 3 / 2 + 4 * size_of::<T>() + 256 * layers;
    let printing = 448 * layers;
    (32 * fields + if cloning > printing { cloning } else { printing }).div_ceil(LEVEL_BYTES)
}

/// A tree with at most so many levels in all its nodes is small. Its height is not worked out but
/// taken to be this. Most nodes are small, and then cost a load and a store. So many levels fit
/// the least reserve that the stack guard leaves.
const SMALL: usize = 32;

/// A finished tree that is not small, and not yet a child.
#[derive(Clone, Copy, Debug, Default)]
struct Root {
    key: usize,
    height: usize,
}

/// The heights of the trees that a parser has built so far.
///
/// Children are built first, so the descendants of a new node are the latest nodes that start where
/// it does or later. Nodes need not store a height, then, and values of the user's own types may
/// stand between them. The key of a node is one more than its start, so that 0 is no node.
#[derive(Debug)]
pub struct Heights {
    /// A ring with a key for each of the latest levels.
    latest: [usize; SMALL],
    count: usize,
    /// From left to right, but for the last.
    roots: Vec<Root>,
    last: Root,
    limit: usize,
}

impl Heights {
    /// Starts a parse.
    #[inline]
    #[must_use]
    pub fn new(limits: Limits) -> Self {
        let fitting = limits.stack.map_or(usize::MAX, |bytes| bytes / LEVEL_BYTES);
        // A limit near `SMALL` would refuse shallow trees for the height that is only assumed.
        let limit = limits.nesting.min(fitting).max(2 * SMALL);
        Self { latest: [0; SMALL], count: 0, roots: Vec::new(), last: Root::default(), limit }
    }

    /// Notes a node of so many `levels` before it is built, or stops the parse if it is too deep.
    #[inline(always)]
    pub fn admit(
        &mut self,
        span: Span,
        levels: usize,
        control: &mut Control,
    ) -> Result<(), Failed> {
        // If the entry that left the ring is no descendant's, all the descendants fit in the ring.
        if self.log(span.start, levels) <= span.start {
            return Ok(());
        }
        self.admit_large(span.start, levels, control)
    }

    /// Notes a variant that only wraps the latest node. Such variants are frequent, and
    /// cannot nest by themselves, so the check is left to the next node above.
    #[inline(always)]
    pub fn wrap(&mut self, span: Span, levels: usize) {
        self.log(span.start, levels);
        self.last.height += if self.last.key > span.start { levels } else { 0 };
    }

    /// Adds a node to the ring, and gives the latest key that leaves it.
    #[inline(always)]
    fn log(&mut self, start: usize, levels: usize) -> usize {
        let (mut left, mut count) = (0, self.count);
        for _ in 0..levels {
            left = mem::replace(&mut self.latest[count % SMALL], start.wrapping_add(1));
            count = count.wrapping_add(1);
        }
        self.count = count;
        left
    }

    #[inline(never)]
    fn admit_large(
        &mut self,
        start: usize,
        levels: usize,
        control: &mut Control,
    ) -> Result<(), Failed> {
        let mut tallest = SMALL;
        self.roots.push(self.last);
        while let Some(child) = self.roots.pop_if(|root| root.key > start) {
            tallest = tallest.max(child.height);
        }
        self.last = Root { key: start.wrapping_add(1), height: tallest + levels };
        let measured = self.last.height - SMALL;
        let [whole, dropping] =
            [LEVEL_BYTES, DROP_BYTES].map(|bytes| measured.saturating_mul(bytes));
        if self.last.height > self.limit || !control.stack.has_room(whole, dropping) {
            control.stop = Some(Stop::TooDeep);
            return Err(Failed);
        }
        Ok(())
    }
}
