//! The values of Lua's string literals.

use std::borrow::Cow;

/// The value of a quoted string, or what is wrong with one of its escapes.
pub fn short(token: &str) -> Result<Cow<'_, [u8]>, &'static str> {
    let mut rest = &token.as_bytes()[1..token.len() - 1];
    if !rest.contains(&b'\\') {
        return Ok(Cow::Borrowed(rest));
    }
    let mut value = Vec::with_capacity(rest.len());
    while let Some(backslash) = rest.iter().position(|&byte| byte == b'\\') {
        value.extend(&rest[..backslash]);
        rest = escape(&rest[backslash + 1..], &mut value)?;
    }
    value.extend(rest);
    Ok(Cow::Owned(value))
}

/// The value of a string in long brackets: line breaks become `\n`, and a leading one is dropped.
pub fn long(token: &str) -> Cow<'_, [u8]> {
    let fence = 2 + token[1..].bytes().take_while(|&byte| byte == b'=').count();
    let inside = &token.as_bytes()[fence..token.len() - fence];
    let mut rest = after_line_break(inside).unwrap_or(inside);
    if !rest.contains(&b'\r') {
        return Cow::Borrowed(rest);
    }
    let mut value = Vec::with_capacity(rest.len());
    while let Some((&first, tail)) = rest.split_first() {
        let next_line = after_line_break(rest);
        value.push(if next_line.is_some() { b'\n' } else { first });
        rest = next_line.unwrap_or(tail);
    }
    Cow::Owned(value)
}

/// Appends the value of the escape that `text` begins with, and returns what follows it.
fn escape<'a>(text: &'a [u8], value: &mut Vec<u8>) -> Result<&'a [u8], &'static str> {
    let (byte, rest) = match text {
        [b'a', rest @ ..] => (0x07, rest),
        [b'b', rest @ ..] => (0x08, rest),
        [b'f', rest @ ..] => (0x0C, rest),
        [b'n', rest @ ..] => (b'\n', rest),
        [b'r', rest @ ..] => (b'\r', rest),
        [b't', rest @ ..] => (b'\t', rest),
        [b'v', rest @ ..] => (0x0B, rest),
        [itself @ (b'\\' | b'"' | b'\''), rest @ ..] => (*itself, rest),
        [b'z', rest @ ..] => {
            let blanks = rest.iter().take_while(|byte| matches!(byte, b'\t'..=b'\r' | b' '));
            return Ok(&rest[blanks.count()..]);
        }
        [b'x', rest @ ..] => match digits(rest, 16, 2) {
            (byte, 2) => (byte as u8, &rest[2..]),
            _ => return Err("`\\x` needs two hexadecimal digits"),
        },
        [b'0'..=b'9', ..] => {
            let (byte, length) = digits(text, 10, 3);
            (byte.try_into().or(Err("a decimal escape is at most 255"))?, &text[length..])
        }
        [b'u', b'{', rest @ ..] => {
            let (code, length @ 1..) = digits(rest, 16, usize::MAX) else {
                return Err("`\\u{` needs a hexadecimal digit");
            };
            push_utf8(code, value)?;
            return rest[length..].strip_prefix(b"}").ok_or("`\\u{` needs its `}`");
        }
        _ => (b'\n', after_line_break(text).ok_or("the string holds an unknown escape")?),
    };
    value.push(byte);
    Ok(rest)
}

/// The value and the number of the digits that `text` begins with. The value saturates.
fn digits(text: &[u8], radix: u32, most: usize) -> (u32, usize) {
    let digits = text.iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
    digits.fold((0, 0), |(value, length), digit| {
        (value.saturating_mul(radix).saturating_add(digit), length + 1)
    })
}

/// Lua keeps to the original UTF-8, which has up to six bytes and allows surrogates.
fn push_utf8(code: u32, value: &mut Vec<u8>) -> Result<(), &'static str> {
    if code < 0x80 {
        value.push(code as u8);
        return Ok(());
    }
    let trailing =
        (1..=5).find(|n| code >> (5 * n + 6) == 0).ok_or("`\\u{…}` must be below 2^31")?;
    value.push(0xFF << (7 - trailing) | (code >> (6 * trailing)) as u8);
    value.extend((0..trailing).rev().map(|n| 0x80 | (code >> (6 * n)) as u8 & 0x3F));
    Ok(())
}

fn after_line_break(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'\r', b'\n', rest @ ..] | [b'\n', b'\r', rest @ ..] | [b'\r' | b'\n', rest @ ..] => {
            Some(rest)
        }
        _ => None,
    }
}
