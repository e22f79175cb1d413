//! Runs a grammar from its tables, with no generated code.

use rd_grammar::Compiled;
use rd_grammar::grammar::TokenId;
use rd_runtime::__private::{END, INVALID, Lexeme, TRIVIA};

/// All lexemes but the end. They must cover the text.
fn lexemes(compiled: &Compiled, src: &str) -> Vec<Lexeme> {
    let (mut source, mut lexemes) = (rd_cli::tokens(&compiled.lexer, src), Vec::<Lexeme>::new());
    while lexemes.last().is_none_or(|last| last.kind != END) {
        source.fill(&mut lexemes);
    }
    let mut covered = 0;
    for lexeme in &lexemes {
        assert_eq!(lexeme.span.start, covered, "a gap in {src:?}");
        covered = lexeme.span.end;
    }
    assert_eq!(lexemes.pop().map(|end| end.span.start), Some(src.len()));
    lexemes
}

/// The spelling and text of each token. An invalid one is spelt `?`.
pub fn tokens<'a>(compiled: &'a Compiled, src: &'a str) -> Vec<(&'a str, &'a str)> {
    let spell = |kind: u16| match kind {
        INVALID => "?",
        _ => &compiled.plan.grammar.vocabulary.tokens[TokenId(kind.into())].spelling,
    };
    let tokens = lexemes(compiled, src).into_iter().filter(|lexeme| lexeme.kind != TRIVIA);
    tokens.map(|lexeme| (spell(lexeme.kind), &src[lexeme.span.range()])).collect()
}

/// The result of the first entry, with the error as it displays.
pub fn interpret(compiled: &Compiled, src: &str) -> Result<(), String> {
    let interpreter = rd_cli::Interpreter::new(compiled).unwrap();
    interpreter.first().parse(src).map_err(|error| error.to_string())
}
