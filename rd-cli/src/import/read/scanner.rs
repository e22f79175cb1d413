//! A place in a text, with what all readers need: words, comments and blocks of foreign code.

use rd_grammar::source::Extent;

use crate::import::report::{ReadResult, Remark};

/// How deep brackets may nest. Later passes recurse this deep, and may add some of their own.
const MAX_DEPTH: usize = 30;

/// The openers and closers of comments.
pub type Comments = &'static [(&'static str, &'static str)];

pub const C_COMMENTS: Comments = &[("/*", "*/"), ("//", "\n")];

pub struct Scanner<'a> {
    text: &'a str,
    source: usize,
    /// The next byte to read.
    pub at: usize,
    /// Where the last thing that was read ends.
    end: usize,
    syntax: Comments,
    /// The comments that no declaration has taken yet, and where each starts.
    comments: Vec<(usize, &'a str)>,
    /// Comments before this byte have been seen, although a reader may go back.
    commented: usize,
    depth: usize,
}

impl<'a> Scanner<'a> {
    /// A scanner that stands at the first thing in `text`.
    pub fn new(text: &'a str, source: usize, syntax: Comments) -> Self {
        let comments = Vec::new();
        let mut scanner =
            Self { text, source, at: 0, end: 0, syntax, comments, commented: 0, depth: 0 };
        scanner.advance(0);
        scanner
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn is_done(&self) -> bool {
        self.rest().is_empty()
    }

    pub fn sees(&self, text: &str) -> bool {
        self.rest().starts_with(text)
    }

    /// What stands between the last thing that was read and the next.
    pub fn gap(&self) -> &'a str {
        &self.text[self.end..self.at]
    }

    /// Whether the next thing is the first of its line.
    pub fn starts_line(&self) -> bool {
        self.end == 0 || self.gap().contains('\n')
    }

    /// Reads `length` bytes, and passes the white space and comments after them. A comment that
    /// never closes is left for [`expected`](Self::expected) to name.
    pub fn advance(&mut self, length: usize) -> &'a str {
        let read = &self.rest()[..length];
        self.at += length;
        self.end = self.at;
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            let Some((open, close)) = self.syntax.iter().find(|delimiters| self.sees(delimiters.0))
            else {
                break;
            };
            let inside = &self.rest()[open.len()..];
            let Some(length) = inside.find(close).or((*close == "\n").then_some(inside.len()))
            else {
                break;
            };
            if self.at >= self.commented {
                self.comments.push((self.at, &inside[..length]));
                self.commented = self.at + 1;
            }
            self.at = self.text.len().min(self.at + open.len() + length + close.len());
        }
        read
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(text);
        if found {
            self.advance(text.len());
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> ReadResult<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// The word that comes next, which may also hold the `extra` characters after its first.
    pub fn peek_word(&self, extra: &str) -> Option<&'a str> {
        let rest = self.rest();
        let length = || {
            rest.find(|character| !is_word(character) && !extra.contains(character))
                .unwrap_or(rest.len())
        };
        rest.starts_with(is_word).then(|| &rest[..length()])
    }

    pub fn word(&mut self, extra: &str) -> Option<&'a str> {
        self.peek_word(extra).map(|word| self.advance(word.len()))
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.peek_word("") == Some(word) && self.eat(word)
    }

    /// Runs `read`, and comes back unless it finds something.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = (self.at, self.end);
        let found = read(self);
        if found.is_none() {
            (self.at, self.end) = before;
        }
        found
    }

    /// Whether `test` holds of what comes next. Nothing is read.
    pub fn ahead(&mut self, test: impl FnOnce(&mut Self) -> bool) -> bool {
        let mut holds = false;
        self.attempt(|scanner| {
            holds = test(scanner);
            None::<()>
        });
        holds
    }

    /// Reads from the next character to `close` on the same line, and gives what is between.
    /// With `escapes`, a backslash protects the character after it.
    pub fn delimited(&mut self, close: char, escapes: bool) -> ReadResult<&'a str> {
        let open = self.peek().map_or(0, char::len_utf8);
        let Some(length) = find_on_line(&self.rest()[open..], close, escapes) else {
            return Err(Remark::new(self.here(), format!("no `{close}` closes this on its line")));
        };
        Ok(&self.advance(open + length + close.len_utf8())[open..open + length])
    }

    /// Reads a block of C-like code in these brackets, and gives its place.
    pub fn code(&mut self, open: char, close: char) -> ReadResult<Extent> {
        if self.peek() != Some(open) {
            return Err(self.expected(&format!("`{open}`")));
        }
        let start = self.here();
        let Some(length) = code_length(self.rest(), open, close) else {
            return Err(Remark::new(start, format!("no `{close}` closes this `{open}`")));
        };
        self.advance(length);
        Ok(start)
    }

    /// Goes one bracket deeper. [`leave`](Self::leave) comes back.
    pub fn enter(&mut self) -> ReadResult<()> {
        self.depth += 1;
        if self.depth <= MAX_DEPTH {
            return Ok(());
        }
        Err(Remark::new(self.here(), format!("this is nested more than {MAX_DEPTH} deep")))
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    /// The next word or character.
    pub fn here(&self) -> Extent {
        let length = self.peek_word("").map(str::len).or(self.peek().map(char::len_utf8));
        let start = if self.is_done() { self.end } else { self.at };
        Extent { source: self.source, start, end: start + length.unwrap_or(0) }
    }

    /// From `start` to the end of the last thing that was read.
    pub fn since(&self, start: Extent) -> Extent {
        Extent { end: self.end.max(start.start), ..start }
    }

    pub fn expected(&self, what: &str) -> Remark {
        let place = self.here();
        let found: String = self.text[place.range()].chars().take(40).collect();
        let message = if self.syntax.iter().any(|delimiters| self.sees(delimiters.0)) {
            "this comment is never closed".to_owned()
        } else if self.is_done() {
            format!("expected {what}, found the end of the file")
        } else if found.contains(char::is_control) {
            format!("expected {what}, found `{}`", found.escape_debug())
        } else {
            format!("expected {what}, found `{found}`")
        };
        Remark::new(place, message)
    }

    /// The lines of the comments up to the end of the line on which the last thing stood.
    pub fn take_comments(&mut self) -> Vec<String> {
        self.comments_before(self.end + self.gap().find('\n').unwrap_or(self.gap().len()))
    }

    /// The lines of the comments before the next thing.
    pub fn take_all_comments(&mut self) -> Vec<String> {
        self.comments_before(self.at)
    }

    fn comments_before(&mut self, end: usize) -> Vec<String> {
        let count = self.comments.partition_point(|&(start, _)| start < end);
        let mut lines: Vec<String> = Vec::new();
        for (_, comment) in self.comments.drain(..count) {
            // These are the settings of ANTLR's formatter.
            if !comment.trim_start().starts_with("$antlr-format") {
                let bare = |line: &'a str| line.trim().trim_matches('*').trim();
                let text = comment.lines().map(bare).collect::<Vec<_>>().join("\n");
                let printable = |character: char| !character.is_control() || character == '\t';
                let clean =
                    |line: &str| line.chars().filter(|&character| printable(character)).collect();
                lines.extend(text.trim().lines().map(clean));
            }
        }
        lines
    }
}

