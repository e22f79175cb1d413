//! The `calculator` and `rpn` examples.

use rd_runtime::ErrorKind;

use crate::examples::calculator::grammar::calc;
use crate::examples::rpn::grammar::rpn;

#[test]
fn operators_group_to_the_left() {
    for (src, value) in [("8-3-2", 3), ("100/10/5", 2), ("2+4*4/2+7", 17), ("-(2 - 5) * -2", -6)] {
        assert_eq!(calc::expr(src), Ok(value), "{src}");
    }
}

#[test]
fn a_failed_operation_is_an_error_at_its_operands() {
    for (src, at, message) in [
        ("7 + 1/0 + 2", "1/0", "1:5: division by zero"),
        (
            "1 +\n 4294967296 * 4294967296",
            "4294967296 * 4294967296",
            "2:2: the result does not fit",
        ),
        ("2 * 9223372036854775808", "9223372036854775808", "1:5: number too large"),
    ] {
        let error = calc::expr(src).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Action);
        assert_eq!(&src[error.span().start..error.span().end], at);
        assert!(error.to_string().starts_with(message), "{error}");
    }
}

#[test]
fn the_whole_input_must_be_one_expression() {
    let message = |src| calc::expr(src).unwrap_err().to_string();
    assert_eq!(message("1 + * 2"), r#"1:5: expected NUM, "-" or "(", found "*""#);
    assert!(message("1 2").starts_with(r#"1:3: expected "+", "-", "*", "/" or end of input"#));
}

#[test]
fn brackets_nest_up_to_the_limit() {
    crate::assert_nests(|src| calc::expr(src).map(drop), ["", "(", "1", ")"]);
}

fn translate(src: &str) -> String {
    let mut out = String::new();
    rpn::list(src, &mut out).unwrap();
    out
}

#[test]
fn statements_are_translated_in_order() {
    assert_eq!(translate("2+4*4/2+7;"), "2 4 4 * 2 / + 7 +\n");
    assert_eq!(translate("a*(b-1); c;"), "a b 1 - *\nc\n");
    assert_eq!(translate(""), "");
}

#[test]
fn a_million_statements_take_no_more_stack_than_one() {
    let parse =
        |src: &str, bytes| rpn::list_parser(&mut String::new()).stack_limit(bytes).parse(src);
    let for_one = (0..1 << 20).step_by(64).find(|&bytes| parse("a;", bytes).is_ok()).unwrap();
    parse(&"a;".repeat(1_000_000), for_one).unwrap();
}
