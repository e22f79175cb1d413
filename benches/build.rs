//! Joins the tokens of the example `lua` to rules for `#[ast]`, so that both sides lex alike.

use std::{env, fs, path::Path};

const EXAMPLE: &str = "../examples/lua/grammar.rs";
const RULES: &str = "src/typed_tree/rules.rd";

fn main() {
    let [example, rules] = [EXAMPLE, RULES].map(|path| {
        println!("cargo::rerun-if-changed={path}");
        fs::read_to_string(path).expect(path)
    });
    let (_, body) = example.split_once("pub mod lua;").expect("the example has a header");
    let (tokens, _) = body.split_once("pub chunk").expect("the example's rules start at `chunk`");
    let modules =
        [("bare", rules.replace("#[boxed]", "")), ("boxed", rules)].map(|(name, rules)| {
            format!("rd_runtime::grammar! {{ #[ast] mod {name}; {tokens} {rules} }}\n")
        });
    let folder = env::var_os("OUT_DIR").expect("Cargo sets it");
    fs::write(Path::new(&folder).join("typed_lua.rs"), modules.concat()).expect("it is writable");
}
