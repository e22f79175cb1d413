//! Deep input is refused, and long input takes no stack.

use rd_runtime::{ErrorKind, grammar};

use crate::depth::{nest, with_stack};

grammar! {
    mod arithmetic;
    token NUM = r"[0-9]+";
    sum: u64 ::= l:sum "+" r:product => { l + r } | product;
    product: u64 ::= l:product "*" r:atom => { l * r } | atom;
    atom: u64 ::= n:NUM => { n.parse()? } | "(" sum ")";
}

#[test]
fn two_hundred_levels_fit_a_small_thread() {
    assert_eq!(with_stack(2048, || arithmetic::sum(&nest("(", "7", ")", 200))), Ok(7));
}

#[test]
fn a_million_levels_are_too_deep() {
    for closer in [")", ""] {
        let result = with_stack(2048, || arithmetic::sum(&nest("(", "7", closer, 1_000_000)));
        assert_eq!(result.unwrap_err().kind(), ErrorKind::TooDeep);
    }
}

#[test]
fn a_million_terms_are_not_deep() {
    let src = vec!["1"; 1_000_000].join("+");
    assert_eq!(with_stack(64, || arithmetic::sum(&src)), Ok(1_000_000));
}

#[test]
fn the_limit_can_be_lowered_and_raised() {
    let parse = |limit, depth| {
        let parser = arithmetic::sum_parser().nesting_limit(limit);
        parser.parse(&nest("(", "7", ")", depth)).map_err(|error| error.kind())
    };
    assert_eq!((parse(10, 2), parse(10, 11)), (Ok(7), Err(ErrorKind::TooDeep)));
    assert_eq!(with_stack(128 * 1024, || parse(100_000, 10_000)), Ok(7));
}

#[test]
fn chains_of_operators_give_a_value_or_too_deep() {
    grammar! {
        mod g;
        precedence { right "^"; prefix "-"; }
        exp: u32 ::= l:exp "^" r:exp => { l + r } | "-" e:exp => { e + 1 } | "n" => { 1 };
    }
    for link in ["n^", "-"] {
        let parse = |depth| with_stack(2048, || g::exp(&nest(link, "n", "", depth)));
        assert_eq!(parse(200), Ok(201));
        let deep = parse(100_000).map_err(|error| error.kind());
        assert!(matches!(deep, Ok(100_001) | Err(ErrorKind::TooDeep)), "{deep:?}");
    }
}

#[test]
fn trials_do_not_overflow_the_stack() {
    grammar! { mod g; s ::= &("(" s ")" "!") "(" s ")" "!" | "(" s ")" | "n"; }
    grammar! { mod h; #[backtrack] s ::= "(" s ")" "!"? | "(" s ")" | "n"; }
    let src = nest("(", "n", ")", 20_000);
    for parse in [g::s, h::s] {
        assert_eq!(with_stack(2048, || parse(&src)).unwrap_err().kind(), ErrorKind::TooDeep);
    }
}
