//! A stable sort that is compiled once. The standard ones are compiled anew for each type and
//! closure, at about 2,000 lines of LLVM IR each in every user's build.

use std::cmp::Ordering;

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
        let order = sorted_positions(self.len(), &|left, right| self[left].cmp(&self[right]));
        rearrange(order, &mut |left, right| self.swap(left, right));
    }

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        let mut keys = Vec::new();
        for item in self.iter() {
            keys.push(key(item));
        }
        let order = sorted_positions(keys.len(), &|left, right| keys[left].cmp(&keys[right]));
        rearrange(order, &mut |left, right| self.swap(left, right));
    }
}

fn sorted_positions(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..length).collect();
    positions.sort_by(|&left, &right| compare(left, right));
    positions
}

/// Brings the item at `order[at]` to `at`, one cycle of the permutation after another.
fn rearrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..order.len() {
        let mut at = first;
        loop {
            let source = std::mem::replace(&mut order[at], at);
            if source == first || source == at {
                break;
            }
            swap(at, source);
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
