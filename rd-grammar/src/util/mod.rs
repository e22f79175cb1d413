//! Containers that every pass uses.

mod bit_set;
mod hash;
mod ids;

pub use bit_set::BitSet;
pub use hash::FastMap;
pub(crate) use ids::define_id;
pub use ids::{Id, IdVec};
