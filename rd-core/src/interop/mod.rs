//! Errors and trees in the terms of other crates, each behind the feature of its name.

#[cfg(feature = "miette")]
mod miette;
#[cfg(feature = "rowan")]
mod rowan;
#[cfg(feature = "serde")]
mod serde;
