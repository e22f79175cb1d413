//! Pieces of English that messages share.

use rd_bnf::util::CollectVec;

/// The most members of a list that a message names, so that the list fits on about one line.
const MAX_LISTED: usize = 8;
/// The longest name for which an edit distance is computed, since that takes quadratic time. Names that people type are
/// shorter.
const MAX_COMPARED: usize = 64;

/// `a`, `a or b`, `a, b or c`.
pub fn list(members: &[String], conjunction: &str) -> String {
    match members {
        [] => String::new(),
        [only] => only.clone(),
        _ if members.len() > MAX_LISTED => {
            let (named, others) = members.split_at(MAX_LISTED - 1);
            format!("{} {conjunction} {} more", named.join(", "), others.len())
        }
        [others @ .., last] => format!("{} {conjunction} {last}", others.join(", ")),
    }
}

/// `no arguments`, `1 argument`, `2 arguments`.
pub fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let fold = |word: &str| -> Vec<char> { word.to_lowercase().chars().collect_vec() };
    let name = fold(name);
    let mut best = None;
    // As in rustc, up to a third of the characters may be wrong.
    let mut allowed = if name.len() > MAX_COMPARED { 0 } else { name.len() / 3 + 1 };
    for &candidate in candidates {
        let other = fold(candidate);
        if other.len().abs_diff(name.len()) < allowed {
            let distance = edit_distance(&name, &other);
            if distance < allowed {
                (best, allowed) = (Some(candidate), distance);
            }
        }
    }
    let abbreviates = |short: &[char], long: &[char]| short.len() >= 3 && long.starts_with(short);
    let is_abbreviation = |candidate: &&str| {
        abbreviates(&name, &fold(candidate)) || abbreviates(&fold(candidate), &name)
    };
    best.or_else(|| candidates.iter().copied().find(is_abbreviation))
}

/// How many insertions, deletions, replacements and swaps of neighbours turn `a` into `b`.
fn edit_distance(a: &[char], b: &[char]) -> usize {
    let mut rows = vec![(0..=b.len()).collect_vec()];
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let mut cost = rows[i][j] + usize::from(a[i] != b[j]);
            cost = cost.min(rows[i][j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                cost = cost.min(rows[i - 1][j - 1] + 1);
            }
            row.push(cost);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn suggests_only_plausible_names() {
        let names = ["expr", "term", "NUM", "statement", "a"];
        assert_eq!(nearest("epxr", &names), Some("expr"));
        assert_eq!(nearest("num", &names), Some("NUM"));
        assert_eq!(nearest("statment", &names), Some("statement"));
        assert_eq!(nearest("expression", &names), Some("expr"));
        assert_eq!(nearest("b", &names), None);
        assert_eq!(nearest("block", &names), None);
    }
}
