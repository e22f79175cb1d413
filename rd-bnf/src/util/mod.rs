//! Containers that every pass uses.

mod bit_set;
mod collect;
mod graph;
mod hash;
mod ids;
mod sort;
mod sorted;

pub use crate::define_id;
pub use bit_set::BitSet;
pub use collect::CollectVec;
pub use graph::{cycles, post_order};
pub use hash::FastMap;
pub use ids::{Id, IdVec};
pub use sort::Order;
pub use sorted::{Entry, Map, Set};
