//! Whole languages against tree-sitter. Each race is an application of its own, since the grammars of
//! Java and Go are outside input. Its source is in `benches/language`.

use std::ffi::OsString;
use std::{env, fs};

use rd_benches::table::Line;

use super::app::{App, import, source};

/// ANTLR's grammar, imported: the race, and the time to build it.
pub fn java() {
    let (Some(grammar), Some(files)) =
        (env::var_os("RD_JAVA_GRAMMAR"), env::var_os("RD_JAVA_FILES"))
    else {
        return;
    };
    let imported = import(grammar.as_ref());
    java_builds(&imported);
    race("java", &[("grammar.rd", imported)], files);
}

/// The specification's grammar, as the manual makes it.
pub fn go() {
    if let (Some(grammar), Some(files)) = (env::var_os("RD_GO_GRAMMAR"), env::var_os("RD_GO_FILES"))
    {
        race("go", &[("grammar.rd", fs::read_to_string(grammar).unwrap())], files);
    }
}

/// The example's grammar.
pub fn lua() {
    let modules = ["ast", "grammar", "strings"].map(|name| {
        (format!("src/language/{name}.rs"), source(&format!("examples/lua/{name}.rs")))
    });
    let modules = modules.each_ref().map(|(path, text)| (path.as_str(), text.clone()));
    race("lua", &modules, env::var_os("RD_LUA_FILES").expect("RD_LUA_FILES names a folder"));
}

fn race(language: &str, own_files: &[(&str, String)], inputs: OsString) {
    let peer = format!("tree-sitter-{language}");
    let app = App::new(&peer, &["rd-runtime", "cpu-time", "tree-sitter", &peer]);
    app.write("src/main.rs", &source("benches/language/main.rs"));
    app.write("src/language.rs", &source(&format!("benches/language/{language}.rs")));
    app.write("src/race.rs", &source("benches/src/race.rs"));
    app.write("src/table.rs", &source("benches/src/table.rs"));
    app.write("go_parser.go", &source("benches/language/go_parser.go"));
    own_files.iter().for_each(|(path, text)| app.write(path, text));
    app.fetch();
    print!("{}", app.run_release(&[inputs]));
}

fn java_builds(grammar: &str) {
    let app = App::new("java", &["rd-runtime"]);
    app.write("src/main.rs", "fn main() {}");
    app.build();
    app.write("grammar.rd", grammar);
    let main = r#"rd_runtime::grammar! { include "grammar.rd"; }
        fn main() {
            let src = std::io::read_to_string(std::io::stdin()).unwrap();
            println!("{:?} {}", java_parser::compilationUnit(&src), java_parser::compilationUnit_parser().tree(&src));
        }"#;
    app.write("src/main.rs", main);
    let work = "Seconds that ANTLR's Java grammar adds to a debug build";
    Line::new(work, "", app.build().as_secs_f64()).print();
    let edited =
        grammar.replace("\nstatement ::= ", "\nstatement ::= \"goto\" identifier \";\" | ");
    assert_ne!(edited, grammar);
    app.write("grammar.rd", &edited);
    Line::new("Seconds to build again after an edit to it", "", app.build().as_secs_f64()).print();
}
