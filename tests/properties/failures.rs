//! Runs a property on many seeds, and reports its different failures together.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};

use crate::support::rng::seeds;

/// After so many different failures, a test stops.
const MOST_FAILURES: usize = 8;

/// How many seeds were tried. A failure is a shrunk grammar and what is wrong with it.
pub fn for_each_seed(
    usual: u64,
    mut check: impl FnMut(u64) -> Result<(), (String, String)>,
) -> u64 {
    let (mut tried, mut failures) = (0, BTreeMap::new());
    for seed in seeds(usual) {
        tried += 1;
        if let Err((grammar, fault)) = check(seed) {
            let report = format!("\nRD_SEED={seed}\n{grammar}{fault}\n");
            failures.entry(grammar).or_insert(report);
        }
        if failures.len() == MOST_FAILURES {
            break;
        }
    }
    assert!(
        failures.is_empty(),
        "in {tried} seeds:\n{}",
        String::from_iter(failures.into_values())
    );
    tried
}

pub fn catching_panics<T>(check: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|_| Err("a panic".into()))
}
