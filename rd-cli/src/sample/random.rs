//! SplitMix64. It is spelled out here so that a seed gives the same sentences on every machine.

pub(super) struct Random(pub u64);

impl Random {
    /// A number less than `bound`, which is not 0.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    /// One of `items`, each as likely as its weight, unless all weigh nothing.
    pub fn weighted<'a, T>(
        &mut self,
        items: &'a [T],
        weight: impl Fn(&T) -> usize,
    ) -> Option<&'a T> {
        let total: usize = items.iter().map(&weight).sum();
        let (drawn, mut passed) = ((total > 0).then(|| self.below(total))?, 0);
        items.iter().find(|item| {
            passed += weight(item);
            drawn < passed
        })
    }

    pub fn take<T>(&mut self, items: &mut Vec<T>) -> Option<T> {
        (!items.is_empty()).then(|| items.swap_remove(self.below(items.len())))
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        self.weighted(items, |_| 1)
    }
}
