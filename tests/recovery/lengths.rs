//! Long and deep inputs.

use rd_runtime::{ErrorKind, grammar};

use crate::{check_tree, lua};

/// The machine forgets sound input in legs, so several places in a leg are tried.
#[test]
fn what_is_said_of_a_mistake_does_not_depend_on_the_sound_input_before_it() {
    let said = |semicolons: usize| {
        let padding = ";".repeat(semicolons);
        let src =
            format!("f(function() {padding}\ng(a, b) then else end {padding}\nx = = = = 1 y() end");
        let tree = lua::chunk_parser().tree(&src);
        let errors = lua::chunk_parser().recover(&src).1;
        check_tree(&tree, &src, lua::chunk(&src).err(), &src);
        assert_eq!(tree.errors(), errors);
        let openers: Vec<_> = errors.iter().map(|it| it.related().map(|it| it.0.start)).collect();
        (crate::messages(&errors), openers, tree.to_string().replace(r#" (stat ";")"#, ""))
    };
    let plain = said(0);
    assert_eq!(plain.1, [None, None, Some(1)]);
    for semicolons in (120..270).step_by(24).chain([2000]) {
        assert_eq!(said(semicolons), plain, "{semicolons}");
    }
}

grammar! {
    #[tree]
    mod nest;
    #[recover(0)]
    depth: usize ::= "(" inner:depth ")" => { inner + 1 } | "x" => { 0 };
}

grammar! {
    #[tree]
    mod tried;
    #[backtrack]
    depth ::= "(" depth ")" "+" | "(" depth ")" ["+"] | "x";
}

#[test]
fn a_million_brackets_are_too_deep_for_every_call() {
    let src = "(".repeat(1_000_000);
    let error = nest::depth(&src).unwrap_err();
    assert_eq!((error.kind(), error.span().start), (ErrorKind::TooDeep, 1000));
    assert_eq!(nest::depth_parser().prefix(&src), Err(error.clone()));
    assert_eq!(nest::depth_parser().recover(&src), (None, vec![error.clone()]));
    assert_eq!(nest::depth_parser().complete(&src, src.len()), [""; 0]);

    let mut last = String::new();
    let traced = nest::depth_parser().trace(|row| last = row.action().to_owned()).parse(&src);
    assert_eq!((traced, last), (Err(error.clone()), format!("error: {}", error.message())));

    let tree = nest::depth_parser().tree(&src);
    assert_eq!((tree.errors(), tree.text()), (&[error][..], src.clone()));
}

#[test]
fn a_trial_through_deep_brackets_takes_no_stack() {
    let src = "(".repeat(50_000) + "x" + &")".repeat(50_000);
    let error = tried::depth(&src).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooDeep);
    assert_eq!(tried::depth_parser().tree(&src).errors(), [error]);
}
