//! The input of the generated parser that builds trees, where each token is lexed as it is taken.

use alloc::vec::Vec;

use super::{Fused, Input, Scanner};
use crate::control::Failed;
use crate::lexeme::{END, TRIVIA, text_start};
use crate::tree::{
    TokenRole,
    builder::{TreeBuilder, Unfinished},
    layout::Layout,
};
use crate::{Span, Tree};

/// An [`Input`] that logs the tokens taken. Its starts and spans are positions in that log.
pub struct Logged<'src, S> {
    input: Input<'src, Fused<S>>,
    /// The log.
    pub tree: TreeBuilder,
}

impl<'src, S: Scanner> Logged<'src, S> {
    /// Starts at the top of `src`, unless that is too long for a tree.
    #[must_use]
    pub fn new(src: &'src str) -> Option<Self> {
        let tree = TreeBuilder::new(src)?;
        let mut logged = Self { input: Input::stopping_in_trivia(src), tree };
        if text_start(src) > 0 {
            logged.tree.aside(TRIVIA, 0, TokenRole::Trivia);
        }
        logged.log_trivia();
        Some(logged)
    }

    /// As [`Input::peek`].
    #[inline(always)]
    pub fn peek(&self) -> u16 {
        self.input.peek()
    }

    /// As [`Input::peek_at`].
    pub fn peek_at(&mut self, depth: usize) -> u16 {
        self.input.peek_at(depth)
    }

    /// Passes `token` and logs it with the trivia after it, or fails.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect(&mut self, token: u16) -> Result<(), Failed> {
        let start = self.input.start();
        self.input.expect(token)?;
        self.log(token, start);
        Ok(())
    }

    /// Where the next symbol starts.
    #[inline(always)]
    pub fn start(&self) -> usize {
        self.tree.position()
    }

    /// All that was logged since `start`.
    #[inline(always)]
    pub fn span_from(&self, start: usize) -> Span {
        self.tree.span_from(start)
    }

    /// The tree of `src`, if a parse with this `result` has taken the whole of it. Else, what the machine can go on from.
    pub fn finish<R>(
        self,
        result: Result<(), Failed>,
        src: &'src str,
        layout: Layout<'src>,
        kind: fn(u16) -> R,
    ) -> Result<Tree<'src, R>, Unfinished> {
        match (result, self.peek()) {
            (Ok(()), END) => Ok(self.tree.finish(src, layout, kind, Vec::new())),
            _ => Err(self.tree.unfinished()),
        }
    }

    /// Logs the token that was just taken, and the trivia after it.
    #[inline(never)]
    fn log(&mut self, token: u16, start: usize) {
        let (end, next) = (self.input.end(), self.input.start());
        if self.peek() == TRIVIA {
            self.log_before_pieces(token, start);
        } else {
            self.tree.text(token, Span { start, end }, end < next);
        }
    }

    /// The same, where the trivia may be several pieces.
    #[inline(never)]
    fn log_before_pieces(&mut self, token: u16, start: usize) {
        self.tree.text(token, Span { start, end: self.input.end() }, false);
        self.log_trivia();
    }

    fn log_trivia(&mut self) {
        self.input.pass_trivia(|start| self.tree.aside(TRIVIA, start, TokenRole::Trivia));
    }
}
