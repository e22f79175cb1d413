//! Containers and adapters that every pass uses.

mod adapters;
mod bit_set;
mod graph;
mod hash;
mod ids;
mod loops;
mod sort;
mod sorted;

pub use crate::define_id;
pub use adapters::Concat;
pub use bit_set::BitSet;
pub use graph::{cycles, post_order};
pub use hash::FastMap;
pub use ids::{Id, IdVec};
pub use loops::{CollectVec, MapBoth, PushAll, Reduce};
pub use sort::Order;
pub use sorted::{Entry, Map, Set};
