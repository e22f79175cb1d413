//! The lists that generated parsers fill.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use crate::control::Failed;

/// A list that starts with `element`, and has room to grow.
#[inline]
pub fn list_of<T>(element: T) -> Vec<T> {
    let mut list = Vec::with_capacity(4);
    list.push(element);
    list
}

/// `list.push(parsed?)`, for the nodes of `#[ast]`, which can have hundreds of bytes. That would
/// copy one out of its `Result` and then into the list. With room made first, it is copied once.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn push_node<T>(list: &mut Vec<T>, parsed: Result<T, Failed>) -> Result<(), Failed> {
    list.reserve(1);
    assert!(list.len() != list.capacity());
    match parsed {
        Ok(node) => list.push(node),
        Err(failed) => return Err(failed),
    }
    Ok(())
}

/// The capacity of a spare list. The value was picked: few lists of statements or arguments are
/// longer, and each open list holds so many nodes.
const SPARE_CAPACITY: usize = 16;

/// Empty lists with room, in which a repetition of `#[ast]` collects its nodes.
///
/// Most lists are short, and a node is as large as its largest variant. A `Vec` that grows by
/// itself would be mostly unused, and copy its nodes at each step. One that is moved out of a
/// spare is allocated once, at its final size.
#[derive(Debug)]
pub struct Spares<T>(Vec<Vec<T>>);

impl<T> Spares<T> {
    /// None yet.
    pub const NONE: Self = Self(Vec::new());

    /// Makes a spare of `list`, if it has no room at all.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lend(&mut self, list: &mut Vec<T>) {
        if list.capacity() == 0 {
            *list = self.0.pop().unwrap_or_else(|| Vec::with_capacity(SPARE_CAPACITY));
        }
    }

    /// The finished `list`. It keeps a spare that it has half filled.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish(mut list: Vec<T>, spares: &mut Self) -> Vec<T> {
        if list.capacity() != SPARE_CAPACITY || 2 * list.len() >= SPARE_CAPACITY {
            return list;
        }
        let mut exact = Vec::with_capacity(list.len());
        exact.append(&mut list);
        spares.0.push(list);
        exact
    }
}

/// `rest`, with `first` in front. Only a count builds its list so, and it is at most 1,000 steps.
#[inline]
pub fn prepend<T>(first: T, mut rest: Vec<T>) -> Vec<T> {
    rest.insert(0, first);
    rest
}

/// The elements of a right-recursive list that wait for its end. One alone, as after a sign,
/// needs no allocation.
///
/// Most calls of such a rule put nothing off. They pay for one store and one test, since all else
/// is out of line and takes no register from the rule's function.
#[derive(Debug)]
pub enum Pending<T> {
    /// No element.
    Empty,
    /// One element.
    One(T),
    /// Any number of them.
    Several(Vec<T>),
}

impl<T> Pending<T> {
    /// Adds an element.
    #[inline(never)]
    pub fn push(&mut self, element: T) {
        if let Self::Several(elements) = self {
            return elements.push(element);
        }
        *self = match mem::replace(self, Self::Empty) {
            Self::One(first) => Self::Several(vec![first, element]),
            _ => Self::One(element),
        };
    }

    /// Takes the element that was added last.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        if let Self::Empty = self { None } else { self.take_last() }
    }

    #[inline(never)]
    fn take_last(&mut self) -> Option<T> {
        if let Self::Several(elements) = self
            && let Some(last) = elements.pop()
        {
            return Some(last);
        }
        match mem::replace(self, Self::Empty) {
            Self::One(only) => Some(only),
            _ => None,
        }
    }
}
