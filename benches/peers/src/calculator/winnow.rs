use winnow::ascii::{digit1, multispace0};
use winnow::combinator::{delimited, dispatch, opt, peek, preceded};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of};

type Parsed = Result<i64, EmptyError>;

pub fn evaluate(src: &str) -> Option<i64> {
    expr.parse(src).ok()
}

fn expr(input: &mut &str) -> Parsed {
    let mut left = term(input)?;
    while let Some(sign) = opt(one_of(['+', '-'])).parse_next(input)? {
        let right = term(input)?;
        let result = if sign == '+' { left.checked_add(right) } else { left.checked_sub(right) };
        left = result.ok_or(EmptyError)?;
    }
    Ok(left)
}

fn term(input: &mut &str) -> Parsed {
    let mut left = factor(input)?;
    while let Some(sign) = opt(one_of(['*', '/'])).parse_next(input)? {
        let right = factor(input)?;
        let result = if sign == '*' { left.checked_mul(right) } else { left.checked_div(right) };
        left = result.ok_or(EmptyError)?;
    }
    Ok(left)
}

fn factor(input: &mut &str) -> Parsed {
    let bare = dispatch!(peek(any);
        '-' => preceded('-', factor).verify_map(i64::checked_neg),
        '(' => delimited('(', expr, ')'),
        _ => digit1.parse_to(),
    );
    delimited(multispace0, bare, multispace0).parse_next(input)
}
