//! `flat_map` and `chain` that only go forwards. Each use of the standard ones compiles up to twenty functions in
//! every user's build.

use super::loops::plain_searches;

/// Joins iterators end to end.
pub trait Concat: Iterator + Sized {
    /// The items of what `expand` gives for each item, as by `flat_map`.
    fn concat_map<Inner: IntoIterator, Expand: FnMut(Self::Item) -> Inner>(
        self,
        expand: Expand,
    ) -> ConcatMap<Self, Expand, Inner::IntoIter> {
        ConcatMap { outer: self, expand, inner: None }
    }

    /// Its items and then the others, as by `chain`.
    fn followed_by<Second: IntoIterator<Item = Self::Item>>(
        self,
        second: Second,
    ) -> FollowedBy<Self, Second::IntoIter> {
        FollowedBy { first: self, is_past_first: false, second: second.into_iter() }
    }
}

impl<Items: Iterator> Concat for Items {}

/// The iterator of [`Concat::concat_map`].
pub struct ConcatMap<Outer, Expand, Inner> {
    outer: Outer,
    expand: Expand,
    inner: Option<Inner>,
}

impl<Outer, Expand, Inner, Expansion> Iterator for ConcatMap<Outer, Expand, Inner>
where
    Outer: Iterator,
    Expand: FnMut(Outer::Item) -> Expansion,
    Expansion: IntoIterator<IntoIter = Inner>,
    Inner: Iterator,
{
    type Item = Inner::Item;

    fn next(&mut self) -> Option<Inner::Item> {
        loop {
            if let Some(inner) = &mut self.inner
                && let item @ Some(_) = inner.next()
            {
                break item;
            }
            let Some(next) = self.outer.next() else { break None };
            self.inner = Some((self.expand)(next).into_iter());
        }
    }

    plain_searches!();
}

/// The iterator of [`Concat::followed_by`].
pub struct FollowedBy<First, Second> {
    first: First,
    is_past_first: bool,
    second: Second,
}

impl<First: Iterator, Second: Iterator<Item = First::Item>> Iterator for FollowedBy<First, Second> {
    type Item = First::Item;

    fn next(&mut self) -> Option<First::Item> {
        if !self.is_past_first {
            match self.first.next() {
                None => self.is_past_first = true,
                item => return item,
            }
        }
        self.second.next()
    }

    plain_searches!();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_the_standard_adapters() {
        for length in 0..8_u32 {
            let ours = || (0..length).concat_map(|at| 0..at % 3).followed_by(4..length);
            let standard = || (0..length).flat_map(|at| 0..at % 3).chain(4..length);
            assert!(ours().eq(standard()));
            for bound in 0..8 {
                let half = |item: u32| (item > bound).then_some(item / 2);
                assert_eq!(
                    ours().find(|&item| item > bound),
                    standard().find(|&item| item > bound)
                );
                assert_eq!(ours().find_map(half), standard().find_map(half));
                assert_eq!(ours().any(|item| item > bound), standard().any(|item| item > bound));
                assert_eq!(ours().all(|item| item < bound), standard().all(|item| item < bound));
            }
        }
    }
}
