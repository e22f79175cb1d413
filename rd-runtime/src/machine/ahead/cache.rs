//! The outcomes of short predictions, kept for all parses of one grammar in a process.
//!
//! A short search depends on nothing but the kinds of some tokens and on some of the open calls. So
//! its outcomes form a tree of questions, with a root for each fork:
//!
//! ```text
//! fork of `stat` -> token 0? NAME -> token 1? "(" -> arm 1
//!                                            "=" -> caller 0? the `stat` in `block` -> arm 0
//! ```
//!
//! Each node is one word of a hash table, which holds its parent and its answer in full, so a lookup is
//! exact. A word is written once and never changed: threads need no lock, and a full table only stops
//! growing. A parse gives the same result whatever the table holds.

#[cfg(all(feature = "std", target_has_atomic = "64"))]
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Scene;
use crate::machine::Address;

/// The slots of a cache, as many as the 16 bits of a parent can number. They take half a megabyte.
/// Without `std`, memory may be too scarce for that, and there is no cache.
pub const CACHE_SLOTS: usize =
    if cfg!(all(feature = "std", target_has_atomic = "64")) { 1 << 16 } else { 0 };
/// A word has 24 bits for an answer, which may be an address.
pub(crate) const MAX_ANSWER: u32 = (1 << 24) - 1;
/// The slots that a lookup tries: those of one line of a processor's cache.
const MAX_PROBES: usize = 8;
/// The nodes that one miss may add. Frequent paths are soon whole, and rare ones take little room.
const MAX_NEW_NODES: usize = 4;
/// The parent of the roots. Its slot stays empty.
const ROOT: usize = 0;

/// One word of a cache.
#[derive(Debug, Default)]
pub struct Slot {
    #[cfg(all(feature = "std", target_has_atomic = "64"))]
    word: AtomicU64,
}

#[cfg(all(feature = "std", target_has_atomic = "64"))]
impl Slot {
    /// An empty one.
    #[must_use]
    pub const fn new() -> Self {
        Self { word: AtomicU64::new(0) }
    }

    #[inline]
    fn get(&self) -> u64 {
        self.word.load(Relaxed)
    }

    /// Fills it, unless another thread just has.
    fn fill(&self, word: u64) -> bool {
        self.word.compare_exchange(0, word, Relaxed, Relaxed).is_ok()
    }
}

#[cfg(not(all(feature = "std", target_has_atomic = "64")))]
impl Slot {
    /// An empty one.
    #[must_use]
    pub const fn new() -> Self {
        Self {}
    }

    fn get(&self) -> u64 {
        0
    }

    fn fill(&self, _word: u64) -> bool {
        false
    }
}

/// What came of a short search. Tokens are counted from the parser's place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outcome {
    /// As a [`Verdict`](super::Verdict) with an arm.
    Decided { arm: u8, seen: u8, stuck: u8 },
    /// A full search must tell.
    Open,
}

/// How many tokens and callers a search has asked about.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    pub tokens: usize,
    pub callers: usize,
}

#[derive(Clone, Copy)]
enum Node {
    AskToken,
    AskCaller,
    Leaf(Outcome),
}

impl Node {
    /// 24 bits that are never all 0. Those of a decision hold the tokens in 6 bits each.
    fn encode(self) -> Option<u32> {
        Some(match self {
            Self::AskToken => 1,
            Self::AskCaller => 2,
            Self::Leaf(Outcome::Open) => 3,
            Self::Leaf(Outcome::Decided { seen, stuck, .. }) if seen.max(stuck) >= 64 => {
                return None;
            }
            Self::Leaf(Outcome::Decided { arm, seen, stuck }) => {
                u32::from_le_bytes([4 + seen, stuck, arm, 0])
            }
        })
    }

    #[inline]
    fn decode(bits: u32) -> Self {
        match bits.to_le_bytes() {
            [1, ..] => Self::AskToken,
            [2, ..] => Self::AskCaller,
            [3, ..] => Self::Leaf(Outcome::Open),
            [seen, stuck, arm, _] => Self::Leaf(Outcome::Decided { arm, seen: seen - 4, stuck }),
        }
    }
}

/// A way down the tree, for the tokens and callers of one prediction.
pub(super) struct Walk<'c> {
    slots: &'c [Slot],
    /// The slot of the last node, and the answer to its question.
    parent: usize,
    answer: u32,
    first_token: usize,
    next_caller: u32,
    asked: Evidence,
}

impl<'c> Walk<'c> {
    #[inline]
    pub fn new(
        slots: &'c [Slot],
        scene: &Scene<'_, '_, '_>,
        fork: Address,
        first_token: usize,
    ) -> Self {
        let (next_caller, asked) = (scene.callers.innermost, Evidence::default());
        Self { slots, parent: ROOT, answer: fork, first_token, next_caller, asked }
    }

    /// Goes down as far as the tree is known.
    #[inline]
    pub fn descend(&mut self, scene: &mut Scene<'_, '_, '_>) -> Option<Outcome> {
        loop {
            match self.find().ok()? {
                (_, Node::Leaf(outcome)) => return Some(outcome),
                (slot, question) => self.ask(scene, slot, question),
            }
        }
    }

    /// Grows the tree from where [`descend`](Self::descend) has stopped, towards a leaf that lies
    /// under all the evidence for its outcome.
    pub fn extend(mut self, scene: &mut Scene<'_, '_, '_>, evidence: Evidence, outcome: Outcome) {
        for _ in 0..MAX_NEW_NODES {
            let node = match self.asked {
                Evidence { tokens, .. } if tokens < evidence.tokens => Node::AskToken,
                Evidence { callers, .. } if callers < evidence.callers => Node::AskCaller,
                _ => Node::Leaf(outcome),
            };
            let (Err(Some(slot)), Some(bits)) = (self.find(), node.encode()) else { return };
            if !self.slots[slot].fill(self.key() << 24 | u64::from(bits))
                || matches!(node, Node::Leaf(_))
            {
                return;
            }
            self.ask(scene, slot, node);
        }
    }

    #[inline]
    fn key(&self) -> u64 {
        (self.parent as u64) << 24 | u64::from(self.answer)
    }

    /// The next node and its slot, or else a free slot for it, if there is one.
    #[inline]
    fn find(&self) -> Result<(usize, Node), Option<usize>> {
        // Fibonacci hashing: the multiplier is 2^64 over the golden ratio.
        let home = (self.key().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 48) as usize;
        for probe in 0..MAX_PROBES {
            let slot = (home ^ probe) & (self.slots.len() - 1);
            match self.slots[slot].get() {
                0 if slot != ROOT => return Err(Some(slot)),
                word if word != 0 && word >> 24 == self.key() => {
                    return Ok((slot, Node::decode(word as u32 & MAX_ANSWER)));
                }
                _ => {}
            }
        }
        Err(None)
    }

    #[inline]
    fn ask(&mut self, scene: &mut Scene<'_, '_, '_>, slot: usize, question: Node) {
        self.parent = slot;
        if let Node::AskToken = question {
            self.answer = scene.tokens.get(self.first_token + self.asked.tokens).kind.into();
            self.asked.tokens += 1;
        } else {
            let outermost = (MAX_ANSWER, self.next_caller);
            (self.answer, self.next_caller) =
                (scene.callers.outward)(self.next_caller).unwrap_or(outermost);
            self.asked.callers += 1;
        }
    }
}
