//! Any rules with their open choices left to run time, and any texts through their parser.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| rd_fuzz::check_rules("#[ordered] mod fuzz;", input));
