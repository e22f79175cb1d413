//! How fast the parsers build, and how large they are.

mod app;
pub mod languages;
mod toml;
mod yacc;

use std::path::Path;
use std::time::Duration;

use app::{App, source};
use rd_benches::table::Line;
pub use toml::toml;

const LALRPOP: &[&str] = &["lalrpop-util", "logos"];

/// Each peer, its module and its dependencies.
const JSON_PEERS: [(&str, &str, &[&str]); 6] = [
    ("pest", "pest", &["pest", "pest_derive"]),
    ("rust-peg", "peg", &["peg"]),
    ("winnow", "winnow", &["winnow"]),
    ("chumsky", "chumsky", &["chumsky"]),
    ("LALRPOP with Logos", "lalrpop", LALRPOP),
    ("serde_json", "serde_json", &["serde", "serde_json"]),
];

/// A program that gives standard input to the function `parse`, and shows the result or the error.
fn main_file(modules: &str, parse: &str) -> String {
    format!(
        "{modules}
        fn main() {{
            let src = std::io::read_to_string(std::io::stdin()).unwrap();
            match {parse}(&src) {{
                Ok(value) => println!(\"{{value:?}}\"),
                Err(error) => eprintln!(\"{{error}}\"),
            }}
        }}"
    )
}

fn json_app(name: &str, dependencies: &[&str], parser: &str, parse: &str) -> App {
    let app = App::new(&format!("json-{name}"), dependencies);
    app.write("src/main.rs", &main_file("mod json { mod value; pub mod parser; }", parse));
    app.write("src/json/value.rs", &source("examples/json/value.rs"));
    app.write("src/json/parser.rs", parser);
    if dependencies == LALRPOP {
        app.write("src/json/grammar.lalrpop", &source("benches/peers/src/json/grammar.lalrpop"));
    }
    app
}

pub fn json() {
    let grammar = source("examples/json/grammar.rs");
    let ours = json_app("rd", &["rd-runtime"], &grammar, "json::parser::json::value");
    let peers = JSON_PEERS.map(|(name, module, dependencies)| {
        let parser = source(&format!("benches/peers/src/json/{module}.rs"));
        (name, json_app(module, dependencies, &parser, "json::parser::parse"))
    });
    let work = "Clean debug build, JSON";
    let [(name, pest), others @ ..] = &peers;
    let [our_time, theirs] = best_of_five(|_| {
        [&ours, pest].map(|app| {
            app.clean();
            app.build()
        })
    });
    Line::ratio(work, name, our_time, theirs).print();
    others.iter().for_each(|(name, app)| Line::ratio(work, name, our_time, app.build()).print());

    let echo = "pub fn parse(src: &str) -> Result<&str, String> { Ok(src) }";
    let bare = json_app("none", &[], echo, "json::parser::parse").release_size();
    let growth = |app: &App| (app.release_size() - bare) as f64 / 1024.0;
    let our_growth = growth(&ours);
    for (name, app) in &peers {
        let theirs = growth(app);
        Line::new("Growth of the stripped binary, JSON", name, our_growth / theirs)
            .from(format!("{our_growth:.0} KiB"), format!("{theirs:.0} KiB"))
            .print();
    }
}

pub fn lua() {
    let new = |name, dependencies, parser: &str, parse| {
        let app = App::new(name, dependencies);
        let modules = "mod lua { mod ast; mod strings; pub mod parser; }";
        app.write("src/main.rs", &main_file(modules, parse));
        app.write("src/lua/ast.rs", &source("examples/lua/ast.rs"));
        app.write("src/lua/strings.rs", &source("examples/lua/strings.rs"));
        app.write("src/lua/parser.rs", &source(parser));
        app
    };
    let (rd, lalrpop) = ("examples/lua/grammar.rs", "benches/peers/src/lua/grammar.lalrpop");
    let ours = new("lua-rd", &["rd-runtime"], rd, "lua::parser::lua::chunk");
    let theirs =
        new("lua-lalrpop", LALRPOP, "benches/peers/src/lua/lalrpop.rs", "lua::parser::parse");
    theirs.write("src/lua/grammar.lalrpop", &source(lalrpop));
    let clean = ours.build();
    Line::ratio("Clean debug build, Lua", "LALRPOP with Logos", clean, theirs.build()).print();

    // The edit gives `stat` one more alternative, and the next takes it away.
    let versions = |path, added: &str, before: &str| {
        let text = source(path);
        assert!(text.contains(before));
        [text.replace(before, &format!("{added} {before}")), text]
    };
    let our_texts = versions(rd, r#"| "goto" Numeral => { Stat::Break }"#, r#"| "break" =>"#);
    let their_texts = versions(lalrpop, r#""goto" Numeral => Stat::Break,"#, r#""break" => Stat"#);
    let [again, theirs] = best_of_five(|round| {
        ours.write("src/lua/parser.rs", &our_texts[round % 2]);
        theirs.write("src/lua/grammar.lalrpop", &their_texts[round % 2]);
        [ours.build(), theirs.build()]
    });
    let work = "Debug rebuild after editing the Lua grammar";
    Line::ratio(work, "LALRPOP with Logos", again, theirs).print();
    let work = "Expansion of the Lua grammar";
    Line::ratio(work, "its own clean build", ours.expansion(), clean).print();
}

pub fn yacc(file: &Path) {
    let text =
        std::fs::read_to_string(file).unwrap_or_else(|it| panic!("{}: {it}", file.display()));
    let grammar = yacc::Grammar::read(&text)
        .unwrap_or_else(|it| panic!("{}", it.render(file.display(), &text)));
    let (ours, theirs) = (App::new("yacc-rd", &["rd-runtime"]), App::new("yacc-lalrpop", LALRPOP));
    let (parser, parse) = grammar.for_rd();
    ours.write("src/main.rs", &main_file(&parser, &parse));
    let (parser, rules) = grammar.for_lalrpop();
    theirs.write("src/main.rs", &main_file(&parser, "parse"));
    theirs.write("src/grammar.lalrpop", &rules);
    let (name, clean) = (file.file_name().unwrap().display(), ours.build());
    let work = format!("Clean debug build, {name}");
    Line::ratio(work, "LALRPOP with Logos", clean, theirs.build()).print();
    Line::ratio(format!("Expansion of {name}"), "its own clean build", ours.expansion(), clean)
        .print();
}

/// The best time of each of two applications, which take turns.
fn best_of_five(round: impl FnMut(usize) -> [Duration; 2]) -> [Duration; 2] {
    let rounds = [0, 1, 2, 3, 4].map(round);
    [0, 1].map(|app| rounds.iter().map(|times| times[app]).min().unwrap())
}
