//! The command reads the grammar below from this very file.

use crate::run::Folder;

rd_runtime::grammar! {
    #[tree]
    mod statements;

    token NAME = r"[a-z]+";
    skip r"\s+";
    skip fenced("/*", "*/");
    precedence { left "+"; left "*"; prefix "-"; postfix "("; }

    pub program ::= statement*;
    #[greedy]
    statement ::= "if" sum "then" statement ("else" statement)? | NAME "=" sum ";" | sum ";";
    sum ::= sum ("+" | "*") sum | "-" sum | sum "(" sum ** "," ")" | NAME;
}

#[test]
fn the_command_and_the_macro_give_the_same_tree_and_errors() {
    let folder = Folder::with(&[("g.rs", include_str!("same_tree.rs"))]);
    let inputs = [
        "",
        "a = b + c * -d(e, f); /* é */ g;",
        "if a then if b then c; else d;",
        "a = ; b c; if ( d;",
        "a $ b; /*",
    ];
    for input in inputs {
        let (tree, ran) =
            (statements::program_parser().tree(input), folder.feed("parse g.rs -", input));
        assert_eq!(ran.out, format!("{tree}\n"));
        let errors = tree.errors().iter().map(|error| error.render("<stdin>", input) + "\n\n");
        assert_eq!(ran.err, errors.collect::<String>());
        assert_eq!(ran.status, i32::from(statements::program(input).is_err()));
    }
}
