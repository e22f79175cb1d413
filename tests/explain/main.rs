//! What `rd explain`, `rd sample`, `rd diagram` and the formats of `rd parse` make of a grammar.

#[path = "../common/compiler.rs"]
pub mod compiler;
#[path = "../support/corpus.rs"]
pub mod corpus;
#[path = "../common/depth.rs"]
pub mod depth;

mod diagram;
mod explain;
mod formats;
mod sample;

use std::path::Path;

use rd_grammar::source::Source;
use rd_grammar::{Compiled, Stage, syntax};

/// Compiles a grammar, which may have conflicts.
fn compile(text: &str) -> Compiled {
    planned(compiler::parse(text))
}

fn planned(parsed: syntax::Parsed) -> Compiled {
    let outcome = rd_grammar::compile(parsed);
    let Stage::Planned(compiled) = outcome.stage else { panic!("{:#?}", outcome.diagnostics) };
    compiled
}

/// Every grammar in a folder of `examples/`, or with `""` in all of them.
fn examples(folder: &str) -> Vec<Compiled> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut grammars = Vec::new();
    for path in corpus::files(&root.join("examples").join(folder), "rs") {
        let corpus::Source { path, text } = corpus::Source::read(path);
        if text.contains("grammar! {") {
            let source = Source::new(&path.display().to_string(), &text);
            grammars.extend(syntax::parse_rust(source, root).into_iter().map(planned));
        }
    }
    assert!(!grammars.is_empty());
    grammars
}
