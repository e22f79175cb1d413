//! No input gives a tree that overflows the stack when it is dropped, cloned, compared or printed.

use std::fmt::{Debug, Write};

use rd_runtime::{Error, ErrorKind, grammar};

use crate::depth::{nest, with_stack};

/// The greatest `n` that parses.
fn deepest<T>(parse: impl Fn(usize) -> Result<T, Error>) -> usize {
    assert_eq!(parse(100_000).err().map(|it| it.kind()), Some(ErrorKind::TooDeep));
    (0..2000).collect::<Vec<_>>().partition_point(|&n| parse(n).is_ok()) - 1
}

/// Puts the deepest tree that `parse` gives within a stack limit through all that recurses, on a
/// stack of that size. It is a seventh of the default, since `{:#?}` takes cubic time in the depth.
fn fits<T: Clone + Debug + PartialEq + Send>(parse: impl Fn(usize, usize) -> Result<T, Error>) {
    const KIBIBYTES: usize = 256;
    let tree = parse(KIBIBYTES * 1024, deepest(|n| parse(KIBIBYTES * 1024, n))).unwrap();
    with_stack(KIBIBYTES + 32, move || {
        assert!(tree == tree.clone() && format!("{tree:?}").contains("Leaf"));
        assert!(write!(UpToLeaf, "{tree:#?}").is_err());
    });
}

/// Takes text up to the first leaf, which is the deepest node of each tree here.
struct UpToLeaf;

impl Write for UpToLeaf {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        if text == "Leaf" { Err(std::fmt::Error) } else { Ok(()) }
    }
}

grammar! {
    #[ast] mod chains;

    pub left ::= left "+" | #[variant(Leaf)] "x";
    pub right ::= "+" right | #[variant(Leaf)] "x";
    pub stairs ::= stairs "+" | "(" stairs ")" | #[variant(Leaf)] "x";
    pub ping ::= pong "+" | #[variant(Leaf)] "x";
    pong ::= ping;
    pub hidden ::= owner "+" | #[variant(Leaf)] "x";
    owner: Owner ::= inner:hidden => { Owner(vec![inner]) };
    pub flat ::= (left ";" | "(" flat ")")*;
}

#[derive(Clone, Debug, PartialEq)]
pub struct Owner(Vec<chains::ast::Hidden>);

fn chain(links: usize) -> String {
    nest("", "x", "+", links)
}

#[test]
fn a_chain_that_a_loop_parses_may_have_a_thousand_links() {
    assert_eq!(deepest(|n| chains::left(&chain(n))), 1000);
    assert_eq!(deepest(|n| chains::right(&nest("+", "x", "", n))), 1000);
    assert_eq!(deepest(|n| chains::ping(&chain(n))), 500);
}

#[test]
fn a_chain_counts_through_a_type_of_the_users() {
    assert_eq!(deepest(|n| chains::hidden(&chain(n))), 1000);
}

#[test]
fn short_chains_inside_one_another_add_up() {
    let step = format!("{})", "+".repeat(99));
    assert_eq!(deepest(|n| chains::stairs(&nest("(", "x", &step, n.min(900)))), 10);
}

#[test]
fn chains_side_by_side_do_not() {
    let src = [chain(990), chain(3), String::new()].join(";").repeat(200);
    assert_eq!(chains::flat(&src).unwrap().left_or_flat.len(), 400);
}

#[test]
fn an_error_after_a_long_chain_drops_no_deep_tree() {
    let error = with_stack(2048, || chains::left(&(chain(100_000) + "x")).unwrap_err());
    assert_eq!((error.kind(), error.column()), (ErrorKind::TooDeep, 1003));
    let (tree, errors) = chains::left_parser().recover(&chain(100_000));
    assert_eq!((tree, errors), (None, vec![error]));
}

