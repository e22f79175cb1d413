//! The braces of `x{3}`, `x{1,4}` and `x{2,}`.

use proc_macro2::Delimiter;

use super::ast::Count;
use super::cursor::{Cursor, Parse};
use super::token::{Kind, Token};
use crate::diagnostics::{Code, Diagnostic};

/// The largest count. Lowering makes one helper rule for each step of a count, so there must be a bound. This one
/// admits the 998 characters that RFC 5322 allows in a line.
pub const MAX_COUNT: u32 = 1000;

/// Passes a count, if one comes next.
///
/// Braces after an item may also be the next item, a repetition, as in `a { b }`. No item starts with a number or a
/// comma, which tells the two apart.
pub(super) fn eat_count(cursor: &mut Cursor<'_>) -> Parse<Option<Count>> {
    let Some(inside) = cursor.peek().and_then(|token| token.inside(Delimiter::Brace)) else {
        return Ok(None);
    };
    let location = cursor.location();
    let fault = |code, message: &str| Diagnostic::new(code, location, message);
    let forms = "a count is `x{3}`, `x{1,4}` or `x{2,}`; an action follows `=>`";
    let count = match inside {
        // `x{3}`
        [only] if let Some(times) = number(only) => Count { min: times, max: Some(times) },
        // `x{2,}`
        [low, comma] if let Some(min) = number(low).filter(|_| comma.is(',')) => {
            Count { min, max: None }
        }
        // `x{1,4}`
        [low, comma, high]
            if let Some((min, max)) = number(low).zip(number(high))
                && comma.is(',') =>
        {
            Count { min, max: Some(max) }
        }
        // `x{,4}`, `x{1,b}`
        [comma, ..] | [Token { kind: Kind::Other, .. }, comma, ..] if comma.is(',') => {
            return Err(fault(Code::Syntax, "this count is malformed").help(forms));
        }
        // `x { y }`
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

/// The value of a number in plain digits. An overflow gives `u32::MAX`, which is then refused as too large a count.
fn number(token: &Token) -> Option<u32> {
    let text = matches!(token.kind, Kind::Other).then(|| token.tree.to_string())?;
    let is_plain = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    is_plain.then(|| text.parse().unwrap_or(u32::MAX))
}

/// Whether braces hold only numbers and commas, as those of a count do.
pub(super) fn is_count(inside: &[Token]) -> bool {
    !inside.is_empty() && inside.iter().all(|token| token.is(',') || number(token).is_some())
}
