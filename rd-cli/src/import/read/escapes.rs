//! What stands inside literals and sets of characters.

use rd_grammar::source::Extent;
use regex_syntax::hir::ClassUnicode;

use crate::import::patterns::{properties, sets};
use crate::import::report::{ReadResult, Remark};

/// Reads one character, which may be an escape of C or Java. It may be half a surrogate pair.
pub fn code_point(text: &mut &str) -> Option<u32> {
    let mut characters = text.chars();
    let first = characters.next()?;
    let escaped = if first == '\\' { characters.next() } else { None };
    let rest = characters.as_str();
    let number = |digits: &str, radix: u32, most: usize| {
        let count =
            digits.chars().take(most).take_while(|character| character.is_digit(radix)).count();
        Some((u32::from_str_radix(&digits[..count], radix).ok()?, count))
    };
    let (value, length) = match escaped {
        None => (u32::from(first), 0),
        Some('u') if rest.starts_with('{') => {
            let (value, count) = number(&rest[1..], 16, 6)?;
            rest[1 + count..].starts_with('}').then_some((value, count + 2))?
        }
        Some('u') => number(rest, 16, 4)?,
        Some('U') => number(rest, 16, 8)?,
        Some('x') => number(rest, 16, 2)?,
        Some('0'..='7') => number(&text[1..], 8, 3).map(|(value, count)| (value, count - 1))?,
        Some(letter) => {
            let control = "abtnvfr".find(letter).map(|at| 7 + at as u32);
            (control.unwrap_or(letter.into()), 0)
        }
    };
    *text = &rest[length..];
    Some(value)
}

/// The text of a literal with escapes.
pub fn unescape(mut text: &str, place: Extent) -> ReadResult<String> {
    let mut units = Vec::new();
    let fault = || Remark::new(place, "this literal has an escape that stands for no character");
    while !text.is_empty() {
        let value = code_point(&mut text).ok_or_else(fault)?;
        match u16::try_from(value) {
            Ok(unit) => units.push(unit),
            Err(_) => {
                units.extend(&*char::from_u32(value).ok_or_else(fault)?.encode_utf16(&mut [0; 2]))
            }
        }
    }
    String::from_utf16(&units).map_err(|_| fault())
}

/// The set that `a-z_\p{L}` stands for, where `member` reads one character.
pub fn character_set(
    mut text: &str,
    place: Extent,
    member: fn(&mut &str) -> Option<u32>,
) -> ReadResult<ClassUnicode> {
    let fault = |message: &str| Remark::new(place, message);
    let read =
        |text: &mut &str| member(text).ok_or_else(|| fault("this set has a malformed escape"));
    let mut ranges = Vec::new();
    while !text.is_empty() {
        let property = text.strip_prefix(r"\p{").or(text.strip_prefix(r"\P{"));
        let part = if let Some((name, rest)) = property.and_then(|braced| braced.split_once('}')) {
            let unknown = || fault(&format!("the Unicode property `{name}` is not known"));
            let set = properties::named(name).ok_or_else(unknown)?;
            let is_negated = std::mem::replace(&mut text, rest).starts_with(r"\P");
            if is_negated { sets::complement(&set) } else { set }
        } else {
            let low = read(&mut text)?;
            let is_range = text.len() > 1 && text.starts_with('-');
            text = &text[usize::from(is_range)..];
            let high = if is_range { read(&mut text)? } else { low };
            if high < low {
                return Err(fault("a range in this set runs backwards"));
            }
            sets::range(low, high)
        };
        ranges.extend(part.ranges());
    }
    Ok(ClassUnicode::new(ranges))
}
