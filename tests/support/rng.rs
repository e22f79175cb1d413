//! Seeded random numbers, the same on every platform.

use std::ops::{Range, RangeInclusive};

/// The SplitMix64 generator.
pub struct Rng(u64);

impl Rng {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// A number less than `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    pub fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    /// True `percent` times in a hundred.
    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }
}

/// The seeds of a property test: `RD_COUNT` of them or else `usual`, from `RD_SEED` or else 0.
pub fn seeds(usual: u64) -> Range<u64> {
    let number = |name: &str, default: u64| {
        let parsed = std::env::var(name).map_or(Ok(default), |number| number.parse());
        parsed.unwrap_or_else(|_| panic!("{name} must be a whole number"))
    };
    let first = number("RD_SEED", 0);
    first..first + number("RD_COUNT", usual)
}
