//! What `rd explain`, `rd sample`, `rd diagram` and the formats of `rd parse` make of a grammar.

mod diagram;
mod explain;
mod formats;
mod sample;

use std::fs;
use std::path::Path;

use rd_grammar::source::Source;
use rd_grammar::{Compiled, Stage, syntax};

/// Compiles a grammar, which may have conflicts.
fn compile(text: &str) -> Compiled {
    planned(syntax::parse_text(Source::new("test.rd", text), Path::new(".")))
}

fn planned(parsed: syntax::Parsed) -> Compiled {
    let outcome = rd_grammar::compile(parsed);
    let Stage::Planned(compiled) = outcome.stage else { panic!("{:#?}", outcome.diagnostics) };
    compiled
}

/// Every grammar of the examples whose folder's name starts with `prefix`.
fn examples(prefix: &str) -> Vec<Compiled> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let list =
        |folder: &Path| fs::read_dir(folder).into_iter().flatten().map(|it| it.unwrap().path());
    let mut grammars = Vec::new();
    for example in list(&root.join("examples")) {
        if !example.file_name().unwrap().to_string_lossy().starts_with(prefix) {
            continue;
        }
        for file in list(&example).chain([example.clone()]) {
            let text = fs::read_to_string(&file).unwrap_or_default();
            if file.extension().is_some_and(|it| it == "rs") && text.contains("grammar! {") {
                let source = Source::new(&file.display().to_string(), &text);
                grammars.extend(syntax::parse_rust(source, root).into_iter().map(planned));
            }
        }
    }
    assert!(!grammars.is_empty());
    grammars
}
