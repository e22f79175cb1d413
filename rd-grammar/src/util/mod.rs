//! Containers that every pass uses.

mod bit_set;
mod collect;
mod graph;
mod hash;
mod ids;
mod sort;
mod sorted;

pub use bit_set::BitSet;
pub use collect::CollectVec;
pub use graph::cycles;
pub(crate) use graph::post_order;
pub use hash::FastMap;
pub(crate) use ids::define_id;
pub use ids::{Id, IdVec};
pub(crate) use sort::Order;
pub use sorted::{Entry, Map, Set};
