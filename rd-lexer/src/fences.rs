//! Ties the closer of a fence to the groups of its opener, which it repeats as `$1` to `$9`.
//!
//! In `fenced(r"\[(=*)\[", "]$1]")` the opener is cut into three pieces: `\[`, `=*` and `\[`. The closer
//! is `]`, piece 1, `]`. Once `[==[` has matched, the runtime runs each piece in turn to find its text,
//! and then looks for `]==]`.

use rd_bnf::util::{CollectVec, PushAll};
use regex_syntax::hir::{Hir, HirKind, Look};

use super::Body;
use super::assertions::branches;
use super::patterns::Parsed;

/// The most groups that a closer may repeat. With what lies between them, they make 7 pieces.
const MAX_GROUPS: usize = 3;

/// Adds a closer that is a text, in which `$$` is a dollar sign.
pub(super) fn with_text(mut opener: Parsed, closer: &str) -> Result<Parsed, String> {
    // Where each reference stands in `close`, and its group.
    let (mut places, mut groups) = (Vec::new(), Vec::new());
    let mut bytes = closer.bytes().peekable();
    while let Some(byte) = bytes.next() {
        let escaped = bytes.next_if(|next| byte == b'$' && matches!(next, b'1'..=b'9' | b'$'));
        if let Some(digit @ b'1'..=b'9') = escaped {
            places.push(opener.close.len());
            groups.push(u32::from(digit - b'0'));
        }
        opener.close.push(byte);
    }
    for (at, piece) in places.into_iter().zip(cut(&mut opener, &groups)?) {
        opener.close[at] = Body::PIECE + piece;
    }
    Ok(opener)
}

/// Adds a closer that is a regular expression.
pub(super) fn with_regex(mut opener: Parsed, closer: &Hir) -> Result<Parsed, String> {
    let (parts, groups) = closer_parts(closer);
    let mut pieces = cut(&mut opener, &groups)?.into_iter();
    for part in parts {
        opener.stages.push((branches(&part)?, pieces.next()));
    }
    Ok(opener)
}

/// What stands around the references in a closer, and the group of each. To regex-syntax, `$1` is
/// the end of a line and then a digit, which no text could match.
pub fn closer_parts(closer: &Hir) -> (Vec<Hir>, Vec<u32>) {
    let (mut parts, mut groups, mut part) = (Vec::new(), Vec::new(), Vec::<Hir>::new());
    for next in in_a_row(closer) {
        if let HirKind::Literal(literal) = next.kind()
            && let [digit @ b'1'..=b'9', rest @ ..] = &*literal.0
            && part.pop_if(|last| *last.kind() == HirKind::Look(Look::EndLF)).is_some()
        {
            parts.push(Hir::concat(std::mem::replace(&mut part, vec![Hir::literal(rest)])));
            groups.push(u32::from(digit - b'0'));
        } else {
            part.push(next.clone());
        }
    }
    parts.push(Hir::concat(part));
    (parts, groups)
}

fn in_a_row(hir: &Hir) -> &[Hir] {
    match hir.kind() {
        HirKind::Concat(parts) => parts,
        _ => std::slice::from_ref(hir),
    }
}

/// Cuts the opener into pieces at these groups, and says which piece each of them is.
fn cut(opener: &mut Parsed, groups: &[u32]) -> Result<Vec<u8>, String> {
    let (pieces, mut between) = (&mut opener.pieces, Vec::new());
    let mut numbers = groups.iter().map(|_| None).collect_vec();
    for part in in_a_row(&opener.hir) {
        match part.kind() {
            HirKind::Capture(group) if groups.contains(&group.index) => {
                if pieces.len() == 2 * MAX_GROUPS {
                    return Err(format!("a closer can repeat at most {MAX_GROUPS} groups"));
                }
                pieces.push_all([Hir::concat(std::mem::take(&mut between)), part.clone()]);
                for (number, _) in
                    numbers.iter_mut().zip(groups).filter(|numbered| *numbered.1 == group.index)
                {
                    *number = Some(pieces.len() as u8 - 1);
                }
            }
            _ => between.push(part.clone()),
        }
    }
    if !pieces.is_empty() {
        pieces.push(Hir::concat(between));
    }
    let missing =
        |group: u32| match group as usize > opener.hir.properties().explicit_captures_len() {
            true => format!("the closer repeats `${group}`, but the opener has no such group"),
            false => format!(
                "group {group} cannot be repeated from inside a choice, repetition or group"
            ),
        };
    numbers
        .iter()
        .zip(groups)
        .map(|(number, &group)| number.ok_or_else(|| missing(group)))
        .collect()
}
