//! Cuts the text of a template, which `stringify!` has made of valid tokens. It has no comments or raw identifiers.
//!
//! This runs unoptimised for each token of a generated parser, so it uses plain loops over bytes.

use proc_macro2::Delimiter;

#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Word(&'a str),
    /// Without its apostrophe.
    Lifetime(&'a str),
    Literal(&'a str),
    Operator(&'a [u8]),
    Open(Delimiter),
    /// A closing bracket, or the end.
    Close,
    /// `#name`, and how many stand before it.
    Value(usize),
    /// `#(`.
    Repetition,
}

#[derive(Clone, Copy)]
pub(super) struct Pieces<'a> {
    text: &'a str,
    rest: &'a [u8],
    /// How many values have been read.
    pub(super) values: usize,
}

impl<'a> Pieces<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, rest: text.as_bytes(), values: 0 }
    }

    pub(super) fn next(&mut self) -> Piece<'a> {
        let start = after_space(self.rest);
        let (piece, rest) = match start {
            [] => (Piece::Close, start),
            [b')' | b']' | b'}', rest @ ..] => (Piece::Close, rest),
            [b'(', rest @ ..] => (Piece::Open(Delimiter::Parenthesis), rest),
            [b'[', rest @ ..] => (Piece::Open(Delimiter::Bracket), rest),
            [b'{', rest @ ..] => (Piece::Open(Delimiter::Brace), rest),
            [b'#', rest @ ..] => match after_space(rest) {
                [b'(', rest @ ..] => (Piece::Repetition, rest),
                name @ [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                    self.values += 1;
                    (Piece::Value(self.values - 1), after_word(name))
                }
                _ => (Piece::Operator(b"#"), rest),
            },
            [b'\'', name @ ..] if is_lifetime(name) => {
                let rest = after_word(name);
                (Piece::Lifetime(self.between(name, rest)), rest)
            }
            [b'b', quote @ (b'"' | b'\''), inside @ ..] | [quote @ (b'"' | b'\''), inside @ ..] => {
                self.literal(start, after_quote(inside, *quote))
            }
            [b'r', b'"' | b'#', ..] => self.literal(start, after_raw_string(&start[1..])),
            [b'0'..=b'9', ..] => {
                let rest = after_word(start);
                assert!(!matches!(rest, [b'.', b'0'..=b'9', ..]), "a template holds no float");
                self.literal(start, rest)
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                let rest = after_word(start);
                assert!(!matches!(rest, [b'"', ..]), "a template holds no string with this prefix");
                (Piece::Word(self.between(start, rest)), rest)
            }
            _ => {
                let (marks, rest) = start.split_at(operator_length(start));
                (Piece::Operator(marks), rest)
            }
        };
        self.rest = rest;
        piece
    }

    /// Passes the closing bracket of the group that was last opened.
    pub(super) fn skip_group(&mut self) {
        loop {
            match self.next() {
                Piece::Close => return,
                Piece::Open(_) | Piece::Repetition => self.skip_group(),
                _ => {}
            }
        }
    }

    fn literal(&self, start: &[u8], rest: &'a [u8]) -> (Piece<'a>, &'a [u8]) {
        (Piece::Literal(self.between(start, rest)), rest)
    }

    /// The text that is in one suffix and not in a shorter one.
    fn between(&self, start: &[u8], rest: &[u8]) -> &'a str {
        let end = self.text.len();
        &self.text[end - start.len()..end - rest.len()]
    }
}

fn after_space(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\n', rest @ ..] = text {
        text = rest;
    }
    text
}

fn after_word(mut text: &[u8]) -> &[u8] {
    while let [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_', rest @ ..] = text {
        text = rest;
    }
    text
}

/// Whether what follows an apostrophe is the name of a lifetime, and not a character.
fn is_lifetime(text: &[u8]) -> bool {
    let rest = after_word(text);
    rest.len() < text.len() && !matches!(rest, [b'\'', ..])
}

fn after_quote(mut inside: &[u8], quote: u8) -> &[u8] {
    loop {
        inside = match inside {
            [byte, rest @ ..] if *byte == quote => return rest,
            [b'\\', _, rest @ ..] | [_, rest @ ..] => rest,
            [] => return inside,
        };
    }
}

/// `text` begins after the `r`.
fn after_raw_string(text: &[u8]) -> &[u8] {
    let mut opener = 0;
    while text[opener] == b'#' {
        opener += 1;
    }
    assert!(text[opener] == b'"', "a template holds no raw identifier");
    let mut closer = opener + 1;
    while text[closer] != b'"' || !text[closer + 1..].starts_with(&text[..opener]) {
        closer += 1;
    }
    &text[closer + 1 + opener..]
}

/// The length of the longest operator of Rust that `text` begins with.
fn operator_length(text: &[u8]) -> usize {
    match text {
        [b'.', b'.', b'.' | b'=', ..] | [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => 3,
        [b'-' | b'=', b'>', ..] | [b'<', b'-', ..] => 2,
        [first @ (b'&' | b'|' | b':' | b'.' | b'<' | b'>'), second, ..] if *first == *second => 2,
        [b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'&' | b'|', b'=', ..] => 2,
        [b'=' | b'!' | b'<' | b'>', b'=', ..] => 2,
        _ => 1,
    }
}
