//! How far down the stack a parse may go. Stacks grow downwards on every target that Rust supports.

use core::ops::Range;

use crate::control::Limits;
use crate::thread_stack;

const KIB: usize = 1024;
/// A parse that stays within this never asks the system.
const SHALLOW: usize = 16 * KIB;
/// The least that is left for the frames between two checks, with their actions.
const MIN_RESERVE: usize = 64 * KIB;
/// Enough for the longest chains of rules in an unoptimised build.
const MAX_RESERVE: usize = 256 * KIB;
/// Seven eighths of the stack of a thread that Rust spawns.
const USUAL: usize = 1792 * KIB;
/// For a stack of unknown size. Outside Unix, main threads have 1 MiB, as in WebAssembly.
const ASSUMED: usize = if cfg!(unix) { USUAL } else { 768 * KIB };

/// Frames differ a hundredfold between grammars and builds, so a count of levels alone cannot
/// prevent an overflow.
#[derive(Debug)]
pub(crate) struct StackGuard {
    entry: usize,
    lowest_address: usize,
    /// While the system has not been asked: the bytes to allow if it does not tell.
    assumed: Option<usize>,
}

impl StackGuard {
    /// Starts at the current depth of the stack.
    #[inline]
    pub fn new(limits: Limits) -> Self {
        // Whoever raises the nesting limit has made room for it.
        let assumed = if limits.nesting > Limits::DEFAULT.nesting { usize::MAX } else { ASSUMED };
        let entry = stack_address();
        Self {
            entry,
            lowest_address: entry.saturating_sub(limits.stack.unwrap_or(SHALLOW)),
            assumed: limits.stack.is_none().then_some(assumed),
        }
    }

    /// Whether the caller's frame lies beyond what is allowed so far.
    #[inline]
    pub fn is_passed(&self) -> bool {
        stack_address() < self.lowest_address
    }

    /// Whether so many bytes are allowed below the start of the parse, and so many below the
    /// caller's frame. It asks the system if it has to.
    pub fn has_room(&mut self, below_entry: usize, below_caller: usize) -> bool {
        let wanted = self
            .entry
            .saturating_sub(below_entry)
            .min(stack_address().saturating_sub(below_caller));
        if wanted < self.lowest_address
            && let Some(assumed) = self.assumed.take()
        {
            let bytes = usable(self.entry, thread_stack::bounds()).unwrap_or(assumed);
            self.lowest_address = self.entry.saturating_sub(bytes);
        }
        wanted >= self.lowest_address
    }
}

/// The bytes below `entry` that a parse may use. A coroutine runs outside its thread's stack.
fn usable(entry: usize, stack: Option<Range<usize>>) -> Option<usize> {
    let room = entry - stack.filter(|stack| stack.contains(&entry))?.start;
    let ample = room.saturating_sub((room / 8).clamp(MIN_RESERVE, MAX_RESERVE));
    // The depth that a spawned thread allows does not shrink with each frame of the caller.
    Some(ample.max(USUAL.min(room.saturating_sub(MIN_RESERVE))))
}

#[inline]
fn stack_address() -> usize {
    let local = core::mem::MaybeUninit::<u8>::uninit();
    local.as_ptr().addr()
}

#[cfg(test)]
mod tests {
    use super::{KIB, usable};

    #[test]
    fn a_reserve_is_left_on_a_stack_of_any_size() {
        let of = |room: usize| usable(room * KIB, Some(0..usize::MAX)).unwrap() / KIB;
        assert_eq!([32, 256, 1024, 1900, 2048, 8192].map(of), [0, 192, 960, 1792, 1792, 7936]);
    }

    #[test]
    fn a_stack_that_is_not_the_threads_has_no_known_size() {
        assert_eq!((usable(5, Some(10..20)), usable(5, None)), (None, None));
    }
}
