//! The bound on the depth of a typed tree, whose `Drop`, `Clone`, `PartialEq` and `Debug` recurse.
//!
//! The nesting guard cannot give it: `1 + 1 + …` is parsed by a loop, and is as deep as it is long.

use core::mem;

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

/// A tree of so many levels fits the least reserve that the stack guard leaves, and needs no check.
const SMALL: usize = 32;

/// The height of the tallest tree that the running function of a parser has read.
///
/// A function's node is made of all that it has read, so nodes need not store a height, and values
/// of the user's own types may stand between them. For `sum ::= sum "+" term | term`:
///
/// ```text
/// let outer = heights.open();      the caller's trees are set aside
/// term(); heights.wrap(1);
/// loop { term(); heights.admit(1)?; }
/// heights.close(outer);            the sum is now one of the caller's trees
/// ```
#[derive(Debug)]
pub struct Heights {
    tallest: usize,
    limit: usize,
}

impl Heights {
    /// Starts a parse.
    #[inline]
    #[must_use]
    pub fn new(limits: Limits) -> Self {
        let fitting = limits.stack.map_or(usize::MAX, |bytes| bytes / LEVEL_BYTES);
        Self { tallest: 0, limit: limits.nesting.min(fitting) }
    }

    /// Begins to measure a function or a symbol. The result is for [`close`](Self::close).
    #[inline(always)]
    pub fn open(&mut self) -> usize {
        mem::take(&mut self.tallest)
    }

    /// The height of what was read since `open`.
    #[inline(always)]
    #[must_use]
    pub fn tallest(&self) -> usize {
        self.tallest
    }

    /// The same, and goes back to measuring what is around it.
    #[inline(always)]
    pub fn close(&mut self, outer: usize) -> usize {
        let inner = self.tallest;
        self.tallest = inner.max(outer);
        inner
    }

    /// Notes a node of so many `levels` over all that was read since `open`, before it is built.
    /// Stops the parse if it is too deep.
    #[inline(always)]
    pub fn admit(&mut self, levels: usize, control: &mut Control) -> Result<(), Failed> {
        self.tallest += levels;
        if self.tallest <= SMALL { Ok(()) } else { self.check(control) }
    }

    /// The same for a node of this `height` over only a part of what was read.
    #[inline]
    pub fn admit_part(&mut self, height: usize, control: &mut Control) -> Result<(), Failed> {
        self.close(height);
        self.admit(0, control)
    }

    /// Notes a variant that only wraps the latest node. Such variants are frequent, and
    /// cannot nest by themselves, so the check is left to the next node above.
    #[inline(always)]
    pub fn wrap(&mut self, levels: usize) {
        self.tallest += levels;
    }

    #[cold]
    fn check(&self, control: &mut Control) -> Result<(), Failed> {
        let [whole, dropping] =
            [LEVEL_BYTES, DROP_BYTES].map(|bytes| (self.tallest - SMALL).saturating_mul(bytes));
        if self.tallest > self.limit || !control.stack.has_room(whole, dropping) {
            control.stop = Some(Stop::TooDeep);
            return Err(Failed);
        }
        Ok(())
    }
}

/// The height of a node of so many `levels`, whose children have these heights.
#[inline]
#[must_use]
pub fn height_over(children: &[usize], levels: usize) -> usize {
    children.iter().max().unwrap_or(&0) + levels
}