#[test]
fn the_limits_of_the_builder_set_the_depth() {
    assert_eq!(deepest(|n| chains::left_parser().nesting_limit(1020).parse(&chain(n))), 1020);
    assert_eq!(deepest(|n| chains::left_parser().stack_limit(350 * 1024).parse(&chain(n))), 200);
    assert!(chains::flat_parser().nesting_limit(10).parse(&"x++;".repeat(100)).is_ok());
}

grammar! {
    #[ast] mod heavy;

    pub wide ::= wide "+" payload | "a" a:payload b:payload | "b" a:payload b:payload
        | "c" a:payload b:payload | "d" a:payload b:payload | #[variant(Leaf)] "x";
    payload: [u64; 200] ::= empty => { [0; 200] };
    pub layered ::= "(" inner:(((layered ";" "!")+ mark)? mark)+ ")" | #[variant(Leaf)] "x";
    pub listed ::= "(" pairs:(listed payload)* ")" | #[variant(Leaf)] "x";
    mark ::= ".";
}

#[test]
fn the_deepest_tree_fits_the_stack_whatever_its_types() {
    fits(|bytes, n| chains::left_parser().stack_limit(bytes).parse(&chain(n)));
    fits(|bytes, n| chains::ping_parser().stack_limit(bytes).parse(&chain(n)));
    fits(|bytes, n| chains::hidden_parser().stack_limit(bytes).parse(&chain(n)));
    fits(|bytes, n| heavy::wide_parser().stack_limit(bytes).parse(&chain(n)));
    fits(|bytes, n| heavy::listed_parser().stack_limit(bytes).parse(&nest("(", "x", ")", n)));
    fits(|bytes, n| heavy::layered_parser().stack_limit(bytes).parse(&nest("(", "x", ";!..)", n)));
}

grammar! {
    #[ast] mod holders;

    token N = r"[a-w]";

    pub tuples ::= "[" items:tuples ** "," "]" | "{" (N ":" tuples) ** "," "}" | #[variant(Leaf)] "x";
    pub groups ::= "[" items:groups ** "," "]" | "{" pairs:(key:N ":" groups) ** "," "}" | #[variant(Leaf)] "x";
    pub choices ::= "{" ends:("." | key:N ":" choices) ** "," "}" | #[variant(Leaf)] "x";
}

#[test]
fn a_tuple_or_a_group_counts_with_the_node_that_holds_it() {
    // The call that reads the leaf is the thousandth.
    let (lists, objects) = (|n| nest("[", "x", "]", n), |n| nest("{a:", "x", "}", n));
    with_stack(16 * 1024, || {
        assert_eq!(deepest(|n| holders::tuples(&lists(n)).map(drop)), 999);
        assert_eq!(deepest(|n| holders::tuples(&objects(n)).map(drop)), 999);
        assert_eq!(deepest(|n| holders::groups(&lists(n)).map(drop)), 999);
        assert_eq!(deepest(|n| holders::groups(&objects(n)).map(drop)), 999);
    });
}

/// Puts the deepest tree that `parse` gives on a thread through all that recurses, on that thread.
fn fits_thread<T: Clone + Debug + PartialEq>(parse: impl Fn(usize) -> Result<T, Error> + Sync) {
    for kibibytes in [128, 320] {
        with_stack(kibibytes, || {
            let tree = parse(deepest(&parse)).unwrap();
            assert!(tree == tree.clone() && format!("{tree:?}").contains("Leaf"));
            assert!(write!(UpToLeaf, "{tree:#?}").is_err());
        });
    }
}

grammar! {
    #[ast] mod postfix;

    pub tuples ::= pair:(tuples ":" mark)? "!" | #[variant(Leaf)] "x";
    pub groups ::= pair:(groups ":" key:mark)? "!" | #[variant(Leaf)] "x";
    mark ::= "a";
}

