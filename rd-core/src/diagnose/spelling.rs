//! Near misses of keywords.

/// Keywords of this many bytes or more may be two slips away. A lower limit would catch more typos,
/// and take more ordinary names for keywords.
const LONG: usize = 8;

/// Whether `word` is `keyword` but for letter case and a slip of the fingers: a letter too many,
/// too few or wrong, or two swapped.
#[inline]
pub(crate) fn is_near_miss(word: &str, keyword: &str) -> bool {
    let is_word = |text: &str| text.starts_with(char::is_alphabetic) && text.len() > 1;
    let (ours, theirs) = (word.as_bytes(), keyword.as_bytes());
    // Any two short names are one wrong letter apart.
    let is_short = ours.len().max(theirs.len()) < 3;
    let swapped = matches!((ours, theirs), ([a, b], [c, d]) if (a, b) == (d, c));
    let slips = usize::from(!is_short) + usize::from(theirs.len() >= LONG);
    // One slip leaves one of the ends alone, which rules out most words at once.
    let shares_end = |ours: Option<&u8>, theirs: Option<&u8>| {
        ours.map(u8::to_ascii_lowercase) == theirs.map(u8::to_ascii_lowercase)
    };
    ours.len().abs_diff(theirs.len()) <= slips
        && (slips > 1
            || swapped
            || shares_end(ours.first(), theirs.first())
            || shares_end(ours.last(), theirs.last()))
        && is_word(word)
        && is_word(keyword)
        && word != keyword
        && (swapped || is_within(ours, theirs, slips))
}

fn is_within(mut word: &[u8], mut keyword: &[u8], slips: usize) -> bool {
    while let ([ours, word_rest @ ..], [theirs, keyword_rest @ ..]) = (word, keyword)
        && ours.eq_ignore_ascii_case(theirs)
    {
        (word, keyword) = (word_rest, keyword_rest);
    }
    if word.is_empty() || keyword.is_empty() || slips == 0 {
        return word.len() + keyword.len() <= slips;
    }
    let swapped = matches!((word, keyword), ([a, b, ..], [c, d, ..]) if (a, b) == (d, c));
    is_within(&word[1..], keyword, slips - 1)
        || is_within(word, &keyword[1..], slips - 1)
        || is_within(&word[1..], &keyword[1..], slips - 1)
        || swapped && is_within(&word[2..], &keyword[2..], slips - 1)
}

#[cfg(test)]
mod tests {
    use super::is_near_miss;

    #[test]
    fn one_slip_is_near_and_two_are_for_long_keywords() {
        for word in ["whlie", "whle", "whiile", "whale", "WHILE", "whil"] {
            assert!(is_near_miss(word, "while"), "{word}");
        }
        for word in ["while", "wh", "hwlie", "whiles2", ""] {
            assert!(!is_near_miss(word, "while"), "{word}");
        }
        assert!(is_near_miss("fucntoin", "function"));
        assert!(is_near_miss("fi", "if") && is_near_miss("iff", "if"));
        assert!(!is_near_miss("id", "if") && !is_near_miss("i", "if"));
        assert!(!is_near_miss("<<<", "<<"));
    }
}