pub fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Where `close` first stands on the first line of `text`.
pub fn find_on_line(text: &str, close: char, escapes: bool) -> Option<usize> {
    let mut characters = text.char_indices().take_while(|indexed| indexed.1 != '\n');
    while let Some((at, character)) = characters.next() {
        if character == close {
            return Some(at);
        } else if escapes && character == '\\' {
            characters.next();
        }
    }
    None
}

/// The length of the block that `text` starts with. Brackets in strings and comments do not count.
pub fn code_length(text: &str, open: char, close: char) -> Option<usize> {
    let (mut at, mut depth) = (0, 0_usize);
    loop {
        let rest = &text[at..];
        let (character, length) = match rest.as_bytes() {
            // The digraphs of C.
            [b'<', b'%', ..] if open == '{' => ('{', 2),
            [b'%', b'>', ..] if open == '{' => ('}', 2),
            _ => (rest.chars().next()?, piece_length(rest)?),
        };
        at += length;
        depth += usize::from(character == open);
        depth = depth.saturating_sub(usize::from(character == close));
        if depth == 0 {
            return Some(at);
        }
    }
}

/// The length of the `%{ … %}` that `text` starts with. A closer in a string or comment is none.
pub fn prologue_length(text: &str) -> Option<usize> {
    let mut at = 0;
    while !text[at..].starts_with("%}") {
        at += piece_length(&text[at..])?;
    }
    Some(at + 2)
}

/// The length of the comment, literal or other character that C-like code starts with.
pub fn piece_length(code: &str) -> Option<usize> {
    Some(match code.chars().next()? {
        '/' if code.starts_with("//") => code.find('\n')?,
        '/' if code.starts_with("/*") => code[2..].find("*/")? + 4,
        '"' => find_on_line(&code[1..], '"', true)
            .map_or_else(|| code.find('\n'), |offset| Some(offset + 2))?,
        '\'' => character_length(code).unwrap_or(1),
        other => other.len_utf8(),
    })
}

/// The length of `'a'` or `'\u{61}'`. Any other quote starts a lifetime of Rust.
fn character_length(text: &str) -> Option<usize> {
    let is_escape = text[1..].starts_with('\\');
    let mut closers =
        text.char_indices().skip(2 + usize::from(is_escape)).take(if is_escape { 10 } else { 1 });
    closers.find(|closer| closer.1 == '\'').map(|closer| closer.0 + 1)
}
