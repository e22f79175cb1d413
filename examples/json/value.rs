//! JSON values, and the conversions from tokens to them.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter, Write};

/// A JSON value. A string borrows from the input unless it holds an escape.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'src> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'src, str>),
    Array(Vec<Value<'src>>),
    Object(Vec<Member<'src>>),
}

/// A name and its value. An object keeps its members in order, repeated names included.
pub type Member<'src> = (Cow<'src, str>, Value<'src>);

/// The value of a number token.
pub fn number(token: &str) -> Result<f64, &'static str> {
    token.parse().ok().filter(|n: &f64| n.is_finite()).ok_or("the number is out of range")
}

/// The value of a string token, whose escapes the lexer has found well formed.
pub fn unquote(token: &str) -> Result<Cow<'_, str>, &'static str> {
    let mut rest = &token[1..token.len() - 1];
    if !rest.contains('\\') {
        return Ok(Cow::Borrowed(rest));
    }
    let mut text = String::with_capacity(rest.len());
    while let Some((plain, escape)) = rest.split_once('\\') {
        text.push_str(plain);
        rest = &escape[1..];
        text.push(match escape.as_bytes()[0] {
            b'b' => '\x08',
            b'f' => '\x0C',
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            b'u' => code_point(&mut rest).ok_or("the string holds half of a surrogate pair")?,
            itself => char::from(itself),
        });
    }
    text.push_str(rest);
    Ok(Cow::Owned(text))
}

/// Reads what follows `\u`: one UTF-16 code unit, or a surrogate pair.
fn code_point(rest: &mut &str) -> Option<char> {
    let first = code_unit(rest)?;
    char::from_u32(first.into()).or_else(|| {
        *rest = rest.strip_prefix("\\u")?;
        char::decode_utf16([first, code_unit(rest)?]).next()?.ok()
    })
}

fn code_unit(rest: &mut &str) -> Option<u16> {
    let (digits, after) = rest.split_at_checked(4)?;
    *rest = after;
    u16::from_str_radix(digits, 16).ok()
}

/// Compact JSON.
impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let comma = |index| if index == 0 { "" } else { "," };
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Number(n) => write!(f, "{n}"),
            Self::String(text) => quote(f, text),
            Self::Array(elements) => {
                f.write_char('[')?;
                for (index, element) in elements.iter().enumerate() {
                    write!(f, "{}{element}", comma(index))?;
                }
                f.write_char(']')
            }
            Self::Object(members) => {
                f.write_char('{')?;
                for (index, (name, value)) in members.iter().enumerate() {
                    f.write_str(comma(index))?;
                    quote(f, name)?;
                    write!(f, ":{value}")?;
                }
                f.write_char('}')
            }
        }
    }
}

fn quote(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for c in text.chars() {
        match c {
            '"' | '\\' => write!(f, "\\{c}")?,
            '\n' => f.write_str("\\n")?,
            '\0'..='\x1F' => write!(f, "\\u{:04x}", u32::from(c))?,
            _ => f.write_char(c)?,
        }
    }
    f.write_char('"')
}
