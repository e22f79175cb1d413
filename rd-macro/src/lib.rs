//! The `grammar!` macro of the rd parser generator.
