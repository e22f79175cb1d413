//! Recovery with no annotation.

use rd_runtime::{ErrorKind, grammar};

use crate::{lua, messages};

/// The line and column of each error.
fn places(src: &str) -> Vec<(usize, usize)> {
    let tree = lua::chunk_parser().tree(src);
    assert_eq!(tree.text(), src);
    assert_eq!(tree.errors().first(), lua::chunk(src).err().as_ref());
    assert_eq!(tree.errors(), lua::chunk_parser().recover(src).1);
    tree.errors().iter().map(|error| (error.line(), error.column())).collect()
}

#[test]
fn a_missing_an_extra_and_a_wrong_token_each_give_one_error() {
    assert_eq!(places("f(a b)\nx = 1 + + 2\nif x do y() end\nz()"), [(1, 5), (2, 9), (3, 6)]);
}

#[test]
fn a_mistake_is_mended_where_it_is_and_not_where_it_shows() {
    assert_eq!(places("f(a, b) then\n  g()\nelse\n  h()\nend"), [(1, 9)]);
    assert_eq!(places("t = a = 1, b = 2, c = 3 }"), [(1, 7)]);
}

#[test]
fn a_run_of_nonsense_is_skipped_with_its_brackets() {
    assert_eq!(places("f(1, = = { a b; c d } = =, 2)\nx = = 1"), [(1, 6), (2, 5)]);
}

#[test]
fn what_is_open_at_the_end_is_closed_with_one_error() {
    assert_eq!(places("if x then while y do f({ 1 +"), [(1, 29)]);
}

#[test]
fn text_that_is_no_token_is_survived() {
    let errors = lua::chunk_parser().recover("x = 1 $ + 2\ny = ?\nf(a b)\nz = 'open").1;
    let kinds: Vec<ErrorKind> = errors.iter().map(|error| error.kind()).collect();
    use ErrorKind::{Lexical, Syntax};
    assert_eq!(kinds, [Lexical, Lexical, Syntax, Lexical], "{:?}", messages(&errors));
}

grammar! {
    #[tree]
    mod list;
    token NUM = r"[0-9]+";
    list -> item ";" list | empty;
    item -> NUM | "(" item ")";
}

#[test]
fn errors_stop_at_a_hundred_and_the_tree_keeps_the_rest() {
    let src = "1; 2; 3 3;\n".repeat(150);
    let tree = list::list_parser().tree(&src);
    assert_eq!((tree.errors().len(), tree.errors()[99].line()), (100, 100));
    assert_eq!(tree.text(), src);
}

/// Each repair that is tried would otherwise return through the whole list.
#[test]
fn errors_at_the_end_of_a_long_right_recursive_list_are_cheap() {
    let src = "1;".repeat(100_000) + &"1; 2; ) 3;".repeat(100);
    assert_eq!(list::list_parser().recover(&src).1.len(), 100);
}
