//! The braces of `x{3}`, `x{1,4}` and `x{2,}`.

use proc_macro2::Delimiter;

use super::ast::Count;
use super::cursor::{Cursor, Parse};
use super::token::{Kind, Token};
use crate::diagnostics::{Code, Diagnostic};

/// The largest count. Each step of one is a rule; RFC 5322 counts the 998 characters of a line.
pub const MAX_COUNT: u32 = 1000;

/// Passes a count, if one comes next. No repetition `{ x }` starts with a number or a comma.
pub(super) fn eat_count(cursor: &mut Cursor<'_>) -> Parse<Option<Count>> {
    let Some(inside) = cursor.peek().and_then(|it| it.inside(Delimiter::Brace)) else {
        return Ok(None);
    };
    let location = cursor.location();
    let fault = |code, message: &str| Diagnostic::new(code, location, message);
    let forms = "a count is `x{3}`, `x{1,4}` or `x{2,}`; an action follows `=>`";
    let count = match inside {
        [only] if let Some(times) = number(only) => Count { min: times, max: Some(times) },
        [low, comma] if let Some(min) = number(low).filter(|_| comma.is(',')) => {
            Count { min, max: None }
        }
        [low, comma, high]
            if let Some((min, max)) = number(low).zip(number(high))
                && comma.is(',') =>
        {
            Count { min, max: Some(max) }
        }
        [comma, ..] | [Token { kind: Kind::Other, .. }, comma, ..] if comma.is(',') => {
            return Err(fault(Code::Syntax, "this count is malformed").help(forms));
        }
        _ => return Ok(None),
    };
    match count.max {
        Some(0) => return Err(fault(Code::Syntax, "this count allows no item").help(forms)),
        Some(max) if max < count.min => {
            return Err(fault(Code::Syntax, "this count runs backwards").help(forms));
        }
        _ if count.max.unwrap_or(count.min) > MAX_COUNT => {
            let fault = fault(Code::Limit, &format!("this count is more than {MAX_COUNT}"));
            return Err(fault.help("use `+` or `*`, and check the length in an action"));
        }
        _ => {}
    }
    cursor.bump();
    Ok(Some(count))
}

/// A number in plain digits. One that is too large for its type is as large as can be.
fn number(token: &Token) -> Option<u32> {
    let text = matches!(token.kind, Kind::Other).then(|| token.tree.to_string())?;
    let is_plain = !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    is_plain.then(|| text.parse().unwrap_or(u32::MAX))
}

/// Whether this is all that the braces of a count can hold.
pub(super) fn is_count(inside: &[Token]) -> bool {
    !inside.is_empty() && inside.iter().all(|it| it.is(',') || number(it).is_some())
}
