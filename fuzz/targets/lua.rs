//! Any text through the Lua example: to its typed tree, to a lossless one, and with recovery.

#![no_main]

#[path = "../../examples/lua/ast.rs"]
mod ast;
#[path = "../../examples/lua/grammar.rs"]
mod grammar;
#[path = "../../examples/lua/strings.rs"]
mod strings;

use grammar::lua;

libfuzzer_sys::fuzz_target!(|src: &str| {
    let plain = lua::chunk(src).err();
    rd_fuzz::check_tree(src, &lua::chunk_parser().tree(src), plain.as_ref());
    rd_fuzz::check_errors(src, &lua::chunk_parser().recover(src).1, plain.as_ref());
    let _ = lua::chunk_parser().complete(src, rd_fuzz::some_offset(src));
    let _ = lua::chunk_parser().prefix(src);
});
