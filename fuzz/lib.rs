//! What the targets hold true of every input.

use rd_cli::{Interpreter, Parser};
use rd_grammar::Outcome;
use rd_grammar::source::Source;
use rd_grammar::syntax;
use rd_runtime::{Error, ErrorKind, Tree};

/// A grammar gets a parser or an error, and each diagnostic points into its text.
pub fn check_grammar(text: &str) -> Option<Outcome> {
    // The fuzzer must not make up paths to read.
    if text.contains("include") {
        return None;
    }
    let source = Source::new("fuzz.rd", text);
    let mut outcome = rd_grammar::compile(syntax::parse_text(source, ".".as_ref()));
    let module = rd_grammar::generate(&mut outcome);
    assert_eq!(module.is_none(), outcome.has_errors());
    if let Some(file) = outcome.file().filter(|it| module.is_none() && it.header.location.is_some())
    {
        assert!(rd_grammar::generate_outline(file).is_some());
    }
    let labels = outcome.diagnostics.iter().flat_map(|it| &it.labels);
    for extent in labels.filter_map(|label| label.location.extent) {
        assert!(outcome.sources[extent.source].text.get(extent.range()).is_some());
    }
    rd_grammar::diagnostics::for_rustc(&outcome.diagnostics, &outcome.sources);
    Some(outcome)
}

/// The texts of an input that holds several, with a line `===` between them.
pub fn parts(input: &str) -> impl Iterator<Item = &str> {
    input.split("\n===\n")
}

/// The first part is a grammar without its `header`, and the others are texts for its parser.
pub fn check_rules(header: &str, input: &str) {
    let mut parts = parts(input);
    let outcome = check_grammar(&format!("{header} {}", parts.next().unwrap_or_default()));
    let compiled = outcome.as_ref().and_then(Outcome::compiled);
    if let Some(interpreter) = compiled.and_then(|compiled| Interpreter::new(compiled).ok()) {
        parts.for_each(|src| drop(check_parser(interpreter.first(), src)));
    }
}

/// Trees, recovery and completion agree with the plain parse, whose result this gives.
pub fn check_parser(parser: Parser<'_>, src: &str) -> Result<(), Error> {
    let plain = parser.parse(src);
    check_tree(src, &parser.tree(src), plain.as_ref().err());
    check_errors(src, &parser.errors(src), plain.as_ref().err());
    parser.complete(src, some_offset(src));
    plain
}

/// A tree holds its input, its spans nest, and its first error is that of the plain parse.
pub fn check_tree<R>(src: &str, tree: &Tree<'_, R>, plain: Option<&Error>) {
    assert_eq!(tree.text(), src);
    for node in tree.root().descendants() {
        let mut end = node.span().start;
        for child in node.children() {
            assert!(end <= child.span().start && child.span().end <= node.span().end);
            end = child.span().end;
        }
    }
    check_errors(src, tree.errors(), plain);
}

/// The errors of recovery begin with that of the plain parse, and each can be shown.
pub fn check_errors(src: &str, errors: &[Error], plain: Option<&Error>) {
    // A tree runs no action, and the stack that a level of nesting takes differs.
    if plain.is_none_or(|it| matches!(it.kind(), ErrorKind::Syntax | ErrorKind::Lexical)) {
        assert_eq!(errors.first().map(Error::to_string), plain.map(Error::to_string));
    }
    for error in errors.iter().chain(plain) {
        assert!(src.get(error.span().range()).is_some());
        assert!(error.render("fuzz", src).contains("fuzz"));
    }
}

/// An offset that the input itself picks. It may lie inside a character, or past the end.
pub fn some_offset(src: &str) -> usize {
    src.bytes().map(usize::from).sum::<usize>() % (src.len() + 2)
}
