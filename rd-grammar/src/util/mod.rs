//! Containers that every pass uses.

mod bit_set;
mod ids;

pub use bit_set::BitSet;
pub(crate) use ids::define_id;
pub use ids::{Id, IdVec};
