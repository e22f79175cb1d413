//! Collecting that is cheap to compile. The standard way picks among specialisations, which takes
//! about twenty functions for each iterator, in every user's build.

/// Collects an iterator by a plain loop.
pub trait CollectVec: Iterator + Sized {
    /// The items, in order.
    #[expect(clippy::while_let_on_iterator, reason = "`for` would compile one more function")]
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }
}

impl<Items: Iterator> CollectVec for Items {}
