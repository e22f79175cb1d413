//! What the W3C writes in square brackets: sets of characters, and constraints.

use super::names::name;
use super::style::{Style, in_brackets, is_sure_set, is_terminal};
use crate::import::model::Expr;
use crate::import::patterns::sets;
use crate::import::read::escapes::{self, character_set};
use crate::import::read::scanner::Scanner;
use crate::import::read::symbols::{Escapes, angle_name};
use crate::import::report::{ReadResult, Report};

const ESCAPES: [&str; 4] = [r"\n", r"\r", r"\t", r"\\"];

/// Reads a set or a constraint, unless the bracket that comes next opens an option.
pub fn bracketed(
    scanner: &mut Scanner<'_>,
    style: &Style,
    report: &mut Report<'_>,
) -> ReadResult<Option<Expr>> {
    let (place, Some(inside)) = (scanner.here(), in_brackets(scanner)) else { return Ok(None) };
    let label = inside.trim_start().split_once(':').map(|halves| halves.0.to_lowercase());
    if matches!(label.as_deref(), Some("wfc" | "vc")) {
        scanner.delimited(']', false)?;
        report.lose(place, "a constraint is left out");
        return Ok(Some(Expr::empty()));
    }
    let mut items = Scanner::new(inside, 0, &[]);
    let first =
        angle_name(&mut items).map(str::to_owned).or_else(|| name(&mut items, style.has_commas));
    let is_lone_quote = style.is_w3c && matches!(inside, "\"" | "'");
    let fits_option = !is_lone_quote
        && (is_terminal(inside) || first.is_some_and(|word| style.rule(&word).is_some()));
    let fits_set =
        is_sure_set(inside) || (style.has_sets && style.has_quotes && !inside.contains(' '));
    // A rule `a` does not make an option of `[a-z]`, nor does a rule `e` of `[e+]`.
    let is_set = !inside.is_empty() && fits_set && (!fits_option || style.is_w3c && style.has_sets);
    if style.is_w3c && fits_option == is_set && !is_sure_set(inside) {
        let reading = if is_set {
            "one of these characters; write `(…)?` for an option"
        } else {
            "an option"
        };
        report.lose(place, format!("`[{inside}]` is read as {reading}"));
    } else if style.is_w3c && style.has_sets && !is_set {
        report.lose(
            place,
            format!("`[{inside}]` is read as an option, though the W3C would mean a set"),
        );
    }
    if !is_set {
        return Ok(None);
    }
    scanner.delimited(']', false)?;
    if let Some(escape) = ESCAPES.into_iter().find(|escape| inside.contains(escape)) {
        report.lose(place, style.escapes.doubt(escape));
    }
    let negated = inside.strip_prefix('^');
    let member = if style.escapes == Escapes::None { code_point } else { code_point_or_escape };
    let set = character_set(negated.unwrap_or(inside), place, member)?;
    Ok(Some(Expr::Set(if negated.is_some() { sets::complement(&set) } else { set })))
}

/// `#x20`, or a character as it is.
pub fn code_point(text: &mut &str) -> Option<u32> {
    if let Some(digits) = text.strip_prefix("#x") {
        let length =
            digits.find(|character: char| !character.is_ascii_hexdigit()).unwrap_or(digits.len());
        *text = &digits[length..];
        return u32::from_str_radix(&digits[..length], 16).ok();
    }
    let character = text.chars().next()?;
    *text = &text[character.len_utf8()..];
    Some(character.into())
}

fn code_point_or_escape(text: &mut &str) -> Option<u32> {
    if ESCAPES.iter().any(|escape| text.starts_with(escape)) {
        escapes::code_point(text)
    } else {
        code_point(text)
    }
}
