//! The calls that searches have made, and where each can end.
//!
//! Records are numbered from 1 and chained by those numbers, newest first. 0 ends a chain.

use alloc::vec::Vec;

use super::Extent;
use super::dfa::Passage;
use super::search::{Context, Order, View, Visits};
use super::stand_ins::{Link, StandIns};
use crate::machine::Address;

/// Fewer tokens than this behind the parser are not worth forgetting.
const MIN_FORGOTTEN: usize = 256;

/// What decides how a function goes on, beside the token that it stands before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Key {
    /// The start of the function, or the head of one of its loops.
    pub at: Address,
    pub min_precedence: u16,
    /// What is left of a `split` token.
    pub rest: u16,
    pub view: View,
}

/// The ends that lie ahead of a [`Key`]: those of `call` that are newer than `after_end`.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    key: Key,
    next: u32,
    pub call: u32,
    pub after_end: u32,
}

/// One function, run from one place for all who call it there.
#[derive(Clone, Copy, Default)]
pub(super) struct Call {
    /// The search that runs it. No other can use it before it is complete.
    pub search: u64,
    /// The token at which it starts.
    pub start: usize,
    pub min_precedence: u16,
    /// The call that keeps `live` and `extent` for it: itself, unless it is on a hidden cycle. The
    /// calls of one cycle at one place wait for each other, so they are complete only together.
    pub group: u32,
    /// The next call of the group.
    pub next_member: u32,
    /// The group's configurations, and the calls outside it that it waits for. With none left it is
    /// complete.
    pub live: u32,
    pub waiters: u32,
    pub ends: u32,
    pub extent: Extent,
    pub visits: Visits,
}

/// A configuration that has made a call, and goes on at each of its ends.
#[derive(Clone, Copy)]
pub(super) struct Waiter {
    pub instruction: Address,
    pub context: Context,
    pub stand_ins: StandIns,
    pub next: u32,
}

/// A place at which a call returns.
#[derive(Clone, Copy)]
pub(super) struct End {
    /// The instruction that returns or, at the horizon, the call whose name it carries.
    pub at: Address,
    pub place: Order,
    pub stand_ins: StandIns,
    pub next: u32,
}

/// Records of one kind.
#[derive(Clone)]
pub(super) struct Arena<T>(Vec<T>);

impl<T> Arena<T> {
    pub fn push(&mut self, record: T) -> u32 {
        self.0.push(record);
        self.0.len() as u32
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> core::ops::Index<u32> for Arena<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, number: u32) -> &T {
        &self.0[number as usize - 1]
    }
}

impl<T> core::ops::IndexMut<u32> for Arena<T> {
    #[inline(always)]
    fn index_mut(&mut self, number: u32) -> &mut T {
        &mut self.0[number as usize - 1]
    }
}

#[derive(Clone, Default)]
pub(super) struct Memo {
    /// The token of the first chain of entries.
    base: usize,
    /// A chain for each token. The grammar bounds their length.
    heads: Vec<u32>,
    entries: Arena<Entry>,
    pub calls: Arena<Call>,
    pub waiters: Arena<Waiter>,
    pub ends: Arena<End>,
    pub links: Arena<Link>,
    pub passages: Arena<Passage>,
    /// The work on lists of stand-ins that the budget has not yet paid for.
    pub links_walked: usize,
}

impl Memo {
    /// Adds a call, to a `group` if one is given.
    #[inline]
    pub fn add_call(&mut self, call: Call, group: Option<u32>) -> u32 {
        let number = self.calls.push(call);
        self.calls[number].group = group.unwrap_or(number);
        if let Some(group) = group {
            self.calls[number].next_member =
                core::mem::replace(&mut self.calls[group].next_member, number);
        }
        number
    }

    /// The record that says how far a call has got.
    #[inline]
    pub fn group(&self, call: u32) -> &Call {
        &self.calls[self.calls[call].group]
    }

    /// Whether a context is a call of the same group as `call`, so that it does not wait for it alone.
    #[inline]
    pub fn is_in_group(&self, context: Context, call: u32) -> bool {
        matches!(context, Context::Call(own) if self.calls[own].group == self.calls[call].group)
    }

    /// Forgets all, and starts again at this token.
    pub fn clear(&mut self, base: usize) {
        self.base = base;
        self.heads.clear();
        self.entries.clear();
        self.calls.clear();
        self.waiters.clear();
        self.ends.clear();
        self.links.clear();
        self.passages.clear();
    }

    /// Forgets all once three quarters of it lie behind the parser. What must then be worked out
    /// again is a third of what was passed, so the time stays linear.
    pub fn pass_to(&mut self, token: usize) {
        let behind = token.checked_sub(self.base);
        if behind.is_none_or(|behind| behind >= MIN_FORGOTTEN.max(self.heads.len() / 4 * 3)) {
            self.clear(token);
        }
    }

    #[inline]
    pub fn find(&self, token: usize, key: Key) -> Option<Entry> {
        Some(self.entries[self.number_of(token, key)?])
    }

    /// Lets `key` lead to the ends that `call` has yet to find. `replaces` says whether it has an
    /// entry already, whose call was given up.
    #[inline]
    pub fn insert(&mut self, token: usize, key: Key, call: u32, replaces: bool) {
        let after_end = self.calls[call].ends;
        if replaces && let Some(number) = self.number_of(token, key) {
            self.entries[number] = Entry { call, after_end, ..self.entries[number] };
            return;
        }
        self.push_entry(token, Entry { key, next: 0, call, after_end });
    }

    /// Lets `key` lead to a record that is no call.
    pub fn insert_number(&mut self, token: usize, key: Key, number: u32) {
        self.push_entry(token, Entry { key, next: 0, call: number, after_end: 0 });
    }

    #[inline]
    fn push_entry(&mut self, token: usize, entry: Entry) {
        let offset = token - self.base;
        if self.heads.len() <= offset {
            self.heads.resize(offset + 1, 0);
        }
        let next = self.heads[offset];
        self.heads[offset] = self.entries.push(Entry { next, ..entry });
    }

    #[inline]
    fn number_of(&self, token: usize, key: Key) -> Option<u32> {
        let mut number = *self.heads.get(token - self.base)?;
        while number != 0 {
            let entry = &self.entries[number];
            if entry.key == key {
                return Some(number);
            }
            number = entry.next;
        }
        None
    }
}
