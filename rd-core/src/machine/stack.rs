//! Where a parse stands, in a form that costs nothing to copy.

use alloc::vec::Vec;

use super::{Address, Place};

/// A parse in progress. Any number of them share the frames of one [`Stack`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Thread {
    /// The next instruction.
    pub at: Address,
    /// The innermost open call.
    pub frame: u32,
    pub place: Place,
}

/// An open call.
#[derive(Clone, Copy, Default)]
pub(crate) struct Frame {
    pub call: Address,
    pub parent: u32,
    /// This frame or, for a tail call, the nearest around it that is none. Returning from that at
    /// once keeps the cost of a simulation apart from the length of a list or a chain of `else if`.
    pub exit: u32,
    /// The levels of nesting that are open.
    pub depth: u32,
}

/// Frames that point at their parents. A parent stands before its children.
pub(crate) struct Stack {
    /// The first frame stands for no call.
    pub frames: Vec<Frame>,
    /// How many frames other threads may need. The rest are freed as their calls return.
    pub shared: usize,
}

impl Stack {
    pub fn new() -> Self {
        Self { frames: alloc::vec![Frame::default()], shared: 1 }
    }

    /// Keeps all present frames, and returns their number.
    pub fn share(&mut self) -> usize {
        self.shared = self.frames.len();
        self.shared
    }

    /// Frees all frames but the first `count`.
    pub fn release(&mut self, count: usize) {
        self.frames.truncate(count);
        self.shared = count;
    }

    /// The call that a frame returns from in the end, and the frame that it returns to.
    pub fn caller(&self, frame: u32) -> Option<(Address, u32)> {
        let exit = self.frames[self.frames[frame as usize].exit as usize];
        (frame != 0).then_some((exit.call, exit.parent))
    }

    /// A stack with only the calls that are open in a frame, and the number of the frame there.
    pub fn chain(&self, mut frame: u32) -> (Self, u32) {
        let (mut open, mut chain) = (Vec::new(), Self::new());
        while frame != 0 {
            let own = self.frames[frame as usize];
            open.push((own, own.exit != frame));
            frame = own.parent;
        }
        for (parent, &(own, is_tail)) in (0..).zip(open.iter().rev()) {
            let exit = if is_tail { chain.frames[parent as usize].exit } else { parent + 1 };
            chain.frames.push(Frame { parent, exit, ..own });
        }
        (chain, open.len() as u32)
    }

    /// Whether two threads will accept the same input.
    pub fn alike(&self, one: Thread, other: Thread) -> bool {
        let (mut left, mut right) = (one.frame, other.frame);
        if (one.at, one.place) != (other.at, other.place) {
            return false;
        }
        while left != right {
            let [ours, theirs] =
                [left, right].map(|frame| self.frames[self.frames[frame as usize].exit as usize]);
            if ours.call != theirs.call {
                return false;
            }
            (left, right) = (ours.parent, theirs.parent);
        }
        true
    }
}
