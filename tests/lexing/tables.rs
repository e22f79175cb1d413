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

/// The texts of the tokens that the first entry takes, with `|` between them, or else its error.
pub fn read(compiled: &Compiled, src: &str) -> Result<String, String> {
    interpret(compiled, src)?;
    let interpreter = rd_cli::Interpreter::new(compiled).unwrap();
    Ok(texts(&interpreter.first().tree(src)))
}

/// The texts of the tokens of a tree, with `|` between them. The tree must hold all its input.
pub fn texts<R: Copy>(tree: &rd_runtime::Tree<'_, R>) -> String {
    assert_eq!(tree.text(), tree.source());
    let tokens = tree.root().tokens().filter(|token| !token.is_trivia());
    tokens.map(|token| token.text()).collect::<Vec<_>>().join("|")
}

/// Checks that `rd sample` finds a sentence for every alternative.
pub fn assert_sampled(compiled: &Compiled) {
    let mut sampler = rd_cli::sample::Sampler::new(compiled, None, 0).unwrap();
    let sentences = sampler.cover().unwrap();
    assert!(
        sampler.is_checked() && sampler.unused().is_empty(),
        "{:?} in {sentences:?}",
        sampler.unused()
    );
}

/// Checks that the generated `$parser` and the interpreter of `$text` agree on random rows of `$pieces`:
/// on the verdict, the errors, the tree and the completions.
#[macro_export]
macro_rules! assert_twins {
    ($text:expr, $parser:expr, $pieces:expr) => {{
        let compiled = $crate::compiler::compile($text);
        let (interpreter, mut accepted) = (rd_cli::Interpreter::new(&compiled).unwrap(), 0);
        for seed in $crate::rng::seeds(600) {
            let mut rng = $crate::rng::Rng::new(seed);
            let src: String = (0..rng.within(1..=9)).map(|_| *rng.pick(&$pieces)).collect();
            let (twin, verdict) = (interpreter.first(), $parser.parse(&src).map(drop));
            assert_eq!(verdict, twin.parse(&src), "{src:?}");
            let (tree, errors) = ($parser.tree(&src), $parser.recover(&src).1);
            assert_eq!(
                (errors.first(), &errors),
                (verdict.as_ref().err(), &twin.errors(&src)),
                "{src:?}"
            );
            assert_eq!((tree.to_string(), tree.text()), (twin.tree(&src).to_string(), src.clone()));
            let offset = rng.within(0..=src.len());
            assert_eq!($parser.complete(&src, offset), twin.complete(&src, offset), "{src:?}");
            accepted += usize::from(verdict.is_ok());
        }
        assert!(accepted >= 10, "only {accepted} inputs were sentences");
    }};
}
