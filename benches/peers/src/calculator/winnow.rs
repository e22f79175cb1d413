use winnow::ascii::{digit1, multispace0};
use winnow::combinator::{delimited, dispatch, opt, peek, preceded};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::stream::Stateful;
use winnow::token::{any, one_of};

/// Bytes are faster than characters. The state is the same text, from which numbers are cut.
type Input<'src> = Stateful<&'src [u8], &'src str>;
type Parsed = Result<i64, EmptyError>;

pub fn evaluate(src: &str) -> Option<i64> {
    expr.parse(Input { input: src.as_bytes(), state: src }).ok()
}

fn expr(input: &mut Input<'_>) -> Parsed {
    let mut left = term(input)?;
    while let Some(sign) = opt(one_of([b'+', b'-'])).parse_next(input)? {
        let right = term(input)?;
        let result = if sign == b'+' { left.checked_add(right) } else { left.checked_sub(right) };
        left = result.ok_or(EmptyError)?;
    }
    Ok(left)
}

fn term(input: &mut Input<'_>) -> Parsed {
    let mut left = factor(input)?;
    while let Some(sign) = opt(one_of([b'*', b'/'])).parse_next(input)? {
        let right = factor(input)?;
        let result = if sign == b'*' { left.checked_mul(right) } else { left.checked_div(right) };
        left = result.ok_or(EmptyError)?;
    }
    Ok(left)
}

fn factor(input: &mut Input<'_>) -> Parsed {
    let bare = dispatch!(peek(any);
        b'-' => preceded(b'-', factor).verify_map(i64::checked_neg),
        b'(' => delimited(b'(', expr, b')'),
        _ => number,
    );
    delimited(multispace0, bare, multispace0).parse_next(input)
}

fn number(input: &mut Input<'_>) -> Parsed {
    let start = input.state.len() - input.len();
    let digits = digit1(input)?;
    input.state[start..start + digits.len()].parse().map_err(|_| EmptyError)
}
