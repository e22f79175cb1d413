//! What can be told of each rule from the grammar alone.

mod fragments;
mod meetings;
mod neighbours;
pub mod pairs;
mod sets;
mod shortest;
pub mod subsets;

pub use fragments::Fragments;
pub use meetings::{GaveUp, Meetings};
pub use neighbours::Neighbours;
pub use sets::{Analysis, Guards};
pub use shortest::Shortest;
