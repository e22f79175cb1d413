//! Any text as a grammar, through the whole compiler.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| drop(rd_fuzz::check_grammar(text)));