#[test]
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
fn the_deepest_tree_fits_the_thread_that_parsed_it() {
    fits_thread(|n| chains::left(&chain(n)));
    fits_thread(|n| chains::left_parser().nesting_limit(usize::MAX).parse(&chain(n)));
    fits_thread(|n| heavy::wide(&chain(n)));
    fits_thread(|n| postfix::tuples(&nest("", "x", ":a!", n)));
    fits_thread(|n| postfix::groups(&nest("", "x", ":a!", n)));
}

/// A frame of the parser may be larger than a level of the tree, so the parse has more room here.
fn level_fits<T: Clone + Debug + PartialEq + Send>(parse: fn(&'static str) -> Result<T, Error>) {
    const LEVELS: usize = 150;
    let tree = parse(nest("{a:", "x", "}", LEVELS).leak()).unwrap();
    with_stack(LEVELS * 1792 / 1024 + 16, move || {
        assert!(tree == tree.clone() && format!("{tree:?}").contains("Leaf"));
        assert!(write!(UpToLeaf, "{tree:#?}").is_err());
    });
}

#[test]
fn a_level_with_a_tuple_or_a_group_takes_no_more_stack_than_any() {
    level_fits(holders::tuples);
    level_fits(holders::groups);
    level_fits(holders::choices);
}

#[test]
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
fn a_tree_that_an_error_drops_fits_below_the_frames_of_the_parser() {
    with_stack(1024, || {
        let stairs = |brackets: usize, links| {
            let src = "(".repeat(brackets) + &chain(links);
            chains::stairs_parser().nesting_limit(usize::MAX).parse(&src).unwrap_err().kind()
        };
        let counts: Vec<usize> = (1..100_000).collect();
        let most = counts.partition_point(|&brackets| stairs(brackets, 0) == ErrorKind::Syntax);
        assert_eq!([1, most - 1].map(|n| stairs(n, 500)), [ErrorKind::Syntax, ErrorKind::TooDeep]);
    });
}

grammar! {
    #[ast] mod operators;

    precedence { left "+"; left "*"; }

    pub expr ::= sum | product | #[variant(Leaf)] "x";
    sum ::= left:expr "+" right:expr;
    product ::= left:expr "*" right:expr;
}

#[test]
fn operators_in_rules_of_their_own_count_with_their_variants() {
    use operators::ast::Expr;

    let Ok(Expr::Sum(sum)) = operators::expr("x * x + x") else { panic!() };
    assert!(matches!(&sum.left, Expr::Product(product) if product.span().range() == (0..5)));
    assert_eq!(deepest(|n| operators::expr(&nest("", "x", "+x", n))), 500);
}

// The token that tells `one` from `two` comes after any number of dots. So both are put into their
// callers, and their nodes are built after what follows them.
grammar! {
    #[ast] mod late;

    pub chain ::= one "."* "a" | two "."* "b" | #[variant(Leaf)] "x";
    one ::= chain "+";
    two ::= chain "+";

    pub pair ::= "[" first:three "."* ":" rest:pair | #[variant(Second)] "[" second:four "."* ";" rest:pair | #[variant(Leaf)] "y";
    three ::= "(" pair ")";
    four ::= "(" pair ")";
}

#[test]
fn a_node_that_is_built_late_counts_for_its_own_children_alone() {
    assert_eq!(deepest(|n| late::chain(&nest("", "x", "+..b", n))), 500);
    with_stack(16 * 1024, || {
        assert_eq!(deepest(|n| late::pair(&nest("[(", "y", ").:y", n)).map(drop)), 500);
        assert_eq!(deepest(|n| late::pair(&nest("[(y).;", "y", "", n)).map(drop)), 999);
    });
}

#[test]
fn the_height_of_an_element_counts_only_for_the_links_before_it() {
    let tall = nest("[(y):", "y", "", 600);
    let links = |n| nest("[(y):", "y", "", n);
    assert_eq!(deepest(|n| late::pair(&format!("[({tall}):{}", links(n)))), 998);
}
