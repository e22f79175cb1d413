//! How many errors a mistake in a real program gives.

use std::ops::Range;

use crate::lua;
use crate::support::corpus::lua_files;
use crate::support::lua::{Mutation, tokens};
use crate::support::rng::{Rng, seeds};

/// The tokens and text of each file that has at least so many tokens.
fn files_with_tokens(least: usize) -> Vec<(Vec<Range<usize>>, String)> {
    let files = lua_files().into_iter().map(|file| (tokens(&file.text), file.text));
    files.filter(|(tokens, _)| tokens.len() >= least).collect()
}

/// Where the plain parse fails, unless the text is sound or only an action minds.
fn first_error(text: &str) -> Option<rd_runtime::Error> {
    lua::chunk(text).err().filter(|error| error.kind() != rd_runtime::ErrorKind::Action)
}

#[test]
#[ignore = "needs RD_LUA_FILES"]
fn nine_in_ten_mistakes_give_exactly_one_error() {
    let files = files_with_tokens(1);
    let (mut broken, mut single) = (0, 0);
    for seed in seeds(150) {
        let rng = &mut Rng::new(seed);
        let (tokens, text) = rng.pick(&files);
        let text = Mutation::random(rng, tokens).apply(text);
        let Some(first) = first_error(&text) else { continue };
        let tree = lua::chunk_parser().tree(&text);
        assert_eq!((&tree.errors()[0], &tree.text()), (&first, &text), "seed {seed}");
        broken += 1;
        single += usize::from(tree.errors().len() == 1);
    }
    println!("{single} of {broken} breaking mistakes give exactly one error");
    assert!(broken > 0 && single * 10 >= broken * 9);
}

/// A mistake counts as reported if an error stands exactly where it would alone.
#[test]
#[ignore = "needs RD_LUA_FILES"]
fn nine_in_ten_of_three_distant_mistakes_are_reported() {
    let files = files_with_tokens(600);
    let (mut made, mut reported, mut errors) = (0, 0, 0);
    for seed in seeds(20) {
        let rng = &mut Rng::new(seed);
        let (tokens, original) = rng.pick(&files);
        // The mistakes go into the last, middle and first fifth, so each leaves alone how far
        // the errors of those before it are from the end.
        let (mut text, mut from_end) = (original.clone(), Vec::new());
        for fifth in [4, 2, 0].map(|n| &tokens[n * tokens.len() / 5..(n + 1) * tokens.len() / 5]) {
            let (mutation, alone, error) = loop {
                let mutation = Mutation::random(rng, fifth);
                let alone = mutation.apply(original);
                if let Some(error) = first_error(&alone) {
                    break (mutation, alone, error);
                }
            };
            let length = text.len() + alone.len() - original.len();
            from_end.push(length.checked_sub(error.span().start));
            text = mutation.apply(&text);
        }
        let tree = lua::chunk_parser().tree(&text);
        let found: Vec<usize> =
            tree.errors().iter().map(|it| text.len() - it.span().start).collect();
        made += from_end.len();
        reported += from_end.iter().flatten().filter(|place| found.contains(place)).count();
        errors += found.len();
    }
    println!("{reported} of {made} mistakes are reported, among {errors} errors");
    assert!(reported * 10 >= made * 9);
}

/// No single edit undoes these, so they try the other kind of repair as well.
#[test]
#[ignore = "needs RD_LUA_FILES"]
fn most_runs_of_deleted_tokens_give_exactly_one_error() {
    let (files, mut broken, mut single) = (files_with_tokens(600), 0, 0);
    for seed in seeds(60) {
        let rng = &mut Rng::new(seed);
        let (tokens, text) = rng.pick(&files);
        let (first, count) = (rng.below(tokens.len() - 5), rng.within(2..=5));
        let range = tokens[first].start..tokens[first + count - 1].end;
        let errors = lua::chunk_parser().recover(&Mutation { range, token: "" }.apply(text)).1;
        broken += usize::from(!errors.is_empty());
        single += usize::from(errors.len() == 1);
    }
    println!("{single} of {broken} breaking runs give exactly one error");
    assert!(broken > 0 && single * 3 >= broken * 2);
}
