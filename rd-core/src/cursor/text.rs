//! Cuts the text of a token out of the input.

/// As `src.get(start..end).unwrap_or_default()`, with one test in place of six where both ends are
/// ASCII, as those of nearly every token are.
#[inline]
#[allow(unsafe_code)]
pub(super) fn text_between(src: &str, start: usize, end: usize) -> &str {
    let bytes = src.as_bytes();
    if start < end && end <= bytes.len() && (bytes[start] | bytes[end - 1]).is_ascii() {
        // SAFETY: the range is within `src`. An ASCII byte is a whole character, so there is a
        // boundary before the first byte and after the last.
        unsafe { src.get_unchecked(start..end) }
    } else {
        checked(src, start, end)
    }
}

#[inline(never)]
fn checked(src: &str, start: usize, end: usize) -> &str {
    src.get(start..end).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_checked_slicing_on_every_range() {
        for src in ["", "a", "é", "aé語b😀\x7F\u{80}c"] {
            let offsets = || (0..src.len() + 2).chain([usize::MAX]);
            for (start, end) in offsets().flat_map(|start| offsets().map(move |end| (start, end))) {
                assert_eq!(text_between(src, start, end), checked(src, start, end));
            }
        }
    }
}
