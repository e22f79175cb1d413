//! The lists that generated parsers fill.

use alloc::vec::Vec;

/// A list that starts with `element`, and has room to grow.
#[inline]
pub fn list_of<T>(element: T) -> Vec<T> {
    let mut list = Vec::with_capacity(4);
    list.push(element);
    list
}

/// The elements of a right-recursive list that wait for its end. One alone, as after a sign,
/// needs no allocation.
#[derive(Debug)]
pub struct Pending<T> {
    last: Option<T>,
    earlier: Vec<T>,
}

impl<T> Pending<T> {
    /// No element.
    #[inline]
    #[must_use]
    #[expect(clippy::new_without_default, reason = "only generated code makes one")]
    pub fn new() -> Self {
        Self { last: None, earlier: Vec::new() }
    }

    /// Adds an element.
    #[inline]
    pub fn push(&mut self, element: T) {
        if let Some(previous) = self.last.replace(element) {
            self.earlier = pushed(core::mem::take(&mut self.earlier), previous);
        }
    }

    /// Takes the element that was added last.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.last.take().or_else(|| self.earlier.pop())
    }
}

/// The list goes by value, so that its owner can keep it in registers, or drop it altogether on
/// the paths that push nothing.
#[inline(never)]
fn pushed<T>(mut list: Vec<T>, element: T) -> Vec<T> {
    list.push(element);
    list
}
