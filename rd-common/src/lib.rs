//! What the generator of rd and its runtime must agree on. Depend on `rd-runtime`: nothing here is stable.

#![no_std]

extern crate alloc;

pub mod encoding;

/// The most tokens that one decision looks at, and so the most that a parser holds. The value is a
/// choice: each further token resolves a few more conflicts, and can multiply the arms of a
/// decision by the number of tokens.
pub const MAX_LOOKAHEAD: usize = 4;
