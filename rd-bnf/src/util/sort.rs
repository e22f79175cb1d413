//! A stable sort that is compiled once. The standard ones are compiled anew for each type and
//! closure, at about 2,000 lines of LLVM IR each in every user's build.

use super::CollectVec;

/// Sorts a slice, keeping the order of equal items.
pub trait Order<T> {
    /// Sorts by the items themselves.
    fn order(&mut self)
    where
        T: Ord;

    /// Sorts by a key, which is computed once for each item.
    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Order<T> for [T] {
    fn order(&mut self)
    where
        T: Ord,
    {
        rearrange(sorted_positions(self.len(), &&*self), &mut { self });
    }

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        let mut keys = Vec::new();
        for item in &*self {
            keys.push(key(item));
        }
        rearrange(sorted_positions(self.len(), &keys.as_slice()), &mut { self });
    }
}

/// A slice whose type is hidden. A `dyn Fn` would compile three functions, and anew for each sort.
trait Compare {
    fn is_less(&self, left: usize, right: usize) -> bool;
}

impl<T: Ord> Compare for &[T] {
    fn is_less(&self, left: usize, right: usize) -> bool {
        matches!(T::cmp(&self[left], &self[right]), std::cmp::Ordering::Less)
    }
}

trait Swap {
    fn exchange(&mut self, left: usize, right: usize);
}

impl<T> Swap for &mut [T] {
    fn exchange(&mut self, left: usize, right: usize) {
        self.swap(left, right);
    }
}

/// A merge sort, from the bottom up.
fn sorted_positions(length: usize, items: &dyn Compare) -> Vec<usize> {
    let (mut positions, mut merged) = ((0..length).collect_vec(), vec![0; length]);
    let mut width = 1;
    while width < length {
        let (from, to) = (positions.as_slice(), merged.as_mut_slice());
        let mut at = 0;
        while at < length {
            let (middle, end) = (length.min(at + width), length.min(at + 2 * width));
            let (mut left, mut right) = (at, middle);
            while at < end {
                let takes_right =
                    left == middle || right < end && items.is_less(from[right], from[left]);
                let source = if takes_right { &mut right } else { &mut left };
                to[at] = from[*source];
                *source += 1;
                at += 1;
            }
        }
        (positions, merged, width) = (merged, positions, 2 * width);
    }
    positions
}

/// Brings the item at `order[at]` to `at`, one cycle of the permutation after another.
fn rearrange(mut order: Vec<usize>, items: &mut dyn Swap) {
    for first in 0..order.len() {
        let mut at = first;
        loop {
            let source = std::mem::replace(&mut order[at], at);
            if source == first || source == at {
                break;
            }
            items.exchange(at, source);
            at = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        for length in 0..70_u32 {
            let scattered = |at: u32| ((at + length).wrapping_mul(2_654_435_761) % 11, length - at);
            let mut ours: Vec<(u32, u32)> = (0..length).map(scattered).collect();
            let mut standard = ours.clone();
            ours.order_by_key(|&(key, _)| key);
            standard.sort_by_key(|&(key, _)| key);
            assert_eq!(ours, standard);
            ours.order();
            standard.sort();
            assert_eq!(ours, standard);
        }
    }
}
