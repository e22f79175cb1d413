//! The macro in edition 2018, straight from `rd-macro`, without `std` and under strict lints.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, rust_2018_idioms)]
#![deny(single_use_lifetimes, trivial_casts, unreachable_pub, unused_lifetimes)]
#![deny(unused_qualifications, unused_results, clippy::pedantic, clippy::nursery)]

extern crate alloc;

use rd_macro::grammar;
use rd_runtime as runtime;

#[path = "../surroundings.rs"]
pub mod surroundings;
