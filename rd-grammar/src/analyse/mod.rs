//! What can be told of each rule from the grammar alone.

mod sets;
mod shortest;

pub use sets::{Analysis, Guards};
pub use shortest::Shortest;
