//! A place in a run of tokens.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};

use super::ast::{Location, Operator, Text};
use super::token::{Kind, Token, brackets, to_stream};
use crate::diagnostics::{Code, Diagnostic};

/// The result of reading a piece of the grammar. An error abandons the declaration that is being read.
pub(super) type Parse<T> = Result<T, Diagnostic>;

/// The most characters of a token that "expected …, found …" quotes: enough to recognise a string literal, with the
/// message still on one line.
const MAX_QUOTED: usize = 40;

/// The tokens that remain in a file or in one pair of brackets. It is `Copy`, so looking ahead is reading from a copy.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub rest: &'a [Token],
    /// The token before `rest`.
    pub previous: Location,
    /// The brackets around the tokens. An error at the end points at the closing one.
    parent: Option<&'a Token>,
}

impl<'a> Cursor<'a> {
    pub fn new(rest: &'a [Token], start: Location) -> Self {
        Self { rest, previous: start, parent: None }
    }

    pub fn peek(&self) -> Option<&'a Token> {
        self.rest.first()
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn bump(&mut self) -> Option<&'a Token> {
        let (token, rest) = self.rest.split_first()?;
        (self.rest, self.previous) = (rest, token.location);
        Some(token)
    }

    /// A cursor that is `count` tokens further on.
    pub fn after(mut self, count: usize) -> Self {
        for _ in 0..count {
            self.bump();
        }
        self
    }

    /// The next token or, at the end, the nearest one.
    pub fn location(&self) -> Location {
        match (self.peek(), self.parent) {
            (Some(token), _) => token.location,
            (None, Some(parent)) => parent.closer(),
            (None, None) => self.previous,
        }
    }

    /// The tokens that were passed since `start`.
    pub fn since(&self, start: Self) -> &'a [Token] {
        &start.rest[..start.rest.len() - self.rest.len()]
    }

    /// Whether this punctuation comes next, with no space in it.
    pub fn at(&self, marks: &str) -> bool {
        marks.bytes().enumerate().all(|(index, mark)| match self.rest.get(index) {
            // `::=`, `**` and `++` are not single tokens of Rust. Where `grammar!` is called from another macro their
            // characters may arrive with spaces between, so those three need not be joint.
            Some(&Token { kind: Kind::Punct(found, joint), .. }) => {
                found == char::from(mark)
                    && (joint || index + 1 == marks.len() || matches!(marks, "::=" | "**" | "++"))
            }
            _ => false,
        })
    }

    pub fn eat(&mut self, marks: &str) -> bool {
        let found = self.at(marks);
        if found {
            *self = self.after(marks.len());
        }
        found
    }

    pub fn expect(&mut self, marks: &str) -> Parse<()> {
        if self.eat(marks) { Ok(()) } else { Err(self.expected(&format!("`{marks}`"))) }
    }

    pub fn expect_end(&self) -> Parse<()> {
        if self.is_empty() { Ok(()) } else { Err(self.expected(&self.end())) }
    }

    /// Whether `::=` or `->` comes next.
    pub fn at_arrow(&self) -> bool {
        self.at("::=") || self.at("->")
    }

    /// Whether a lone `:` comes next, and not the `::` of a path or of `::=`. In `name:::std::Type`, the first is lone.
    pub fn at_colon(&self) -> bool {
        self.at(":") && (!self.at("::") || self.at(":::"))
    }

    pub fn word(&self) -> Option<&'a str> {
        self.peek()?.word()
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.word() == Some(word) && self.bump().is_some()
    }

    pub fn ident(&mut self, what: &str) -> Parse<Ident> {
        let Some(TokenTree::Ident(ident)) = self.peek().map(|token| &token.tree) else {
            return Err(self.expected(what));
        };
        self.bump();
        Ok(ident.clone())
    }

    /// `name` or `<name>`, if one comes next.
    pub fn eat_name(&mut self) -> Option<Text> {
        let (token, length) = match self.rest {
            [open, token, close, ..] if open.is('<') && close.is('>') => (token, 3),
            _ => (self.peek()?, 1),
        };
        let (text, start) = (token.text(token.name()?), self.location());
        *self = self.after(length);
        Some(Text { location: start.to(self.previous), ..text })
    }

    pub fn name(&mut self, what: &str) -> Parse<Text> {
        self.eat_name().ok_or_else(|| self.expected(what))
    }

    pub fn eat_literal(&mut self) -> Option<Text> {
        let token @ Token { kind: Kind::Literal(value), .. } = self.peek()? else { return None };
        self.bump();
        Some(token.text(value))
    }

    /// A string of either kind, and whether it is raw.
    pub fn string(&mut self, what: &str) -> Parse<(Text, bool)> {
        match self.peek() {
            Some(token @ Token { kind: Kind::Regex(value), .. }) => {
                self.bump();
                Ok((token.text(value), true))
            }
            _ => Ok((self.eat_literal().ok_or_else(|| self.expected(what))?, false)),
        }
    }

    pub fn operator(&mut self) -> Parse<Operator> {
        match self.eat_literal() {
            Some(text) => Ok(Operator::Literal(text)),
            None => self.name("a literal or a name").map(Operator::Name),
        }
    }

    /// Passes a group with these brackets, if one comes next, and gives a cursor inside it.
    pub fn enter(&mut self, delimiter: Delimiter) -> Option<Self> {
        let parent = self.peek()?;
        let rest = parent.inside(delimiter)?;
        self.bump();
        Some(Self { rest, previous: parent.location, parent: Some(parent) })
    }

    pub fn group(&mut self, delimiter: Delimiter) -> Parse<Self> {
        self.enter(delimiter).ok_or_else(|| self.expected(&format!("`{}`", brackets(delimiter).0)))
    }

    /// Passes a group of Rust code, if one comes next.
    pub fn code(&mut self, delimiter: Delimiter) -> Option<Group> {
        let TokenTree::Group(group) = &self.peek()?.tree else { return None };
        self.enter(delimiter).map(|_| group.clone())
    }

    /// Passes Rust code, such as a type, up to a `;` or to where `stop` holds outside angle brackets. So a `stop` at
    /// `,` passes all of `Map<K, V>`.
    pub fn rust(&mut self, what: &str, stop: fn(&Self) -> bool) -> Parse<TokenStream> {
        let (start, mut depth) = (*self, 0_usize);
        while !self.is_empty() && !self.at(";") && (depth > 0 || !stop(self)) {
            if self.at("<") {
                depth += 1;
            } else if self.at(">") {
                depth = depth.saturating_sub(1);
            }
            // The `>` of `fn() -> T` closes no bracket.
            *self = self.after(if self.at("->") { 2 } else { 1 });
        }
        let tokens = self.since(start);
        if tokens.is_empty() { Err(self.expected(what)) } else { Ok(to_stream(tokens)) }
    }

    /// Passes everything up to and including the next `;`.
    pub fn skip_declaration(&mut self) {
        while self.bump().is_some_and(|token| !token.is(';')) {}
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.peek() {
            None => self.end(),
            Some(Token { kind: Kind::Group(delimiter, _), .. }) => {
                format!("`{}`", brackets(*delimiter).0)
            }
            Some(token) => {
                let marks =
                    ["::=", "::", "->", "=>", ".."].into_iter().find(|marks| self.at(marks));
                let text = marks.map_or_else(|| token.tree.to_string(), str::to_owned);
                match text.char_indices().nth(MAX_QUOTED) {
                    Some((cut, _)) => format!("`{}…`", &text[..cut]),
                    None => format!("`{text}`"),
                }
            }
        };
        Diagnostic::new(Code::Syntax, self.location(), format!("expected {what}, found {found}"))
    }

    fn end(&self) -> String {
        match self.parent {
            Some(Token { kind: Kind::Group(delimiter, _), .. }) => {
                format!("`{}`", brackets(*delimiter).1)
            }
            _ => "the end of the grammar".to_owned(),
        }
    }
}
