//! Any rules as a grammar of characters, and any texts through its parser.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| {
    rd_fuzz::check_rules("#[characters] #[ordered] mod fuzz;", input);
});
