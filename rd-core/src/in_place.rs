//! The places in which a generated parser builds nodes of `#[ast]`.
//!
//! Moving an enum copies as many bytes as its largest variant has. Writing a variant over a *blank*,
//! a node that owns nothing, stores only its own fields.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::{iter, mem};

/// Writes `node` over a blank, which needs no dropping.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn put<T>(node: T, blank: &mut T) {
    mem::forget(mem::replace(blank, node));
}

/// Moves the `node` into a box, and leaves a blank. With the box allocated first, that is one copy.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn take_boxed<T>(node: &mut T, blank: impl FnOnce() -> T) -> Box<T> {
    Box::write(Box::new_uninit(), mem::replace(node, blank()))
}

/// Adds a blank to a list. `push` would make it elsewhere, and move it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn push_blank<T>(list: &mut Vec<T>, blank: impl FnOnce() -> T) -> &mut T {
    let last = list.len();
    list.extend(iter::once_with(blank));
    &mut list[last]
}
