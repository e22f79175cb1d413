//! A map and a set in sorted vectors.
//!
//! Every user compiles this crate, and each use of a B-tree with new types costs them about
//! 4,000 lines of LLVM IR. These cost a few hundred, and are faster unoptimised.
//! Inserting moves the later entries, which the budgets of the passes keep cheap.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::ops::{Deref, Index};

/// The position at which the comparison gives `Equal`, or else that of the first item which is greater. As a function
/// with a closure, it would compile to several for each type.
macro_rules! search {
    ($items:expr, |$item:ident| $comparison:expr) => {{
        let items = $items;
        let (mut low, mut high) = (0, items.len());
        while low < high {
            let middle = (low + high) >> 1;
            let $item = &items[middle];
            match $comparison {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Ok(middle),
                Ordering::Greater => high = middle,
            }
        }
        Err(low)
    }};
}

/// A map that iterates in the order of its keys.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map<K, V>(Vec<(K, V)>);

impl<K: Ord, V> Map<K, V> {
    /// An empty map.
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// The value of a key.
    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        match self.find(key) {
            Ok(at) => Some(&self.0.as_slice()[at].1),
            Err(_) => None,
        }
    }

    /// Whether a key has a value.
    pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.find(key).is_ok()
    }

    /// Sets the value of a key, and returns the one that it had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.find(&key) {
            Ok(at) => return Some(std::mem::replace(&mut self.0.as_mut_slice()[at].1, value)),
            Err(at) => self.0.insert(at, (key, value)),
        }
        None
    }

    /// The place of a key, to be filled if it is empty.
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        Entry { found: self.find(&key), entries: &mut self.0, key }
    }

    /// The keys, in order.
    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.0.iter().map(|entry| &entry.0)
    }

    /// The values, in the order of their keys.
    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.0.iter().map(|entry| &entry.1)
    }

    fn find<Q: Ord + ?Sized>(&self, key: &Q) -> Result<usize, usize>
    where
        K: Borrow<Q>,
    {
        search!(self.0.as_slice(), |entry| entry.0.borrow().cmp(key))
    }
}

/// The place of a key in a [`Map`].
pub struct Entry<'a, K, V> {
    entries: &'a mut Vec<(K, V)>,
    found: Result<usize, usize>,
    key: K,
}

impl<'a, K, V> Entry<'a, K, V> {
    /// The value, which `make` gives if there was none.
    pub fn or_insert_with(self, make: impl FnOnce() -> V) -> &'a mut V {
        let (Ok(at) | Err(at)) = self.found;
        if let Err(at) = self.found {
            self.entries.insert(at, (self.key, make()));
        }
        &mut self.entries.as_mut_slice()[at].1
    }

    /// The value, which `make` gives for the key if there was none.
    pub fn or_insert_with_key(self, make: impl FnOnce(&K) -> V) -> &'a mut V {
        let (Ok(at) | Err(at)) = self.found;
        if self.found.is_err() {
            let value = make(&self.key);
            self.entries.insert(at, (self.key, value));
        }
        &mut self.entries[at].1
    }

    /// The value, which is `value` if there was none.
    pub fn or_insert(self, value: V) -> &'a mut V {
        self.or_insert_with(|| value)
    }

    /// The value, which is the default if there was none.
    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }
}

impl<K: Ord + Borrow<Q>, Q: Ord + ?Sized, V> Index<&Q> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

impl<K: Ord, V> Extend<(K, V)> for Map<K, V> {
    fn extend<Entries: IntoIterator<Item = (K, V)>>(&mut self, entries: Entries) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

/// A set that iterates in order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Set<T>(Vec<T>);

impl<T: Ord> Set<T> {
    /// An empty set.
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// Whether this is a member.
    pub fn contains<Q: Ord + ?Sized>(&self, member: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.find(member).is_ok()
    }

    /// Whether all its members are in `other`.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.iter().all(|member| other.contains(member))
    }

    /// Whether none of its members is in `other`.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        !self.iter().any(|member| other.contains(member))
    }

    /// Adds a member, and says whether it is new.
    pub fn insert(&mut self, member: T) -> bool {
        let Err(at) = self.find(&member) else { return false };
        self.0.insert(at, member);
        true
    }

    /// Takes the greatest member out.
    pub fn pop_last(&mut self) -> Option<T> {
        self.0.pop()
    }

    fn find<Q: Ord + ?Sized>(&self, member: &Q) -> Result<usize, usize>
    where
        T: Borrow<Q>,
    {
        search!(self.0.as_slice(), |other| other.borrow().cmp(member))
    }
}

impl<T: Ord> Extend<T> for Set<T> {
    fn extend<Members: IntoIterator<Item = T>>(&mut self, members: Members) {
        for member in members {
            self.insert(member);
        }
    }
}

/// Makes a collection read like the slice of its items.
macro_rules! collection {
    ($name:ident<$key:ident $(, $value:ident)?> of $item:ty) => {
        impl<$key $(, $value)?> Default for $name<$key $(, $value)?> {
            fn default() -> Self {
                Self(Vec::new())
            }
        }

        impl<$key $(, $value)?> Deref for $name<$key $(, $value)?> {
            type Target = [$item];

            fn deref(&self) -> &[$item] {
                &self.0
            }
        }

        impl<$key: Ord $(, $value)?> FromIterator<$item> for $name<$key $(, $value)?> {
            fn from_iter<Items: IntoIterator<Item = $item>>(items: Items) -> Self {
                let mut collection = Self::new();
                collection.extend(items);
                collection
            }
        }

        impl<$key $(, $value)?> IntoIterator for $name<$key $(, $value)?> {
            type Item = $item;
            type IntoIter = std::vec::IntoIter<$item>;

            fn into_iter(self) -> Self::IntoIter {
                self.0.into_iter()
            }
        }
    };
}
collection!(Map < K, V > of(K, V));
collection!(Set<T> of T);

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use super::*;

    #[test]
    fn they_agree_with_the_standard_collections() {
        let (mut map, mut set) = (Map::new(), Set::new());
        let (mut standard_map, mut standard_set) = (BTreeMap::new(), BTreeSet::new());
        for step in 0..500_u32 {
            let key = step.wrapping_mul(2_654_435_761) % 97;
            assert_eq!(map.get(&key), standard_map.get(&key));
            assert_eq!(set.contains(&key), standard_set.contains(&key));
            assert_eq!(set.insert(key), standard_set.insert(key));
            if step % 2 == 0 {
                assert_eq!(map.insert(key, step), standard_map.insert(key, step));
            } else {
                assert_eq!(map.entry(key).or_insert(step), standard_map.entry(key).or_insert(step));
            }
        }
        assert!(map.into_iter().eq(standard_map) && set.into_iter().eq(standard_set));
    }
}
