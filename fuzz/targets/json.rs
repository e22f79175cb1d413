//! Any text through the JSON examples: to a value, to a tree, and with recovery.

#![no_main]

#[path = "../../examples/json/grammar.rs"]
mod grammar;
#[path = "../../examples/json/validator.rs"]
mod validator;
#[path = "../../examples/json/value.rs"]
mod value;

use validator::json;

libfuzzer_sys::fuzz_target!(|src: &str| {
    let plain = json::value(src).err();
    rd_fuzz::check_tree(src, &json::value_parser().tree(src), plain.as_ref());
    rd_fuzz::check_errors(src, &json::value_parser().recover(src).1, plain.as_ref());
    let _ = json::value_parser().complete(src, rd_fuzz::some_offset(src));

    if let Ok(value) = grammar::json::value(src) {
        assert_eq!(plain, None);
        assert_eq!(json::value(&value.to_string()), Ok(()));
    }
});
