//! Small grammars with known right results, from textbooks and from users of other generators.

mod choices;
mod linear;
mod nesting;
mod precedence;
mod reports;
mod textbook;

/// Where an error is and what it expects, as `1:5 NUM "("`.
fn complaint<T: std::fmt::Debug>(result: Result<T, rd_runtime::Error>) -> String {
    let error = result.unwrap_err();
    let mut expected = error.expected().to_vec();
    expected.sort();
    format!("{}:{} {}", error.line(), error.column(), expected.join(" "))
}

/// The codes of the errors in a grammar.
fn refusals(grammar: &str) -> Vec<&'static str> {
    let source = rd_grammar::source::Source::new("case.rd", grammar);
    let outcome = rd_grammar::compile(rd_grammar::syntax::parse_text(source, ".".as_ref()));
    outcome.diagnostics.iter().filter(|it| it.is_error()).map(|it| it.code.name()).collect()
}

/// Runs `work` on a thread with a stack of this size.
fn with_stack<T: Send>(kibibytes: usize, work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(kibibytes * 1024);
        thread.spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

/// `middle` within `depth` pairs of brackets.
fn nest(opener: &str, middle: &str, closer: &str, depth: usize) -> String {
    [&opener.repeat(depth), middle, &closer.repeat(depth)].concat()
}
