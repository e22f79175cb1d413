//! The macro in edition 2024, with the dependency renamed, without `std` and under strict lints.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, rust_2018_idioms)]
#![deny(single_use_lifetimes, trivial_casts, unreachable_pub, unused_lifetimes)]
#![deny(unused_qualifications, unused_results, clippy::pedantic, clippy::nursery)]

extern crate alloc;

use parsing::{self as runtime, grammar};

#[path = "../surroundings.rs"]
pub mod surroundings;
