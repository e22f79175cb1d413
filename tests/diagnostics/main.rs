//! What rd says about faulty grammars. How rustc prints it is tested in `tests/ui`.

#[path = "../common/depth.rs"]
pub mod depth;
#[path = "../support/mod.rs"]
pub mod support;

mod causes;
mod conflicts;
mod includes;
mod limits;
mod manual;
mod mutations;
mod output;

use std::path::Path;

use rd_grammar::source::Source;
use rd_grammar::{Outcome, syntax};

/// All that `rd check` finds in a text.
fn check_in(text: &str, folder: &Path) -> Outcome {
    let mut outcome = rd_grammar::compile(syntax::parse_text(Source::new("grammar", text), folder));
    rd_grammar::generate(&mut outcome);
    outcome
}

/// The same, with a `mod` line in front unless the text has one.
fn check(text: &str) -> Outcome {
    let header = if text.contains("mod ") { "" } else { "mod example; " };
    check_in(&format!("{header}{text}"), Path::new(env!("CARGO_MANIFEST_DIR")))
}

/// The code of each diagnostic, and the text that it points at.
fn summary(outcome: &Outcome) -> Vec<String> {
    let summarise = |diagnostic: &rd_grammar::diagnostics::Diagnostic| {
        let at = diagnostic.labels[0].location.extent.expect("it is in the text");
        format!("{} {}", diagnostic.code.name(), &outcome.sources[at.source].text[at.range()])
    };
    outcome.diagnostics.iter().map(summarise).collect()
}
