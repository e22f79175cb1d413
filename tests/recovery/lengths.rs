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

/// Near the end of an input a race stops at the first repair that gets there. Far from it, all run.
#[test]
fn a_repair_does_not_depend_on_the_length_of_the_sound_input_after_it() {
    let comment = format!("--{}", "-".repeat(200_000));
    for broken in [
        "f(a b)\ng()",
        "x = 1 + + 2 y = 3",
        "f(a, b) then\n  g()\nelse\n  h()\nend",
        "t = a = 1, b = 2, c = 3 } u = 4",
        "do\n  if a then\n    b()\n  c()\nend\nd()",
        "whlie a do b() end c()",
        "if x ==\ny = 1\nz = = 2 w()",
    ] {
        let [near, far] = ["", &comment].map(|rest| {
            let src = format!("{broken} {rest}\nlast()");
            let tree = lua::chunk_parser().tree(&src);
            assert!(!tree.errors().is_empty(), "{broken}");
            (crate::messages(tree.errors()), crate::shape(&tree))
        });
        assert_eq!(near, far, "{broken}");
    }
}

/// In a long input the machine takes shortcuts, which keep no exact count of the levels.
#[test]
fn the_nesting_limit_is_exact_after_a_long_input() {
    let said = |statements: usize, depth: usize, limit: usize| {
        let start = "a.b(c, {1}) ".repeat(statements);
        let src = format!("{start}x = {}1{} )", "(".repeat(depth), ")".repeat(depth));
        let errors = lua::chunk_parser().nesting_limit(limit).recover(&src).1;
        (errors[0].kind(), errors[0].span().start - start.len())
    };
    for (depth, limit) in (15..25).map(|depth| (depth, 20)).chain([(290, 300), (310, 300)]) {
        assert_eq!(said(100, depth, limit), said(0, depth, limit), "{depth}");
    }
    assert_eq!(
        [15, 24].map(|depth| said(100, depth, 20).0),
        [ErrorKind::Syntax, ErrorKind::TooDeep]
    );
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
