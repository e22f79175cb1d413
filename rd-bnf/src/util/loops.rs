//! Plain loops in place of standard methods that are dear to compile. Those pick among specialisations and pass
//! closures through each adapter, which takes up to twenty functions for each iterator, in every user's build.

/// Collects an iterator by a plain loop.
pub trait CollectVec: Iterator + Sized {
    /// The items, in order.
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        loop {
            let Some(item) = self.next() else { return items };
            items.push(item);
        }
    }
}

impl<Items: Iterator> CollectVec for Items {}

/// Extends a vector by a plain loop.
pub trait PushAll<T> {
    /// Appends the items, in order.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}

/// Reduces an iterator to one value by a plain loop.
pub trait Reduce: Iterator + Sized {
    /// How many items there are.
    fn tally(mut self) -> usize {
        let mut count = 0;
        while self.next().is_some() {
            count += 1;
        }
        count
    }

    /// The sum of the items.
    fn total(self) -> Self::Item
    where
        Self::Item: Default + std::ops::AddAssign,
    {
        let mut sum = Self::Item::default();
        for item in self {
            sum += item;
        }
        sum
    }

    /// The least item, or the first of several.
    fn least(mut self) -> Option<Self::Item>
    where
        Self::Item: Ord,
    {
        let mut best = self.next()?;
        for item in self {
            if item < best {
                best = item;
            }
        }
        Some(best)
    }

    /// The greatest item, or the last of several.
    fn greatest(mut self) -> Option<Self::Item>
    where
        Self::Item: Ord,
    {
        let mut best = self.next()?;
        for item in self {
            if item >= best {
                best = item;
            }
        }
        Some(best)
    }

    /// The item with the least key, or the first of several.
    fn least_by_key<K: Ord>(mut self, mut key: impl FnMut(&Self::Item) -> K) -> Option<Self::Item> {
        let mut best = self.next()?;
        let mut best_key = key(&best);
        for item in self {
            let item_key = key(&item);
            if item_key < best_key {
                (best, best_key) = (item, item_key);
            }
        }
        Some(best)
    }

    /// The item with the greatest key, or the last of several.
    fn greatest_by_key<K: Ord>(
        mut self,
        mut key: impl FnMut(&Self::Item) -> K,
    ) -> Option<Self::Item> {
        let mut best = self.next()?;
        let mut best_key = key(&best);
        for item in self {
            let item_key = key(&item);
            if item_key >= best_key {
                (best, best_key) = (item, item_key);
            }
        }
        Some(best)
    }
}

impl<Items: Iterator> Reduce for Items {}

/// Overrides an iterator's searches with plain loops. `filter` and `filter_map` call them too.
macro_rules! plain_searches {
    () => {
        fn find<F: FnMut(&Self::Item) -> bool>(&mut self, mut is_wanted: F) -> Option<Self::Item> {
            loop {
                let Some(item) = self.next() else { break None };
                if is_wanted(&item) {
                    break Some(item);
                }
            }
        }

        fn find_map<U, F: FnMut(Self::Item) -> Option<U>>(&mut self, mut pick: F) -> Option<U> {
            loop {
                let Some(item) = self.next() else { break None };
                if let found @ Some(_) = pick(item) {
                    break found;
                }
            }
        }

        fn any<F: FnMut(Self::Item) -> bool>(&mut self, mut holds: F) -> bool {
            loop {
                let Some(item) = self.next() else { break false };
                if holds(item) {
                    break true;
                }
            }
        }

        fn all<F: FnMut(Self::Item) -> bool>(&mut self, mut holds: F) -> bool {
            loop {
                let Some(item) = self.next() else { break true };
                if !holds(item) {
                    break false;
                }
            }
        }
    };
}
pub(super) use plain_searches;

/// Maps an array of two.
pub trait MapBoth<T> {
    /// What `change` gives for the first, and then for the second.
    fn map_both<U>(self, change: impl FnMut(T) -> U) -> [U; 2];
}

impl<T> MapBoth<T> for [T; 2] {
    fn map_both<U>(self, mut change: impl FnMut(T) -> U) -> [U; 2] {
        let [first, second] = self;
        [change(first), change(second)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_the_standard_methods() {
        for length in 0..20_u32 {
            let items = || (0..length).map(|at| (at.wrapping_mul(2_654_435_761) % 5, at));
            let keys = || items().map(|(key, _)| key);
            assert_eq!(items().collect_vec(), Vec::from_iter(items()));
            assert_eq!((keys().tally(), keys().total()), (length as usize, keys().sum()));
            assert_eq!((keys().least(), keys().greatest()), (keys().min(), keys().max()));
            assert_eq!(items().least_by_key(|item| item.0), items().min_by_key(|item| item.0));
            assert_eq!(items().greatest_by_key(|item| item.0), items().max_by_key(|item| item.0));
        }
    }
}
