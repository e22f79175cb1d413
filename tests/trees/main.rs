//! Trees, traces and errors as users meet them: through the macro.

#[path = "../common/depth.rs"]
pub mod depth;

mod highlight;
mod navigation;
mod saved_input;
mod textbook;
