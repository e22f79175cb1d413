//! The input of a generated parser that builds trees, where it reads ahead or its lexer has state.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::StandIns;
use crate::control::Failed;
use crate::job::Job;
use crate::lexeme::{END, Lexeme, TRIVIA, text_start};
use crate::machine::{Evaluate, Place, Program, Queue, Standpoint, Tokens, Whereabouts};
use crate::tree::{
    TokenRole,
    builder::{TreeBuilder, Unfinished},
    layout::Layout,
};
use crate::{Span, Tree};

/// After so many tokens, those that were taken are dropped. The rest then stay in the first cache.
const RELEASE_INTERVAL: usize = 256;

/// Takes and logs tokens that are lexed in batches. Reading ahead shares them, so the text is
/// lexed once. Its starts and spans are positions in the log.
pub struct Batched<'a, S> {
    program: &'a Program<'a>,
    src: &'a str,
    evaluate: Evaluate<'a>,
    queue: Queue<'a>,
    /// The next token, or what is left of it.
    head: Lexeme,
    /// The end of the last token taken that has any text.
    taken: usize,
    /// How many of the queue's trivia are logged.
    logged_trivia: usize,
    /// The log.
    pub tree: TreeBuilder,
    stand_ins: PhantomData<S>,
}

impl<'a, S: StandIns> Batched<'a, S> {
    /// Starts at the top of `src`, the text of `job`, unless that is too long for a tree.
    #[must_use]
    pub fn new(job: &'a Job<'_>, src: &'a str, evaluate: Evaluate<'a>) -> Option<Self> {
        let tree = TreeBuilder::new(src)?;
        let mut tokens = Tokens::new(job.covering(src));
        tokens.trivia = Some(Vec::new());
        let (head, queue) = (tokens.get(0), Queue { tokens, place: Place::before(0) });
        let (program, stand_ins) = (job.program, PhantomData);
        let taken = text_start(src);
        let mut batched =
            Self { program, src, evaluate, queue, head, taken, logged_trivia: 0, tree, stand_ins };
        batched.log_trivia();
        Some(batched)
    }

    /// The kind of the next token.
    #[inline(always)]
    pub fn peek(&self) -> u16 {
        self.head.kind
    }

    /// The kind of the token that is `depth` after the next, however far that is.
    #[inline]
    pub fn peek_at(&mut self, depth: usize) -> u16 {
        self.queue.tokens.get(self.queue.place.index + depth).kind
    }

    /// As [`Input::predict`](super::Input::predict).
    pub fn predict(
        &mut self,
        program: &Program<'_>,
        automaton: u32,
        reread: &mut usize,
    ) -> Option<usize> {
        let Queue { tokens, place } = &mut self.queue;
        Some(tokens.predict(program, (automaton, place.index), reread)?.0)
    }

    /// Passes `token` and logs it with the trivia after it, or fails.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect(&mut self, token: u16) -> Result<(), Failed> {
        if self.head.kind == token {
            self.advance();
            Ok(())
        } else if const { S::STAND_INS.is_empty() } {
            Err(Failed)
        } else {
            self.expect_stand_in(token)
        }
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

    /// Whether trivia stands before the next token.
    #[inline]
    pub fn is_after_space(&self) -> bool {
        self.taken < self.head.span.start
    }

    /// Whether that trivia holds a line end.
    pub fn is_after_line_break(&self) -> bool {
        let trivia = self.src.as_bytes().get(self.taken..self.head.span.start);
        trivia.is_some_and(|trivia| trivia.contains(&b'\n'))
    }

    /// Whether the Rust condition with this number holds before the next token.
    pub fn meets(&mut self, condition: u32) -> bool {
        (self.evaluate)(condition, self.src.get(self.head.span.range()).unwrap_or_default())
    }

    /// What reading ahead starts from.
    #[inline]
    pub fn standpoint(&mut self) -> Standpoint<'_, 'a> {
        let (program, src, whereabouts) =
            (self.program, Some(self.src), Whereabouts::Shared(&mut self.queue));
        Standpoint { program, src, whereabouts, evaluate: self.evaluate }
    }

    /// The tree of `src`, if a parse with this `result` has taken the whole of it. Else nothing is kept,
    /// since a condition or a limit on reading ahead may lead the machine another way.
    pub fn finish<'src, R>(
        self,
        result: Result<(), Failed>,
        src: &'src str,
        layout: Layout<'src>,
        kind: fn(u16) -> R,
    ) -> Result<Tree<'src, R>, Unfinished> {
        match (result, self.peek()) {
            (Ok(()), END) => Ok(self.tree.finish(src, layout, kind, Vec::new())),
            _ => Err(Unfinished::NONE),
        }
    }

    #[inline(never)]
    fn advance(&mut self) {
        let (taken, index) = (self.head, self.queue.place.index + 1);
        self.queue.place = Place::before(index);
        if index.is_multiple_of(RELEASE_INTERVAL) {
            self.queue.tokens.release_with_trivia(index, &mut self.logged_trivia);
        }
        self.head = self.queue.tokens.get(index);
        self.log(taken);
    }

    #[inline(never)]
    fn expect_stand_in(&mut self, token: u16) -> Result<(), Failed> {
        let Queue { tokens, place } = &mut self.queue;
        let taken = place.take(self.program, tokens.get(place.index), token).ok_or(Failed)?;
        if place.rest == END {
            place.index -= 1;
            self.head = taken;
            self.advance();
        } else {
            self.head = place.remainder(self.program, tokens.get(place.index));
            self.log(taken);
        }
        Ok(())
    }

    #[inline(always)]
    fn log(&mut self, taken: Lexeme) {
        if taken.span.is_empty() {
            return self.tree.token(taken);
        }
        self.taken = taken.span.end;
        // Most tokens have one piece of trivia or none, and a processor cannot guess which.
        let has_trivia = self.is_after_space();
        self.tree.text(taken.kind, taken.span, has_trivia);
        self.logged_trivia += usize::from(has_trivia);
        self.log_trivia();
    }

    /// Logs the trivia up to the next token with text, which may lie beyond some that have none.
    #[inline(always)]
    fn log_trivia(&mut self) {
        let end = if self.head.span.is_empty() { self.next_text() } else { self.head.span.start };
        let trivia = self.queue.tokens.trivia.as_deref().unwrap_or_default();
        while let Some(Lexeme { span, .. }) = trivia.get(self.logged_trivia)
            && span.start < end
        {
            self.tree.aside(TRIVIA, span.start, TokenRole::Trivia);
            self.logged_trivia += 1;
        }
    }

    /// The start of the next token with text, or else the end of the text.
    #[inline(never)]
    fn next_text(&mut self) -> usize {
        let mut index = self.queue.place.index;
        loop {
            match self.queue.tokens.get(index) {
                Lexeme { kind: END, .. } => return self.src.len(),
                Lexeme { span, .. } if span.is_empty() => index += 1,
                Lexeme { span, .. } => return span.start,
            }
        }
    }
}
