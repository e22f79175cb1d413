//! The log of a parse, from which a tree is made.
//!
//! A rewritten grammar may close a node long after its last token. So nothing is built during
//! the parse: matches and reductions are only logged, and `assemble` reads the log backwards.

use alloc::vec;
use alloc::vec::Vec;

use super::assemble::assemble;
use super::entry::{CAPACITY, Entry, NO_LABEL};
use super::log::{Aside, Event, Layout, NO_NODE};
use super::{Storage, TokenRole, Tree};
use crate::error::{Draft, Locator};
use crate::lexeme::{INVALID, Lexeme};
use crate::{Error, ErrorKind, Span};

/// Takes down what a parse does.
#[derive(Debug)]
pub struct TreeBuilder<'a> {
    src: &'a str,
    events: Vec<Event>,
    asides: Vec<Aside>,
}

impl<'a> TreeBuilder<'a> {
    /// Starts a tree of `src`, unless it is too long. Then see [`refused`](Self::refused).
    pub fn new(src: &'a str) -> Result<Self, Error> {
        if src.len() > CAPACITY {
            return Err(too_long());
        }
        Ok(Self { src, events: Vec::new(), asides: Vec::new() })
    }

    /// A token was matched, and is in hand.
    #[inline]
    pub fn token(&mut self, kind: u16, span: Span) {
        self.events.push(if span.start == span.end {
            Event::Empty { kind, role: TokenRole::Matched }
        } else {
            Event::Token { kind, start: span.start as u32 }
        });
    }

    /// Recovery supplied a token, which is in hand.
    pub fn missing(&mut self, kind: u16) {
        self.events.push(Event::Empty { kind, role: TokenRole::Missing });
    }

    /// A production that is no tail was finished.
    #[inline]
    pub fn reduce(&mut self, production: u32) {
        self.events.push(Event::Shape(production));
    }

    /// Recovery made one symbol of the last `count` in hand, under a `node` if there is one.
    pub fn unfinished(&mut self, node: Option<u16>, count: usize) {
        self.events.push(Event::Unfinished { node: node.unwrap_or(NO_NODE), count: count as u32 });
    }

    /// The lexer skipped text. Such text and [`skipped`](Self::skipped) tokens come in the order
    /// of the input, at any time.
    #[inline]
    pub fn trivia(&mut self, lexeme: Lexeme) {
        self.aside(lexeme, TokenRole::Trivia);
    }

    /// Recovery passed over a token, or text that is none.
    pub fn skipped(&mut self, lexeme: Lexeme) {
        self.aside(lexeme, TokenRole::Skipped);
    }

    #[inline]
    fn aside(&mut self, Lexeme { kind, span }: Lexeme, role: TokenRole) {
        if span.start != span.end {
            self.asides.push(Aside { start: span.start as u32, kind, role });
        }
    }

    /// Makes the tree. One symbol is in hand, and it is a node.
    pub fn finish<R>(
        self,
        layout: Layout<'a>,
        kind: fn(u16) -> R,
        errors: Vec<Error>,
    ) -> Tree<'a, R> {
        Tree { storage: self.into_storage(layout, errors), kind }
    }

    fn into_storage(self, layout: Layout<'a>, errors: Vec<Error>) -> Storage<'a> {
        let entries = assemble(&layout, &self.events, &self.asides, self.src.len() as u32);
        if entries.len() > CAPACITY {
            return unparsed(self.src, layout, entries[0].kind, too_long());
        }
        Storage { src: self.src, layout, entries, errors }
    }

    /// The tree of an input that was not parsed: a `root` node over one skipped token.
    pub fn refused<R>(
        src: &'a str,
        layout: Layout<'a>,
        kind: fn(u16) -> R,
        root: u16,
        error: Error,
    ) -> Tree<'a, R> {
        Tree { storage: unparsed(src, layout, root, error), kind }
    }
}

fn unparsed<'a>(src: &'a str, layout: Layout<'a>, root: u16, error: Error) -> Storage<'a> {
    let mut text = Entry::token(INVALID, NO_LABEL, 0, TokenRole::Skipped);
    text.to_parent = 1;
    let entries = vec![Entry::node(root, NO_LABEL, 0, 1), text];
    Storage { src, layout, entries, errors: vec![error] }
}

fn too_long() -> Error {
    let message = "the input is too long for a tree, which holds less than 4 GiB";
    Draft::new(ErrorKind::TooLong, Span::default(), message.into()).locate(&mut Locator::new(""))
}
