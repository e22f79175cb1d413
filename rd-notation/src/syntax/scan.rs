//! Cuts a text into Rust tokens.
//!
//! rustc does this for a macro's input. But for an included file or a `.rd` file, `TokenStream::from_str` would tell
//! neither where a token stands nor what is wrong with one.

use proc_macro2::{Delimiter, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

use super::ast::Location;
use super::token::{MAX_DEPTH, Token, brackets, too_deep};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Extent;

const PUNCTUATION: &str = "~!@#$%^&*-=+|;:,<.>/?";

/// The tokens of source number `source`, each with `span`; none if the text is malformed.
pub(super) fn scan(
    text: &str,
    source: usize,
    span: Span,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Vec<Token>> {
    let mut scanner =
        Scanner { text, source, span, start: 0, at: 0, open: Vec::new(), tokens: Vec::new() };
    scanner.run().map_err(|fault| diagnostics.push(fault)).ok()?;
    Some(scanner.tokens)
}

struct Scanner<'a> {
    text: &'a str,
    source: usize,
    span: Span,
    /// Where the current token began.
    start: usize,
    at: usize,
    /// Each open bracket, with the tokens before it.
    open: Vec<(Delimiter, Location, Vec<Token>)>,
    tokens: Vec<Token>,
}

type Scanned = Result<(), Diagnostic>;

impl<'a> Scanner<'a> {
    fn run(&mut self) -> Scanned {
        while let Some(next) = self.rest().chars().next() {
            self.start = self.at;
            self.at += next.len_utf8();
            match next {
                _ if next.is_whitespace() => {}
                '/' if self.rest().starts_with(['/', '*']) => self.comment()?,
                '(' => self.open(Delimiter::Parenthesis)?,
                '[' => self.open(Delimiter::Bracket)?,
                '{' => self.open(Delimiter::Brace)?,
                ')' | ']' | '}' => self.close(next)?,
                '"' => self.quoted('"')?,
                '\'' => self.apostrophe()?,
                '0'..='9' => self.number()?,
                _ if is_word(next) => self.word()?,
                _ if PUNCTUATION.contains(next) => {
                    let rest = self.rest();
                    let is_comment = rest.starts_with("//") || rest.starts_with("/*");
                    self.punct(
                        next,
                        rest.starts_with(|following| PUNCTUATION.contains(following))
                            && !is_comment,
                    );
                }
                _ => return Err(self.stray(next)),
            }
        }
        self.open.pop().map_or(Ok(()), |(delimiter, location, _)| {
            let message = format!("this `{}` is never closed", brackets(delimiter).0);
            Err(Diagnostic::new(Code::Syntax, location, message))
        })
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn taken(&self) -> &'a str {
        &self.text[self.start..self.at]
    }

    fn take_while(&mut self, wanted: fn(char) -> bool) {
        self.at = self.text.len() - self.rest().trim_start_matches(wanted).len();
    }

    fn location(&self) -> Location {
        let extent = Some(Extent { source: self.source, start: self.start, end: self.at });
        Location { extent, ..self.span.into() }
    }

    fn fault(&self, message: &str) -> Diagnostic {
        Diagnostic::new(Code::Syntax, self.location(), message)
    }

    fn stray(&self, found: char) -> Diagnostic {
        let fault = self.fault(&format!("{found:?} cannot stand outside a literal"));
        match found {
            '→' | '⟶' => fault.help("write `->`"),
            '“' | '”' | '‘' | '’' | '`' => {
                fault.help("write a literal in straight quotes: \"text\"")
            }
            '\u{feff}' => {
                fault.help("remove it: a file may have one byte-order mark, at its start")
            }
            _ => fault,
        }
    }

    fn push(&mut self, mut tree: TokenTree) {
        tree.set_span(self.span);
        self.tokens.push(Token::leaf(tree, self.location()));
    }

    fn punct(&mut self, mark: char, joint: bool) {
        self.push(Punct::new(mark, if joint { Spacing::Joint } else { Spacing::Alone }).into());
    }

    /// Pushes the word or literal just taken, if Rust agrees that it is one.
    fn leaf(&mut self) -> Option<()> {
        let mut trees = self.taken().parse::<TokenStream>().ok()?.into_iter();
        let (tree, None) = (trees.next()?, trees.next()) else { return None };
        self.push(tree);
        Some(())
    }

    fn open(&mut self, delimiter: Delimiter) -> Scanned {
        if self.open.len() == MAX_DEPTH {
            return Err(too_deep(self.location()));
        }
        let before = std::mem::take(&mut self.tokens);
        self.open.push((delimiter, self.location(), before));
        Ok(())
    }

    fn close(&mut self, found: char) -> Scanned {
        let Some((delimiter, opener, before)) = self.open.pop() else {
            return Err(self.fault(&format!("this `{found}` closes nothing")));
        };
        let (open, close) = brackets(delimiter);
        if found != close {
            let fault = self.fault(&format!("expected `{close}`, found `{found}`"));
            return Err(fault.label(opener, format!("this `{open}` is still open")));
        }
        let inside = std::mem::replace(&mut self.tokens, before);
        self.tokens.push(Token::group(delimiter, inside, opener.to(self.location())));
        Ok(())
    }

    fn comment(&mut self) -> Scanned {
        let is_block = self.rest().starts_with('*');
        self.at += 1;
        let body = if is_block {
            let (rest, mut depth, mut length) = (self.rest(), 1, 0);
            while depth > 0 {
                match rest.as_bytes().get(length..length + 2) {
                    Some(b"/*") => (depth, length) = (depth + 1, length + 2),
                    Some(b"*/") => (depth, length) = (depth - 1, length + 2),
                    Some(_) => length += 1,
                    None => return Err(self.fault("this comment is never closed")),
                }
            }
            self.at += length;
            &rest[..length - 2]
        } else {
            self.take_while(|character| character != '\n');
            &self.taken()[2..]
        };
        let marker = if is_block { '*' } else { '/' };
        if let Some(text) = body.strip_prefix('!') {
            self.doc(text, true);
        // `/// text` and `/** text */` are doc comments, but `//// text` is not.
        } else if let Some(text) =
            body.strip_prefix(marker).filter(|text| !text.starts_with(marker))
        {
            self.doc(text, false);
        }
        Ok(())
    }

    /// Pushes `#[doc = text]`.
    fn doc(&mut self, text: &str, inner: bool) {
        self.punct('#', false);
        if inner {
            self.punct('!', false);
        }
        let first = self.tokens.len();
        self.push(Ident::new("doc", self.span).into());
        self.punct('=', false);
        self.push(Literal::string(text).into());
        let inside = self.tokens.split_off(first);
        self.tokens.push(Token::group(Delimiter::Bracket, inside, self.location()));
    }

    /// The rest of a string or character, after its opening quote.
    fn quoted(&mut self, quote: char) -> Scanned {
        let mut escaped = false;
        let end = self.rest().find(|character| {
            let closes = character == quote && !escaped;
            escaped = character == '\\' && !escaped;
            closes
        });
        self.at += end.ok_or_else(|| self.fault("this literal is never closed"))? + 1;
        self.leaf().ok_or_else(|| {
            let taken = self.taken();
            if quote == '\'' {
                self.fault("single quotes hold exactly one character").help("use double quotes")
            } else if taken.starts_with('"') && taken.contains('\\') {
                Diagnostic::new(
                    Code::ForeignNotation,
                    self.location(),
                    "this string has an unknown escape",
                )
                .help(format!("a regular expression is a raw string: r{taken}"))
            } else {
                self.fault("this literal is malformed")
            }
        })
    }

    /// A character, or a lifetime.
    fn apostrophe(&mut self) -> Scanned {
        let after_word = self.rest().trim_start_matches(is_word);
        // `'a` is a lifetime, and `'a'` a character.
        if after_word.len() < self.rest().len() && !after_word.starts_with('\'') {
            self.punct('\'', true);
            self.start = self.at;
            self.take_while(is_word);
            return self.leaf().ok_or_else(|| self.fault("this is no lifetime"));
        }
        // A textbook's `E'`
        if self.text[..self.start].ends_with(is_word) && self.rest().chars().nth(1) != Some('\'') {
            return Err(self
                .fault("a name cannot hold `'`")
                .help("write `E2` or `E_rest` for `E'`"));
        }
        self.quoted('\'')
    }

    fn number(&mut self) -> Scanned {
        self.take_while(is_word);
        // `1.5` is one number, but `1..5` and `1.max(2)` are not.
        if let Some(fraction) = self.rest().strip_prefix('.')
            && !fraction
                .starts_with(|next: char| next == '.' || (is_word(next) && !next.is_ascii_digit()))
            && self.taken().bytes().all(|byte| byte.is_ascii_digit() || byte == b'_')
        {
            self.at += 1;
            self.take_while(is_word);
        }
        // `1e-5`
        let mantissa = self.taken().strip_suffix(['e', 'E']);
        if mantissa.is_some_and(|digits| !digits.contains(char::is_alphabetic))
            && self.rest().starts_with(['+', '-'])
        {
            self.at += 1;
            self.take_while(is_word);
        }
        self.leaf().ok_or_else(|| self.fault("this number is malformed"))
    }

    /// An identifier, or a literal with a prefix.
    fn word(&mut self) -> Scanned {
        self.take_while(is_word);
        let after_fence = self.rest().trim_start_matches('#');
        let fence = &self.rest()[..self.rest().len() - after_fence.len()];
        match (self.taken(), fence, after_fence.chars().next()) {
            // `r"[0-9]+"`, `r#"…"#`
            ("r" | "br" | "cr", _, Some('"')) => {
                self.at += fence.len() + 1;
                let end = self.rest().find(&format!("\"{fence}"));
                self.at += end.ok_or_else(|| self.fault("this literal is never closed"))?;
                self.at += fence.len() + 1;
            }
            // `b"text"`, `b'x'`
            ("b" | "c", "", Some(quote @ '"')) | ("b", "", Some(quote @ '\'')) => {
                self.at += 1;
                return self.quoted(quote);
            }
            // `r#type`
            ("r", "#", Some(next)) if is_word(next) => {
                self.at += 1;
                self.take_while(is_word);
            }
            _ => {}
        }
        self.leaf().ok_or_else(|| self.fault("this is not a word or literal of Rust"))
    }
}

/// Whether a character may be part of a word. Beyond ASCII this accepts too many, such as all combining marks, which is
/// harmless: [`Scanner::leaf`] has Rust check the whole word.
fn is_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\u{300}'..='\u{1fff}')
}
