//! Foreign code, as a comment of the output quotes it.

/// The most characters that are quoted. With the words around them, they fit a line.
const MAX_LENGTH: usize = 60;

/// The code on one line, cut short if it is long.
pub fn excerpt(code: &str) -> String {
    let words = code.split(|character: char| character.is_whitespace() || character.is_control());
    let line = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(MAX_LENGTH) {
        Some((end, _)) => format!("{} …", &line[..end]),
        None => line,
    }
}
