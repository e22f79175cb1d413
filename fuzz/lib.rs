//! What the targets hold true of every input.

use rd_grammar::source::Source;
use rd_grammar::syntax;
use rd_runtime::{Error, ErrorKind, Tree};

/// A grammar gets a parser or an error, and each diagnostic points into its text.
pub fn check_grammar(text: &str) {
    // The fuzzer must not make up paths to read.
    if text.contains("include") {
        return;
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
