//! Trees, traces and errors as users meet them: through the macro.

mod highlight;
mod navigation;
mod saved_input;
mod textbook;
