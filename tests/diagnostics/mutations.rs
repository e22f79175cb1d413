//! No damage to a real grammar makes the compiler panic or hang.

use std::collections::BTreeSet;
use std::panic::catch_unwind;
use std::path::Path;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use rd_grammar::syntax;

use crate::support::corpus::{self, Source};
use crate::support::rng::{Rng, seeds};

/// Tokens to put in, beside those of the grammar itself.
const EXTRA: &str = r#"::= -> => | ; : , ? * + ** ++ < > & ! # / = 'a () [] {} "" "x" r"" r"x*" r"(" 1
    empty pub mod token skip soft split mode extern include precedence left prefix fenced nested mut
    [greedy] [backtrack] [ll1] [tree] [indent] [no_skip] [pop] [push(main)] [level("+")] [recover(0)]"#;

/// The body of each `grammar!` in a folder.
fn grammars_in(folder: &Path) -> Vec<TokenStream> {
    let mut found = Vec::new();
    for file in corpus::files(folder, "rs").into_iter().map(Source::read) {
        let tokens: TokenStream = file.text.parse().unwrap();
        for window in tokens.into_iter().collect::<Vec<_>>().windows(3) {
            if let [TokenTree::Ident(name), _, TokenTree::Group(body)] = window
                && name == "grammar"
            {
                found.push(body.stream());
            }
        }
    }
    found
}

/// Deletes, inserts, replaces, swaps, wraps or unwraps a token, at any depth.
fn mutate(rng: &mut Rng, tokens: TokenStream, extra: &[TokenTree]) -> TokenStream {
    let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
    if tokens.is_empty() {
        return rng.pick(extra).clone().into();
    }
    let (at, other) = (rng.below(tokens.len()), rng.below(tokens.len()));
    // A name for a name, or a literal for a literal, gets past the notation to the later passes.
    let kind = std::mem::discriminant(&tokens[at]);
    let alike: Vec<&TokenTree> =
        tokens.iter().filter(|it| std::mem::discriminant(*it) == kind).collect();
    let alike = (*rng.pick(&alike)).clone();
    match (rng.below(12), tokens[at].clone()) {
        (0..=5, TokenTree::Group(group)) => {
            tokens[at] = Group::new(group.delimiter(), mutate(rng, group.stream(), extra)).into();
        }
        (6, TokenTree::Group(group)) => drop(tokens.splice(at..=at, group.stream())),
        (0 | 1, _) => drop(tokens.remove(at)),
        (2, _) => tokens.insert(at, rng.pick(extra).clone()),
        (3, _) => tokens[at] = rng.pick(extra).clone(),
        (4, _) => tokens.swap(at, other),
        (5, _) => tokens.insert(at, tokens[other].clone()),
        (6 | 7, token) => {
            let delimiter =
                *rng.pick(&[Delimiter::Parenthesis, Delimiter::Bracket, Delimiter::Brace]);
            tokens[at] = Group::new(delimiter, token.into()).into();
        }
        (8, _) => tokens.insert(at, alike),
        _ => tokens[at] = alike,
    }
    tokens.into_iter().collect()
}

/// `RD_COUNT=100000` makes a long run of it.
#[test]
fn damaged_examples_get_an_answer() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let grammars = grammars_in(&folder.join("examples"));
    assert!(grammars.len() >= 5);
    let extra: TokenStream = EXTRA.parse().unwrap();
    let extra: Vec<TokenTree> = extra.into_iter().collect();
    let mut codes = BTreeSet::new();
    for seed in seeds(300) {
        let mut rng = Rng::new(seed);
        let mut tokens = rng.pick(&grammars).clone();
        for _ in 0..*rng.pick(&[1, 1, 1, 2, 3]) {
            tokens = mutate(&mut rng, tokens, &extra);
        }
        let answer = catch_unwind(|| {
            let mut outcome = rd_grammar::compile(syntax::parse(tokens.clone(), folder));
            let module = rd_grammar::generate(&mut outcome);
            assert_eq!(module.is_none(), outcome.has_errors());
            let has_name = outcome.file().is_some_and(|it| it.header.location.is_some());
            if module.is_none() && has_name {
                assert!(rd_grammar::generate_outline(outcome.file().unwrap()).is_some());
            }
            outcome.diagnostics.iter().map(|it| it.code.name()).collect::<Vec<_>>()
        });
        codes.extend(answer.unwrap_or_else(|_| panic!("seed {seed}: {tokens}")));
    }
    assert!(
        codes.len() >= 10 && codes.contains("ambiguity"),
        "the mutations got no further than {codes:?}"
    );
}
