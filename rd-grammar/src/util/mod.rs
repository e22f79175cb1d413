//! Containers that every pass uses.

mod bit_set;
mod graph;
mod hash;
mod ids;

pub use bit_set::BitSet;
pub use graph::cycles;
pub use hash::FastMap;
pub(crate) use ids::define_id;
pub use ids::{Id, IdVec};
