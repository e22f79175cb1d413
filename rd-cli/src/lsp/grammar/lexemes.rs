//! Cuts any text into the tokens of Rust, comments included.
//!
//! The compiler's scanner drops comments and stops at the first fault. An editor needs the
//! comments, and the text is faulty during most keystrokes.

use std::ops::Range;

use crate::lsp::text::is_in_word;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Comment,
    Word,
    Number,
    /// A string or a character.
    Literal,
    /// A raw string.
    Regex,
    /// Punctuation, or a character that is nothing else.
    Mark,
}

#[derive(Clone, Copy)]
pub struct Lexeme<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Lexeme<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }
}

pub fn lexemes(text: &str, range: Range<usize>) -> impl Iterator<Item = Lexeme<'_>> {
    let mut rest = &text[range.clone()];
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let (start, (kind, length)) = (range.end - rest.len(), measure(rest)?);
        let text;
        (text, rest) = rest.split_at(length);
        Some(Lexeme { kind, text, start })
    })
}

/// The kind and the length of the lexeme that opens a text.
fn measure(text: &str) -> Option<(Kind, usize)> {
    let first = text.chars().next()?;
    let word = |text: &str| text.find(|next| !is_in_word(next)).unwrap_or(text.len());
    let line = || text.find('\n').unwrap_or(text.len());
    Some(match first {
        '/' if text.starts_with("//") => (Kind::Comment, line()),
        '/' if text.starts_with("/*") => (Kind::Comment, block_comment(text)),
        '"' => (Kind::Literal, string(text).unwrap_or_else(line)),
        '\'' => character(text).map_or((Kind::Mark, 1), |length| (Kind::Literal, length)),
        '0'..='9' => (Kind::Number, word(text)),
        _ if is_in_word(first) => {
            let (prefix, rest) = text.split_at(word(text));
            let (fence, after) = rest.split_at(rest.len() - rest.trim_start_matches('#').len());
            match (prefix, after.strip_prefix('"')) {
                ("r" | "br" | "cr", Some(inside)) => {
                    let closer = format!("\"{fence}");
                    let end = |at| text.len() - inside.len() + at + closer.len();
                    (Kind::Regex, inside.find(&closer).map_or_else(line, end))
                }
                ("r", None) if fence == "#" => (Kind::Word, "r#".len() + word(after)),
                _ => (Kind::Word, prefix.len()),
            }
        }
        _ => {
            let long = ["::=", "::", "->", "=>"].into_iter().find(|marks| text.starts_with(marks));
            (Kind::Mark, long.map_or(first.len_utf8(), str::len))
        }
    })
}

fn block_comment(text: &str) -> usize {
    let (mut depth, mut length) = (1, "/*".len());
    while depth > 0 {
        match text.as_bytes().get(length..length + 2) {
            Some(b"/*") => (depth, length) = (depth + 1, length + 2),
            Some(b"*/") => (depth, length) = (depth - 1, length + 2),
            Some(_) => length += 1,
            None => return text.len(),
        }
    }
    length
}

fn string(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (at, b'"') => return Some(at + 1),
            (_, b'\\') => _ = bytes.next(),
            _ => {}
        }
    }
}

/// There is none for the apostrophe of a lifetime.
fn character(text: &str) -> Option<usize> {
    const LONGEST: usize = r"'\u{10FFFF}'".len();
    let mut characters = text.char_indices().skip(1);
    let reach = if characters.next()?.1 == '\\' { characters.next().map(|_| LONGEST)? } else { 1 };
    characters.take(reach).find(|&(_, next)| next == '\'').map(|(at, _)| at + 1)
}
